"""Second cuts, counted in the GDS that was written."""

import klayout.db as db
import pytest

from adcsmith.blocks.comparator.latched import tabulated_comparator
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.netlist import MomUnit
from adcsmith_cells.process import PROCESS_NAMES, load_process
from support.layouts import doubled_share, drawn, drawn_clean, random_logic


@pytest.fixture(params=PROCESS_NAMES)
def process(request):
    return load_process(request.param)


def test_most_vias_of_a_comparator_have_two_cuts(process, tmp_path):
    circuit = tabulated_comparator(process, "n_8", process.supply_v).schematic("comparator")
    _, traced = drawn_clean(circuit, tmp_path, process)
    assert doubled_share(traced, (1, 2)) > 0.8


def test_most_vias_of_logic_have_two_cuts(process, tmp_path):
    _, traced = drawn_clean(random_logic(1, 60, process), tmp_path, process)
    assert doubled_share(traced, (1, 2)) > 0.6


def test_every_unit_of_an_array_is_fed_through_two_cuts(process, tmp_path):
    plates = {"b3": 8, "b2": 4, "b1": 2, "b0": 1, "bt": 1}
    array = capacitor_array(process, MomUnit(2, 2000), plates, top="top", name="units")
    _, traced = drawn_clean(array, tmp_path, process)
    cuts = drawn(traced, process.cuts[1].name)
    units = [device.box for device in traced.devices if device.kind == "mom"]
    assert len(units) == 16
    assert {cuts.inside(db.Region(unit)).count() for unit in units} == {2}
