"""The dual-slope converter: its gates, its model against closed forms, and its layout in ngspice."""

import re
from dataclasses import replace

import numpy as np
import pytest

import adcsmith
from adcsmith.design.base import design_of
from adcsmith.kinds.dual_slope.logic import SlopeExercise
from adcsmith.kinds.dual_slope.predict import ideal_slope
from adcsmith.model.linearity import inl
from adcsmith.simulation.bench import Interface, conversion_deck, run_conversions
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.spice import spice_netlist
from support.analog import SKY130, needs_ngspice
from support.programs import needs, run
from support.reference_tools import magic_drc, netgen_lvs
from support.specs import SPECS, assert_clean, assert_signed_off, built_clean


def slope(resolution, rate, **keys):
    return {
        "name": "adc",
        "process": "sky130",
        "kind": "dual-slope",
        "resolution": resolution,
        "sample_rate": rate,
    } | keys


SPEC = slope(6, "12 kS/s")


@pytest.fixture(scope="module")
def design():
    return design_of(adcsmith.load_spec(SPEC))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slope")
    return adcsmith.build(SPEC, folder), folder


def test_the_gates_give_every_code_and_hold_at_the_ends(design):
    controller = design.controller
    logic = SlopeExercise(controller.gates, controller.ports, controller.loads_f, SKY130, 1.8)
    codes = np.random.default_rng(0).permutation(64).tolist()
    assert [logic.convert((code + 0.5) / 32 - 1) for code in codes] == codes
    assert [logic.convert(level) for level in (1.2, -1.2, 1e-3, -1e-3)] == [63, 0, 32, 31]


def test_an_ideal_converter_has_even_steps(design):
    assert ideal_slope(design.plan).transitions() == pytest.approx(np.arange(1, 64) * 1.8 / 64, abs=1e-9)


def test_the_amplifier_s_offset_causes_inl_and_the_comparator_s_only_shifts_the_curve(design):
    ideal = replace(ideal_slope(design.plan), farads=32 / design.plan.clock_hz)
    # The two references differ by twice the offset, so the middle lies that share of a slope off the line.
    assert np.abs(inl(ideal.transitions(amplifier_v=9e-3))).max() == pytest.approx(31 * 9e-3 / 0.9, rel=0.01)
    assert ideal.transitions(comparator_v=9e-3) - ideal.transitions() == pytest.approx(9e-3, abs=1e-6)


def test_a_late_comparator_narrows_the_two_middle_codes(design):
    late = replace(ideal_slope(design.plan), late_s=0.25 / design.plan.clock_hz)
    widths = np.diff(late.transitions()) * 64 / 1.8
    assert widths == pytest.approx([1] * 30 + [0.75] * 2 + [1] * 30, abs=1e-6)


def test_a_finite_gain_follows_the_leaky_integrator(design):
    gain, period_s = 10, 1 / design.plan.clock_hz
    leaky = replace(ideal_slope(design.plan), farads=32 * period_s, gain=gain)
    # Stepping the ramp through both slopes in small steps of time.
    volts, ramp, clocks = leaky.transitions()[51] - 0.9, 0.0, 0.0
    for _ in range(32_000):
        ramp += (volts - ramp / (1 + gain)) / 32_000
    while ramp > 0:
        ramp, clocks = ramp + (-0.9 - ramp / (1 + gain)) / 32_000, clocks + 1e-3
    assert clocks == pytest.approx(20, abs=0.005)


@needs_ngspice
def test_the_resistor_has_its_value_in_ngspice(design):
    resistor = design.plan.integrator.resistor
    netlist = spice_netlist(Circuit("r", ("drive", "tap", "vss"), [resistor]), SKY130)

    def ohms(middle_v):
        deck = f"{netlist}\nx a b 0 r\nva a 0 {middle_v + 0.05}\nvb b 0 {middle_v - 0.05}\n.op"
        return 0.1 / run_ngspice(deck, SKY130)["i(vb)"][0]

    assert ohms(0) == pytest.approx(resistor.ohms(SKY130), rel=0.005)
    assert ohms(1) / ohms(0) - 1 == pytest.approx(SKY130.resistor.per_volt, rel=0.15)


