"""The apnea monitor, from its spec to breaths and events."""

import numpy as np
import pytest
import wfdb

import adcsmith
from adcsmith.design.base import design_of
from adcsmith.kinds.apnea_monitor.breathing import rhythm
from adcsmith.kinds.apnea_monitor.logic import EVENTS, INTERVAL
from support.analog import needs_ngspice
from support.programs import needs, printed_value, run
from support.recordings import record
from support.specs import SPECS, assert_clean, assert_signed_off

SPEC = {"name": "monitor", "process": "sky130", "kind": "apnea-monitor"}
ONE_CORNER = {"corners": {"process": "typical", "supply": 0, "temperature": 37}}
RECORD, RATE_HZ = "respiration/03700181", 125


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("monitor")
    return adcsmith.build(SPEC | ONE_CORNER, folder), folder


def with_pause(seconds, path):
    """Two minutes of the record, with the signal standing still at its rest after the first."""
    read = wfdb.rdrecord(str(record(RECORD).with_suffix("")), channel_names=["RESP"], sampto=120 * RATE_HZ)
    millivolts = np.nan_to_num(read.p_signal[:, 0])
    at = 60 * RATE_HZ + np.argmin(np.abs(millivolts - millivolts.mean())[60 * RATE_HZ : 64 * RATE_HZ])
    spliced = np.insert(millivolts, at, np.full(seconds * RATE_HZ, millivolts[at]))
    rows = np.column_stack((np.arange(len(spliced)) / RATE_HZ, spliced))
    np.savetxt(path, rows, "%.6f", ",", header="time,resp (mV)", comments="")
    return path


def test_it_finds_the_record_s_breaths_and_no_event(built, tmp_path):
    report = adcsmith.simulate(built[1], record(RECORD), tmp_path, channel="RESP")
    assert len(report["breaths"]) == pytest.approx(197, rel=0.02)
    assert report["events"] == []
    assert report["median_interval_s"] == pytest.approx(3.3, abs=0.1)
    assert len((tmp_path / "breaths.csv").read_text().splitlines()) == len(report["breaths"]) + 1
    assert any("not a medical device" in note for note in report["notes"])


@pytest.mark.parametrize(("seconds", "events"), [(12, 1), (6, 0)])
def test_only_a_long_pause_is_an_event(seconds, events, built, tmp_path):
    report = adcsmith.simulate(built[1], with_pause(seconds, tmp_path / "pause.csv"), tmp_path / "out")
    assert len(report["events"]) == events
    assert report["longest_interval_s"] == pytest.approx(seconds + 3.3, abs=0.6)
    for event in report["events"]:
        assert 56 < event["start_s"] < 64
        assert event["flagged_s"] - event["start_s"] == pytest.approx(10, rel=0.01)


def test_a_signal_under_the_hysteresis_is_named_as_the_cause_of_its_event(tmp_path):
    report = adcsmith.simulate(SPEC, record(RECORD), tmp_path, channel="RESP", gain=0.2, seconds=60)
    assert (report["breaths"], len(report["events"])) == ([], 1)
    assert any("events may be false" in note and "--gain" in note for note in report["notes"])


@needs_ngspice
def test_the_extracted_chain_finds_breaths_in_ngspice(built, tmp_path):
    report = adcsmith.simulate(built[1], record(RECORD), tmp_path, channel="RESP", engine="spice", seconds=15)
    assert report["passed"]
    assert [breath["interval_s"] for breath in report["breaths"][-2:]] == pytest.approx([3.3] * 2, abs=0.3)


@needs_ngspice
def test_the_layout_is_clean_and_as_specified(built):
    report = built[0]
    assert_clean(report)
    assert report["passed"] and report["corners"]["failing"] == 0
    assert report["measured"]["gain_db"] == pytest.approx(46, abs=0.5)
    assert report["measured"]["hysteresis_v"] == pytest.approx(0.05, rel=0.05)
    timer = report["timer"]
    assert timer["trimmed_s"] == pytest.approx([10, 10], rel=0.015)
    # The PDK's resistors and capacitors are each good to about 15 %.
    assert timer["untrimmed_s"][0] < 8.5 and timer["untrimmed_s"][1] > 11.5


