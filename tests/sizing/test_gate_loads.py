"""The gate loads that drivers are sized for, against ngspice."""

import pytest

from adcsmith.design.base import design_of
from adcsmith.simulation.characterise_deck import flat_copy, ramp_charge
from adcsmith.sizing.fets import gate_load_f
from adcsmith.spec import load_spec
from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process import load_process
from support.analog import needs_ngspice
from support.specs import spec

pytestmark = needs_ngspice
PROCESS = load_process("sky130")
VOLTS = 1.8
TO_VCM = ("n_mid", "n_long")  # the flavours that serve no other switch


def simulated_f(flavour, size, channel_v=None):
    """The charge for a full swing of the gate, with the channel at `channel_v` or on its own rail."""
    model, circuit = PROCESS.fets[flavour], Circuit("gate", ())
    circuit.fet("gate", model, size, d="channel", g="gate", s="channel", b="rail")
    rail_v = VOLTS * (model.polarity == "p")
    lines = [*flat_copy(circuit, PROCESS, "x", {}, {}), f"vrail rail_x 0 {rail_v}"]
    lines.append(f"vchannel channel_x 0 {channel_v or rail_v}")
    return ramp_charge(lines, "gate_x", VOLTS, PROCESS)[-1] / VOLTS


@pytest.mark.parametrize("flavour", TO_VCM)
def test_a_switch_to_vcm_has_a_load_between_those_of_its_two_sides(flavour):
    size, circuit = FetSize(3000, PROCESS.fets[flavour].min_length), Circuit("gate", ("gate",))
    circuit.fet("gate", PROCESS.fets[flavour], size, d="a", g="gate", s="b")
    load_f = gate_load_f(circuit, "gate", VOLTS, PROCESS)
    assert simulated_f(flavour, size, VOLTS / 2) < load_f < simulated_f(flavour, size)


@pytest.mark.parametrize("flavour", [each for each in PROCESS.fets if each not in TO_VCM])
def test_no_flavour_s_gate_load_is_underestimated(flavour):
    """The overlap is scaled with the length too, so a long gate errs high."""
    for length, most in ((PROCESS.fets[flavour].min_length, 1.3), (1000, 1.7)):
        size, circuit = FetSize(3000, length), Circuit("gate", ("gate",))
        circuit.fet("gate", PROCESS.fets[flavour], size, d="a", g="gate", s="b")
        assert 0.9 < gate_load_f(circuit, "gate", VOLTS, PROCESS) / simulated_f(flavour, size) < most


def test_a_ladder_s_drivers_are_sized_for_the_gates_inside_its_slices():
    """Each of three comparators has two delay lines, which begin with one p and one n transistor."""
    design = design_of(load_spec(spec(6, "two-bit", "r2r")))
    inside_f = 3 * 2 * (simulated_f("p_low", FetSize(3000, 1000)) + simulated_f("n_low", FetSize(840, 150)))
    assert inside_f < design.controller.loads_f["compare"] < 1.4 * inside_f