def test_a_build_is_clean_and_linear(built):
    report = built[0]
    assert_clean(report)
    assert report["passed"] and report["linearity"]["missing_codes"] == 0
    assert report["interface"]["input_range_v"] == pytest.approx([0, 1.8], abs=0.01)
    assert report["interface"]["clocks_per_conversion"] == 80


def test_magic_and_netgen_agree(built, tmp_path):
    assert magic_drc(built[1] / "adc.gds", "adc", tmp_path) == {}
    assert netgen_lvs(built[1] / "adc.gds", built[1] / "adc.spice", "adc", tmp_path).matches


@needs_ngspice
def test_the_gates_of_the_mixed_netlist_end_the_reset_after_one_pause(built):
    interface = Interface.of(built[0])
    deck = conversion_deck((built[1] / "adc.mixed.spice").read_text(), interface, [1.2])
    deck = deck.replace(".save ", ".save v(xconverter.short) ")
    # Between clock edges: ngspice cannot stop a rounding error away from one.
    deck = re.sub(r"(\.tran \S+) \S+", rf"\1 {interface.time(8.75)}", deck)
    falls = run_ngspice(deck, SKY130).crossings("xconverter.short", 0.9, rising=False)
    assert falls == pytest.approx([interface.time(8.5)], abs=10e-9)


@needs("iverilog")
def test_the_verilog_model_converts(built, tmp_path):
    (tmp_path / "bench.v").write_text("""module bench;
        reg clk = 0, rst_n = 0, en = 1; real vrefp = 1.8, vrefn = 0, vcm = 0.9, vinp = 1.2, ibias;
        wire vdd, dvdd, vss, valid; wire [5:0] dout; adc dut (.*);
        always #20 clk = !clk; initial #10 rst_n = 1;
        initial @(posedge valid) #1 begin $display("%0d %0d", dout, $time); $finish; end endmodule""")
    run(tmp_path, "iverilog", "-g2012", "-o", "bench", built[1] / "adc.v", "bench.v")
    assert run(tmp_path, "vvp", "-n", "bench").split() == ["42", str(20 + 80 * 40 + 1)]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (slope(12, "1 MS/s"), "for the logic, the highest rate that works"),
        (slope(8, "2 S/s"), "the lowest rate that works"),
        (slope(13, "1 kS/s"), "nearest valid value is 12"),
        (slope(8, "1 kS/s", supply=1.2), "nearest valid value is 1.6 V"),
        (slope(8, "1 kS/s", switching="merged"), "unknown key"),
    ],
)
def test_what_cannot_work_is_refused(keys, words):
    with pytest.raises(adcsmith.InputError, match=words):
        adcsmith.predict(keys)


@pytest.mark.slow
@needs_ngspice
@pytest.mark.parametrize("source", [SPEC, SPECS / "papers/dual_slope8.yaml"], ids=["six-bits", "thesis"])
def test_ngspice_gives_the_model_s_codes(source, tmp_path):
    report = adcsmith.build(source, tmp_path, signoff=True)
    print(report["checks"]["spice"]["reason"])
    assert_signed_off(report)


@pytest.mark.slow
@needs_ngspice
def test_it_converts_with_its_logic_as_transistors_too(built):
    report, folder = built
    low, high = report["interface"]["input_range_v"]
    netlist = (folder / "adc.pex.spice").read_text()
    run = run_conversions(netlist, Interface.of(report), [low + 16.5 / 64 * (high - low)], SKY130)
    joules = sum(each[0] for each in run.energy_j.values())
    print(run, joules, report["energy_j"])
    assert (run.codes, run.faults) == ((16,), ())
    assert report["energy_j"]["total"] == pytest.approx(joules, rel=0.2, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(("resolution", "rate"), [(6, 100), (7, 1e5), (10, 1e3), (12, 1e3)])
def test_the_range_builds_clean(resolution, rate, tmp_path):
    report = built_clean(slope(resolution, rate), tmp_path)
    print(report["area_um2"], report["power_w"], report["linearity"], report["dynamic"])
    assert report["passed"]


@pytest.mark.slow
@needs_ngspice
def test_it_tapes_out(tmp_path):
    report = adcsmith.tapeout(SPEC, "tinytapeout", tmp_path)
    assert_signed_off(report)
    assert (report["tapeout"]["tiles"], report["tapeout"]["analog_pins"]) == ("1x2", 5)