@pytest.mark.parametrize("trim", [0, 63])
def test_the_gates_count_as_the_model_does(trim):
    design = design_of(adcsmith.load_spec(SPEC | {"threshold": "1 s"}))
    logic = design.controller.at_trim(trim, None)
    gates = logic.gates
    gaps = [7, 25, 26, 24, 60, 4]
    levels = np.concatenate([[0] * 3, *([1] + [0] * (gap - 1) for gap in gaps), [1, 0, 0, 0]]).astype(bool)
    intervals, flagged, periods = [], [], []
    for tick, level in enumerate(levels, 1):
        before = gates.read("apnea")
        periods.append(logic.tick(int(level)))
        intervals += [gates.read(*INTERVAL)] * gates.read("valid")
        flagged += [tick] * (gates.read("apnea") > before)
    assert (intervals[1:], gates.read(*EVENTS), set(periods[1:])) == (gaps, 2, {32 + trim})
    model = rhythm(levels, 1.0, 25)
    assert [event["flagged_s"] for event in model["events"]] == flagged
    assert [breath["interval_s"] for breath in model["breaths"][1:]] == gaps


@needs("iverilog")
def test_the_verilog_model_flags_a_pause(built, tmp_path):
    (tmp_path / "bench.v").write_text(
        """`timescale 1ms/1ns
        module bench;
        real vinp = 0, vinn = 0, vcm = 0.9, vout, ibias, itune;
        reg en = 1, rst_n = 0; reg [2:0] window = 3; reg [5:0] trim = TRIM;
        wire vdd, dvdd, vss, clk, breath, valid, apnea; wire [9:0] dout, events; monitor dut (.*);
        task breathe(input integer ms); begin vinp = -5e-4; #500 vinp = 5e-4; #500 vinp = 0; #(ms - 1000); end
        endtask
        initial begin
            #1 rst_n = 1; breathe(4000); breathe(12000); $display("%d %d %d", dout, events, apnea);
            breathe(2000); $display("%d %d %d", dout, events, apnea); $finish;
        end endmodule""".replace("TRIM", str(built[0]["timer"]["trim"]))
    )
    run(tmp_path, "iverilog", "-g2012", "-o", "bench", built[1] / "monitor.v", "bench.v")
    printed = [int(word) for word in run(tmp_path, "vvp", "-n", "bench").split()[:6]]
    assert printed == [pytest.approx(100, abs=2), 1, 1, pytest.approx(300, abs=4), 1, 0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"threshold": "60 s"}, "counts thresholds of 800 ms to 40.88 s"),
        ({"gain": "60 dB"}, "46 dB"),
        ({"supply": 1.2}, "nearest valid value is 1.6 V"),
    ],
)
def test_what_it_cannot_do_is_refused(keys, words):
    with pytest.raises(adcsmith.InputError, match=words):
        adcsmith.load_spec(SPEC | keys)


@pytest.mark.slow
@needs_ngspice
def test_the_thesis_s_monitor_signs_off_and_its_bench_runs(tmp_path):
    report = adcsmith.build(SPECS / "papers/apnea_monitor.yaml", tmp_path, signoff=True)
    assert_signed_off(report)
    printed = run(tmp_path, "ngspice", "-b", "apnea_monitor.tb.spice")
    assert printed_value(printed, "tick") == pytest.approx(32 / report["measured"]["oscillator_hz"], rel=0.02)


@pytest.mark.slow
@needs_ngspice
@pytest.mark.parametrize(
    "keys",
    [
        {"gain": 20, "hysteresis": "25 mV", "timer_resolution": "10 ms", "supply": 1.6, "high_pass": "5 mHz"},
        {"gain": 34, "hysteresis": "150 mV", "timer_resolution": "100 ms", "threshold": 100, "supply": 1.98},
    ],
    ids=["least", "most"],
)
def test_the_ends_of_the_range_build(keys, tmp_path):
    report = adcsmith.build(SPEC | ONE_CORNER | keys, tmp_path)
    assert_clean(report)
    assert report["passed"]
