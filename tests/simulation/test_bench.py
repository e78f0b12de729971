"""The bench on a converter made of ideal parts, whose faults can be chosen."""

import shutil

import numpy as np
import pytest

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.core.errors import ToolError
from adcsmith.kinds.sar.bench import check_conversions
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.simulation.bench import Interface, run_conversions
from adcsmith.simulation.bench_deck import require_time_points
from adcsmith.simulation.ngspice import Waveforms
from adcsmith_cells.process import load_process

pytestmark = pytest.mark.skipif(shutil.which("ngspice") is None, reason="ngspice is not installed")

PROCESS = load_process("sky130")
PINS = ("vdd", "vss", "vinp", "vinn", "clk", "rst_n", "en", "valid", *(f"dout[{5 - n}]" for n in range(6)))
DAC = SCHEMES["monotonic"](6)
MODEL = Converter(DAC, exact_parasitics(DAC, 1e-15), 1.8)


def interface(clock_hz=8e6):
    return Interface("adc", PINS, 1.8, clock_hz, 8)


def ideal_adc(clock_hz=8e6, gain=1.0, valid_clocks=1, high_v=1.8, hold_ohm=1e30):
    """Takes its input a clock before each result, and draws 1 µA."""
    period = 1 / clock_hz

    def pulse(name, start, clocks):
        edge = period / 100
        shape = f"{interface(clock_hz).time(start)} {edge} {edge} {clocks * period} {8 * period}"
        return f"V{name} {name} vss PULSE(0 1.8 {shape})"

    shifted = [f"floor((v(held) * {gain} / 1.8 + 1) * {32 / 2**bit})" for bit in range(7)]
    return "\n".join(
        [
            f".subckt adc {' '.join(PINS)}",
            "Rload vdd vss 1.8meg",
            pulse("take", 7.1, 0.2),
            pulse("show", 8.55, 0.2),
            pulse("valid", 8.5, valid_clocks),
            f"Btake vss taken I = {1e-10 * clock_hz} * v(take) * (v(vinp, vinn) - v(taken))",
            f"Bshow vss held I = {1e-10 * clock_hz} * v(show) * (v(taken) - v(held))",
            f"Ctaken taken vss 1p\nCheld held vss 1p\nRheld held vss {hold_ohm}",
            *(
                f"B{bit} dout[{bit}] vss V = {high_v} * ({shifted[bit]} - 2 * {shifted[bit + 1]})"
                for bit in range(6)
            ),
            ".ends",
        ]
    )


@pytest.mark.parametrize("clock_hz", [8e6, 8e3, 8.0])
def test_codes_and_energy_at_any_rate(clock_hz):
    inputs = [-1.7, 1.7, 0.03, -0.03, 0.5]
    run = run_conversions(ideal_adc(clock_hz), interface(clock_hz), inputs, PROCESS)
    assert run.faults == ()
    assert run.codes == (1, 62, 32, 31, 40)
    assert run.energy_j["vdd"] == pytest.approx([1.8e-6 * 8 / clock_hz] * 5, rel=1e-3, abs=0)


def test_a_good_converter_passes_and_leaves_its_deck_and_log(tmp_path):
    check = check_conversions(ideal_adc(), interface(), MODEL, PROCESS, tmp_path / "checks")
    assert check.status == "pass"
    assert "xconverter" in (tmp_path / "checks/spice.cir").read_text().lower()
    assert (tmp_path / "checks/spice.log").stat().st_size > 0


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        ({"gain": 0.94}, "code"),
        ({"gain": -1.0}, "code"),
        ({"valid_clocks": 2}, "valid"),
        ({"valid_clocks": 0.1}, "valid"),
        ({"high_v": 1.1}, "level"),
        ({"hold_ohm": 1e7}, "dout"),
    ],
)
def test_a_faulty_converter_fails(fault, rule):
    check = check_conversions(ideal_adc(**fault), interface(), MODEL, PROCESS)
    assert check.status == "fail"
    assert check.findings[0].rule == rule


def test_no_verdict_without_a_simulation(tmp_path, monkeypatch):
    crashed = check_conversions("* no such subcircuit", interface(), MODEL, PROCESS)
    too_slow = check_conversions(ideal_adc(), interface(), MODEL, PROCESS, timeout_s=1e-4)
    monkeypatch.setenv("PATH", str(tmp_path))
    absent = check_conversions(ideal_adc(), interface(), MODEL, PROCESS)
    assert [check.status for check in (crashed, too_slow, absent)] == ["not run"] * 3
    assert "time limit" in too_slow.reason
    assert "install ngspice" in absent.reason


def test_a_run_that_stepped_over_a_clock_edge_is_void():
    waves = Waveforms({"time": np.array([0, 1e-6, 1.999e-6, 2.004e-6, 3e-6])})
    with pytest.raises(ToolError, match="2e-06 s"):
        require_time_points(waves, [1e-6, 2e-6, 3e-6])
