"""Amplifiers, from a spec to figures that a bench of the test's own confirms."""

import json

import klayout.db as db
import numpy as np
import pytest

import adcsmith
from adcsmith.blocks.amplifier.bench import credible
from adcsmith.cli import main
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.verification.connectivity import trace
from support.analog import SKY130, needs_ngspice
from support.programs import needs, printed_value, run
from support.specs import OTAS, SPECS, assert_clean, assert_signed_off, ota

ONE_CORNER = {"process": "typical", "supply": 0, "temperature": 27}
SPEC = ota("two-stage", "2 pF", 70, "1 MHz", slew_rate="0.5 V/us") | {"corners": ONE_CORNER}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ota")
    return adcsmith.build(SPEC, folder), folder


def follower(report, folder, code=3):
    """Hertz and gain of the extracted netlist as a follower, with the whole PDK unchanged."""
    interface = report["interface"]
    nodes = {"vss": "0", "vinn": "vout"} | {
        f"tune[{bit}]": "vdd" if code >> bit & 1 else "0" for bit in range(3)
    }
    deck = f"""{(folder / "ota.pex.spice").read_text()}
        x {" ".join(nodes.get(pin, pin) for pin in interface["pins"])} ota
        vdd vdd 0 1.8
        vin vinp 0 0.9 ac 1
        ib 0 ibias {interface["bias"]["ibias"]["current_a"]}
        cl vout 0 2p
        .option gmin=1e-15 reltol=1e-6
        .ac dec 40 0.01 1e8"""
    waves = run_ngspice(deck, SKY130, whole_library=code == 3)
    return waves["frequency"].real, waves["vout"]


def unity_hz(hertz, closed):
    opened = np.abs(closed / (1 - closed))
    return float(np.interp(0, -np.log(opened[hertz > 1e3]), hertz[hertz > 1e3]))


@needs_ngspice
def test_a_follower_confirms_the_measured_figures(built):
    report, measured = built[0], built[0]["measured"]
    assert_clean(report)
    assert report["passed"] and report["sources"]["measured.gain_db"] == "simulated"
    hertz, closed = follower(*built)
    assert unity_hz(hertz, closed) == pytest.approx(measured["bandwidth_hz"], rel=0.05)
    at_unity = np.argmin(np.abs(hertz - measured["bandwidth_hz"]))
    margin = 180 + np.degrees(np.angle(closed[at_unity] / (1 - closed[at_unity])))
    assert margin == pytest.approx(measured["phase_margin_deg"], abs=4)
    # A follower's error is one over the gain, give or take one over the common-mode rejection.
    error, spread = 10 ** (-measured["gain_db"] / 20), 10 ** (-measured["cmrr_db"] / 20)
    assert abs(1 - closed[0]) == pytest.approx(error, abs=1.1 * spread + 0.02 * error)


@needs_ngspice
def test_tuning_moves_the_bandwidth_in_proportion(built):
    low, middle, high = (unity_hz(*follower(*built, code)) for code in (0, 2, 7))
    assert 2.2 < middle / low < 3.2 and 1.8 < high / middle < 2.8


