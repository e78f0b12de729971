"""The comparator's check passes the planned comparators, and fails damaged ones."""

import shutil

import pytest

from adcsmith.kinds.comparator.bench import check_comparator
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.kinds.sar.sizing.refusals import plan_sar
from adcsmith.spec import load_spec
from adcsmith_cells.process import load_process
from adcsmith_cells.spice import spice_netlist

pytestmark = pytest.mark.skipif(shutil.which("ngspice") is None, reason="ngspice is not installed")

PROCESS = load_process("sky130")


def check(switching, damage="", clock_hz=None):
    spec = load_spec({"process": "sky130", "resolution": 10, "switching": switching, "sample_rate": 1e6})
    plan = plan_sar(spec, PROCESS)
    circuit = plan.comparator.schematic("comparator")
    netlist = spice_netlist(circuit, PROCESS).replace(".ends", f"{damage}\n.ends")
    model = nominal_converter(plan, PROCESS)
    return check_comparator(netlist, circuit.name, circuit.pins, model, clock_hz or plan.clock_hz, PROCESS)


@pytest.mark.parametrize("switching", ["monotonic", "conventional"])
def test_the_planned_comparator_passes(switching):
    result = check(switching)
    assert result.status == "pass", result.reason


def test_a_lopsided_comparator_fails():
    result = check("monotonic", damage="Clopsided drain_p vss 10f")
    assert (result.status, result.findings[0].rule) == ("fail", "decision")


def test_a_comparator_clocked_too_fast_fails():
    assert check("conventional", clock_hz=2e9).status == "fail"


def test_a_netlist_that_ngspice_refuses_is_not_run():
    assert check("monotonic", damage="Xnothing inp inn nowhere").status == "not run"
