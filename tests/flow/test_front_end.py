"""The biopotential front end, from its spec to codes."""

import csv
import json

import numpy as np
import pytest

import adcsmith
from adcsmith.blocks.amplifier.coupled import band_figures
from adcsmith.design.base import design_of
from adcsmith.model.response import Response
from adcsmith.signals.amplifier import amplified
from adcsmith.simulation.ngspice import run_ngspice
from support.analog import SKY130, needs_ngspice
from support.layouts import drawn_clean
from support.programs import needs, printed_value, run
from support.recordings import record
from support.specs import SPECS, assert_clean, assert_signed_off

THESIS_GAINS_DB = [45.6, 49, 53.5, 60]
SPEC = {"name": "afe", "process": "sky130", "kind": "front-end", "targets": {"noise": "6 uV"}}
SPEC |= {"corners": {"process": "typical", "supply": 0, "temperature": 27}}
ADC = {"resolution": 8, "switching": "merged", "input": "single-ended"}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("front_end")
    return adcsmith.build(SPEC, folder), folder


def test_band_figures_of_two_poles_and_white_noise():
    hertz = np.geomspace(1e-4, 1e6, 401)
    gain = 100 * (1j * hertz / 0.05) / (1 + 1j * hertz / 0.05) / (1 + 1j * hertz / 300)
    figures = band_figures(Response(hertz, gain, np.full(401, 1e-7)), 1e-6)
    assert [figures[key] for key in ("gain_db", "high_pass_hz", "low_pass_hz")] == pytest.approx(
        [40, 0.05, 300], rel=0.01
    )
    assert figures["noise_v"] == pytest.approx(1e-7 * (300 * np.pi / 2) ** 0.5, rel=0.01)
    # By definition, a lone bipolar transistor on that current has an NEF of 1.
    bipolar = (4 * 4.144e-21 * 0.02586 / 1e-6) ** 0.5
    assert figures["nef"] == pytest.approx(1e-7 / bipolar, rel=0.01)


def test_the_filter_has_its_corners_and_does_not_mind_the_blocks():
    measured = {"gain_db": 40.0, "high_pass_hz": 1.0, "low_pass_hz": 100.0, "noise_v": 0.0}
    times = np.arange(40_000) / 4000
    for hertz, gain in ((1, 70.7), (10, 99), (100, 70.7)):
        tone = 0.3 + 1e-3 * np.sin(2 * np.pi * hertz * times)
        out = np.concatenate(list(amplified(np.split(tone, [7, 1000, 30_001]), measured, 4000, 0.9, None)))
        assert 2**0.5 * out[20_000:].std() == pytest.approx(1e-3 * gain, rel=0.01)
        assert np.abs(out).max() < 0.15


@needs_ngspice
def test_the_extracted_netlist_shows_the_thesis_s_four_gains(built):
    report, folder = built
    assert_clean(report)
    assert report["passed"]
    bias, netlist = report["interface"]["bias"], (folder / "afe.pex.spice").read_text()
    for code, wanted_db in enumerate(THESIS_GAINS_DB):
        nodes = dict.fromkeys(("vss", "en", "vinn"), "0") | {f"tune[{bit}]": "vdd" for bit in range(3)}
        nodes |= {f"gain[{bit}]": "vdd" if code >> bit & 1 else "0" for bit in range(2)}
        deck = [netlist, f"x {' '.join(nodes.get(pin, pin) for pin in report['interface']['pins'])} afe"]
        deck += [f"i{pin} 0 {pin} {bias[pin]['current_a']}" for pin in ("ibias", "itune")]
        deck += [
            "vdd vdd 0 1.8",
            "vcm vcm 0 0.9",
            "vin vinp 0 0 ac 1",
            ".option gmin=1e-15",
            ".ac lin 1 10 10",
        ]
        gain = run_ngspice("\n".join(deck), SKY130)["vout"][0]
        assert 20 * np.log10(gain.real) == pytest.approx(wanted_db, abs=0.5)


