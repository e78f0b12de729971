"""Corners: reported always, enforced on request, and true to ngspice."""

import pytest

import adcsmith
from adcsmith.blocks.comparator.characterise import ComparatorBench
from adcsmith.blocks.comparator.latched import tabulated_comparator
from adcsmith.core.corner import Corner
from adcsmith.simulation import bench
from adcsmith.simulation.ngspice import run_ngspice
from support.analog import SKY130, needs_ngspice
from support.specs import spec

SPEC = spec(6, "monotonic", sample_rate="400 kS/s")
REPORTED = {"required": False, "process": ["slow", "typical", "fast"]}
HOT = {"required": True, "process": "ff", "supply": 0, "temperature": "100 to 125 C"}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    return adcsmith.build(SPEC | {"corners": REPORTED}, folder), folder


@pytest.fixture(scope="module")
def required(tmp_path_factory):
    folder = tmp_path_factory.mktemp("required")
    return adcsmith.build(SPEC | {"corners": {"required": True}}, folder), folder


def test_a_failing_corner_is_in_the_verdict(plain):
    corners = plain[0]["corners"]
    assert len(corners["each"]) == 12
    assert corners["worst"] == "slow, 1.62 V, -40 °C"
    assert corners["highest_safe_rate_hz"] < 4e5 < plain[0]["timing"]["highest_rate_hz"]
    # Cold and on a low supply, the p input pair is deep in weak inversion.
    assert {(each["supply_v"], each["temperature_c"]) for each in corners["each"] if each["faults"]} == {
        (1.62, -40)
    }
    assert f"does not work at {corners['failing']} of 12 corners" in plain[0]["verdict"]
    assert plain[0]["timing"]["hold_slack_s"] > 0


def test_required_corners_drive_the_sizes(required):
    report = required[0]
    assert report["checks"]["corners"]["status"] == "pass"
    assert report["corners"]["highest_safe_rate_hz"] > 4e5


def test_the_first_sizing_holds_the_sample_when_hot(tmp_path):
    keys = SPEC | {"sample_rate": "1 kS/s"}
    reported = adcsmith.predict(keys | {"corners": HOT | {"required": False}})
    report = adcsmith.build(keys | {"corners": HOT}, tmp_path)
    assert [each["failed"] for each in report["rounds"]] == [[]]
    droop_lsb, unsized_lsb = (max(c["droop_lsb"] for c in r["corners"]["each"]) for r in (report, reported))
    assert droop_lsb <= 0.5 < unsized_lsb
    assert report["timing"]["self_timed"] and not reported["timing"]["self_timed"]
    assert report["interface"]["pins"] == reported["interface"]["pins"]
    assert report["interface"]["clocks_per_conversion"] == 8


def test_a_spec_that_is_silent_on_corners_is_sized_for_them(required, tmp_path):
    report = adcsmith.build(SPEC, tmp_path)
    assert report["operating_range"]["complete"] and len(report["corners"]["each"]) == 20
    assert (tmp_path / "adc.spice").read_text() == (required[1] / "adc.spice").read_text()
    assert "Operating range:</b> all five process corners" in (tmp_path / "datasheet.html").read_text()


def test_a_required_corner_that_no_size_fixes_fails_the_build(tmp_path):
    report = adcsmith.build(SPEC | {"sample_rate": "1 S/s", "timing": "async", "corners": HOT}, tmp_path)
    assert len(report["corners"]["each"]) == 2
    assert report["checks"]["corners"]["reason"].startswith("run-down")
    assert report["exit_status"] == 1
    assert "corners.temperature" in report["limits"][0]


@needs_ngspice
def test_a_comparator_that_is_not_in_the_corner_table_follows_its_family():
    def on_supply(volts):
        return tabulated_comparator(SKY130, "p_steady_10", volts)

    cold, warm = (
        ComparatorBench(on_supply(volts), volts / 2, 1.0, "slow", celsius).timing()["delay_s"]
        for volts, celsius in ((1.7, 0), (1.8, 27))
    )
    delay_s = on_supply(1.8).evaluate(Corner("slow", 1.7 / 1.8, 0), None)["delay_s"]
    # Between the tabulated points it errs on the slow side.
    assert 1 <= delay_s / on_supply(1.8).slow_delay_s / (cold / warm) < 1.4


@pytest.mark.slow
@needs_ngspice
@pytest.mark.parametrize(("which", "works"), [("plain", False), ("required", True)])
def test_ngspice_agrees_in_the_worst_corner(which, works, request):
    report, folder = request.getfixturevalue(which)
    interface = bench.Interface.of(report | {"interface": report["interface"] | {"supply_v": 1.62}})
    low, high = (0.9 * end for end in report["interface"]["input_range_v"])
    codes = (33, 30, 32, 31)
    inputs = [low + (code + 0.5) * (high - low) / 64 for code in codes]
    deck = bench.conversion_deck((folder / "adc.pex.spice").read_text(), interface, inputs)
    run = bench.read_conversions(run_ngspice(deck, SKY130, corner="slow", celsius=-40), interface, 4)
    assert (run.codes == codes) == works
