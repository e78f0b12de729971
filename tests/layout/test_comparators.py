"""The latched comparators as they are drawn: a cross-quad input pair, and balanced crossovers."""

from dataclasses import replace

import klayout.db as db
import numpy as np
import pytest

from adcsmith.blocks.comparator.figures import COMMON_MODES
from adcsmith.blocks.comparator.latched import tabulated_comparator
from adcsmith.extract import extract_capacitance
from adcsmith_cells.circuits.matching import cross_quad
from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process import load_process
from support.layouts import SKY130, drawn, drawn_clean


def laid_out(name, row, folder, **options):
    process = load_process(name)
    comparator = replace(tabulated_comparator(process, row, process.supply_v), **options)
    return comparator, *drawn_clean(cross_quad(comparator.schematic("comparator")), folder, process)


def fingers(traced, gate):
    return [device.box for device in traced.devices if device.nets[1] == gate]


@pytest.mark.parametrize(
    ("name", "row", "growth"),
    [
        ("sky130", "p_gain_7", 0.0),
        ("sky130", "p_cold_3", 0.0),
        ("sky130", "n_8", 0.4),
        ("sg13g2", "p_quick_5", 0.0),
        ("sg13g2", "n_3", 0.8),
    ],
)
def test_the_input_pair_has_one_centroid_and_its_own_fingers(name, row, growth, tmp_path):
    comparator, cell, traced = laid_out(name, row, tmp_path, growth=growth)
    size, process = comparator.size.input, comparator.process
    sides = [fingers(traced, gate) for gate in ("inp", "inn")]
    for side in sides:
        assert [(box.width(), box.height()) for box in side] == [(size.length, size.width)] * size.fingers
    ours, theirs = (np.mean([(box.center().x, box.center().y) for box in side], axis=0) for side in sides)
    assert ours == pytest.approx(theirs, abs=process.grid)
    # Only the links of the crossovers, on the first wiring metal, are not mirror images.
    for metal in process.metals[2 : process.top_level]:
        shapes = drawn(traced, metal.name)
        assert not shapes.is_empty()
        assert (shapes ^ shapes.transformed(db.Trans(db.Trans.M90, cell.width, 0))).is_empty(), metal.name


@pytest.mark.parametrize(("row", "rows"), [("n_1", 1), ("n_3", 2)])
def test_each_row_of_the_input_pair_ends_in_dummies(row, rows, tmp_path):
    comparator, _, traced = laid_out("sky130", row, tmp_path)
    working = fingers(traced, "inp") + fingers(traced, "inn")
    assert {box.height() for box in working} == {comparator.size.input.width}
    heights = {box.bottom for box in working}
    assert len(heights) == rows
    for height in heights:
        first, *_, last = sorted(
            (d for d in traced.devices if d.box.bottom == height), key=lambda d: d.box.left
        )
        assert {*first.nets, *last.nets} == {"vss"}


@pytest.mark.parametrize(
    ("name", "row", "done"),
    [("sky130", "p_steady_4", False), ("sky130", "p_quick_5", True), ("sg13g2", "n_8", False)],
)
def test_both_sides_have_the_same_wires_and_the_offset_hardly_drifts(name, row, done, tmp_path):
    """With crossovers left to the router, these differed by 0.1 to 0.2 fF and drifted by 0.3 to 20 mV."""
    modes = COMMON_MODES[row[0]]
    comparator, _, traced = laid_out(name, row, tmp_path, done=done, common_modes=modes)
    parasitics = extract_capacitance(traced)
    for net, twin in (("inp", "inn"), ("drain_p", "drain_n"), ("latch_p", "latch_n")):
        assert parasitics.total(net) == pytest.approx(parasitics.total(twin), abs=0.05e-15)
    for one, other in (
        (("drain_p", "latch_p"), ("drain_n", "latch_n")),
        (("drain_p", "latch_n"), ("drain_n", "latch_p")),
        (("clk", "latch_p"), ("clk", "latch_n")),
        (("inp", "drain_p"), ("inn", "drain_n")),
    ):
        assert parasitics.between(*one) == pytest.approx(parasitics.between(*other), abs=0.015e-15)
    figures = comparator.figures(parasitics)
    assert np.ptp(figures.offset_v) < max(figures.noise_v) / 3


def test_a_crossover_with_no_gap_between_rows_is_refused():
    circuit = Circuit("latch", ("a", "b", "vss"), sides={"a": "left", "b": "right"}, crossovers=True)
    circuit.pair("cross", SKY130.fets["n"], FetSize(420, 150), d=("a", "b"), g=("b", "a"), s="vss")
    with pytest.raises(LayoutError, match="gaps between rows"):
        lay_out(circuit, SKY130)