@needs_ngspice
def test_without_ngspice_the_estimate_is_marked_and_near(built, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    report, measured = adcsmith.build(SPEC, tmp_path / "out"), built[0]["measured"]
    assert report["passed"] and report["sources"]["measured.gain_db"] == "estimated"
    assert report["measured"]["gain_db"] == pytest.approx(measured["gain_db"], abs=2)
    for key, error in (("bandwidth_hz", 0.15), ("power_w", 0.15), ("noise_v", 0.2), ("offset_sigma_v", 0.3)):
        assert report["measured"][key] == pytest.approx(measured[key], rel=error)


def test_the_pair_and_the_loads_share_a_centroid_between_dummies(built):
    fets = [device for device in trace(built[1] / "ota.gds", SKY130).devices if device.kind == "fet"]

    def centroid(gate, end):
        own = [fet.box.center() for fet in fets if fet.nets[1] == gate and end in fet.nets[::2]]
        return np.mean([(point.x, point.y) for point in own], axis=0)

    pair = [centroid(gate, "amplifier/tail") for gate in ("vinp", "vinn")]
    assert pair[0] == pytest.approx(pair[1], abs=1)
    loads = [centroid("amplifier/mirror", f"amplifier/{drain}") for drain in ("mirror", "first")]
    assert loads[0] == pytest.approx(loads[1], abs=1)
    band = next(fet.box for fet in fets if fet.nets[1] == "vinp")
    row = sorted(
        (fet for fet in fets if fet.box.overlaps(db.Box(0, band.bottom, 10**7, band.top))),
        key=lambda fet: fet.box.left,
    )
    assert {*row[0].nets, *row[-1].nets} == {"vdd"}


@needs_ngspice
@needs("iverilog")
def test_the_bench_and_the_verilog_model_run(built, tmp_path):
    report, folder = built
    printed = run(tmp_path, "ngspice", "-b", folder / "ota.tb.spice")
    assert printed_value(printed, "bandwidth_hz") == pytest.approx(
        report["measured"]["bandwidth_hz"], rel=0.02
    )
    (tmp_path / "bench.v").write_text(
        "module bench; real vinp = 1.1, vout, ibias; wire vdd, vss; wire "
        "[2:0] tune; ota dut (.vinn(vout), .*);\n"
        'initial begin #5000 $display("%.3f", vout); $finish; end endmodule'
    )
    run(tmp_path, "iverilog", "-g2012", "-o", "bench", folder / "ota.v", "bench.v")
    assert run(tmp_path, "vvp", "-n", "bench").split() == ["1.100"]


def test_a_response_that_the_solver_garbled_is_void():
    pole = 1e4 / (1 + 1j * np.geomspace(1e-3, 1e10, 131))
    assert credible(pole) is pole
    for garbled in (pole + 2, np.where(np.arange(131) == 100, 50, pole), pole * np.nan):
        with pytest.raises(adcsmith.ToolError, match="void"):
            credible(garbled)


def test_an_impossible_amplifier_exits_1_and_names_the_limit(tmp_path, capfd):
    keys = ota("folded-cascode", "20 pF", 50, "10 MHz", power="5 uW") | {"corners": ONE_CORNER}
    (tmp_path / "ota.yaml").write_text(json.dumps(keys))
    assert main(["build", str(tmp_path / "ota.yaml"), "-o", str(tmp_path / "out")]) == 1
    assert "The power target is limited by the current that the bandwidth" in capfd.readouterr().out


@pytest.mark.slow
@needs_ngspice
@pytest.mark.parametrize("keys", OTAS.values(), ids=OTAS)
def test_varied_amplifiers_meet_their_targets_and_sign_off(keys, tmp_path):
    report = adcsmith.build(keys, tmp_path, signoff=True)
    print(
        len(report["rounds"]), round(sum(report["seconds"].values())), report["area_um2"], report["measured"]
    )
    assert_signed_off(report)
    if len(report["rounds"]) == 1:
        estimated = adcsmith.predict(keys)["measured"]
        assert report["measured"]["bandwidth_hz"] == pytest.approx(estimated["bandwidth_hz"], rel=0.3)


@pytest.mark.slow
@needs_ngspice
def test_the_thesis_s_amplifier_is_beaten(tmp_path):
    report = adcsmith.build(SPECS / "papers/ota.yaml", tmp_path, signoff=True)
    assert_signed_off(report)
    assert report["measured"]["gain_db"] > 63.9 and report["power_w"] < 14.5e-6
    assert report["operating_range"]["complete"]


@pytest.mark.slow
@needs_ngspice
def test_an_amplifier_tapes_out(tmp_path):
    report = adcsmith.tapeout(ota("two-stage", "5 pF", 60, "200 kHz"), "tinytapeout", tmp_path)
    assert_signed_off(report)
    assert (report["tapeout"]["analog_pins"], report["checks"]["corners"]["status"]) == (4, "pass")
    assert "`ui[0]` to 1.8 V" in (tmp_path / "docs/info.md").read_text()