@needs_ngspice
def test_the_band_is_tunable_and_its_spread_is_told(built):
    report = built[0]
    assert [report["measured"][f"{end}_pass_hz"] for end in ("high", "low")] == pytest.approx(
        [0.05, 290], rel=0.05
    )
    assert report["low_passes_hz"] == sorted(report["low_passes_hz"]) and report["low_passes_hz"][0] < 60
    by_gmin = report["high_pass_spread_hz"]["gmin"]
    assert by_gmin["1e-12"] > 5 * by_gmin["1e-18"]
    assert any("gmin" in note for note in report["notes"])


@needs_ngspice
@needs("iverilog")
def test_the_bench_and_the_verilog_model_run(built, tmp_path):
    printed = run(tmp_path, "ngspice", "-b", built[1] / "afe.tb.spice")
    assert printed_value(printed, "low_pass_hz") == pytest.approx(290, rel=0.05)
    (tmp_path / "bench.v").write_text("""module bench;
        real vinp = 0, vinn = 0, vcm = 0.9, vout, ibias, itune;
        reg en = 0; reg [2:0] tune = 7; reg [1:0] gain = 3;
        wire vdd, vss, clk; afe dut (.*);
        initial begin vinp = 1e-4; #5e6 $display("%.3f", vout); $finish; end endmodule""")
    run(tmp_path, "iverilog", "-g2012", "-o", "bench", built[1] / "afe.v", "bench.v")
    assert float(run(tmp_path, "vvp", "-n", "bench")) == pytest.approx(1.0, abs=0.007)


def test_an_ecg_record_goes_from_electrode_to_codes(tmp_path):
    report = adcsmith.simulate(SPEC | {"adc": ADC}, record("ecg/100"), tmp_path, channel="MLII", seconds=10)
    with (tmp_path / "codes.csv").open() as table:
        codes = np.array([int(row["code"]) for row in csv.DictReader(table)])
    assert (report["samples"], report["clipped_percent"]) == (10_000, 0)
    # The database marks 13 beats in these ten seconds.
    high = codes > (codes.max() + np.median(codes)) / 2
    assert np.sum(high[1:] & ~high[:-1]) == 13


def test_wires_to_a_nested_converter_keep_off_its_arrays(tmp_path):
    drawn_clean(design_of(adcsmith.load_spec(SPEC | {"adc": ADC})).circuit, tmp_path)


def test_a_nested_spec_reads_from_a_file_and_its_mistakes_have_a_line(tmp_path):
    path = tmp_path / "afe.yaml"
    path.write_text(
        "process: sky130\nkind: front-end\nadc:\n  resolution: 8\n  "
        "switching: merged\n  dac: {topology: bridge}\n"
    )
    spec = adcsmith.load_spec(path)
    assert (spec.adc.dac.topology, spec.adc.clock) == ("bridge", "internal")
    assert adcsmith.load_spec(json.loads(json.dumps(spec.as_dict()))).as_dict() == spec.as_dict()
    path.write_text(path.read_text() + "  chanels: 2\n")
    with pytest.raises(adcsmith.InputError, match=r"afe.yaml:7: adc.chanels: .*did you mean 'channels'"):
        adcsmith.load_spec(path)
    with pytest.raises(adcsmith.InputError, match="give it an 'adc:'"):
        adcsmith.simulate(SPEC, path)


@pytest.mark.slow
@needs_ngspice
@pytest.mark.parametrize(
    "source",
    [SPEC, SPEC | {"adc": ADC}, SPECS / "papers/ecg_front_end.yaml"],
    ids=["alone", "eight-bits", "thesis"],
)
def test_it_signs_off(source, tmp_path):
    report = adcsmith.build(source, tmp_path, signoff=True)
    print(
        len(report["rounds"]), report["area_um2"], report["power_w"], report["measured"], report["gains_db"]
    )
    assert_signed_off(report)
    top = report["interface"]["top"]
    assert run(tmp_path, "iverilog", "-g2012", "-o", "model", f"{top}.v") == ""


@pytest.mark.slow
@needs_ngspice
def test_it_tapes_out(tmp_path):
    report = adcsmith.tapeout(SPEC | {"targets": {"noise": "10 uV"}}, "tinytapeout", tmp_path)
    assert_signed_off(report)
    assert report["tapeout"]["analog_pins"] == 6
