"""Every figure in the table of corners is ordered from slow to fast, or has a reason why it is not."""

import numpy as np
import pytest

from adcsmith.core.corner import EVEN_CORNERS, PROCESS_CORNERS, Corner
from adcsmith.sizing.cell_tables import delay_cell_s
from adcsmith.sizing.scaling import Scaling
from adcsmith.sizing.tables import read_table
from adcsmith_cells.process import load_process

# By how much a figure may be out of order, and why.
UNORDERED = {
    ("timer", "rise"): (0.25, "a share of R·C, set by the ratio of an inverter's two thresholds"),
    ("timer", "fall"): (0.05, "the same"),
    ("time_comparator", "recovery_s"): (0.1, "set by a bias that follows the thresholds"),
    ("time_comparator", "gain"): (np.inf, "no delay; less current gives more gain"),
    ("ladder_switch", "n_ohm"): (0.02, "the n transistor's resistance hardly changes with its gate far on"),
    ("sampler", "boost_a"): (0.65, "unless hot, it is femtoamperes through junctions, not channels"),
    ("logic", "line_s"): (np.inf, "the usual models of sky130's delay cell, which `long_line_s` corrects"),
}
FIGURES = [
    pytest.param(name, circuit, key.removeprefix("slow_"), id=f"{name}-{circuit}-{key}")
    for name in ("sky130", "sg13g2")
    for circuit, row in read_table(load_process(name), "corners").items()
    for key in row
    if key.startswith("slow_")
]


@pytest.mark.parametrize(("name", "circuit", "figure"), FIGURES)
def test_slow_is_slower_and_leaks_less(name, circuit, figure):
    row = read_table(load_process(name), "corners")[circuit]
    assert all(np.all(np.array(row[f"{corner}_{figure}"]) > 0) for corner in PROCESS_CORNERS)
    falling = np.array([row[f"{corner}_{figure}"] for corner in EVEN_CORNERS])
    if figure.endswith("_a"):
        falling = falling[::-1]
    slack, _ = UNORDERED.get((circuit.partition(":")[0], figure), (0.001, "rounding"))
    assert np.all(falling[1:] <= falling[:-1] * (1 + slack))


def test_the_slow_delay_cell_agrees_with_the_foundry_s_liberty_file():
    """That file gives the unloaded cell about 740 ps at ss, 1.76 V and −40 °C."""
    sky130 = load_process("sky130")
    scale = Scaling(sky130, 1.76, Corner("slow", 1.0, -40.0, tolerances=True))
    assert np.mean(delay_cell_s(sky130, 1.76)) * scale.long_delay_line == pytest.approx(740e-12, rel=0.2)
