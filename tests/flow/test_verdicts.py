"""What a prediction says first, and whether its advice holds."""

import re

import pytest

import adcsmith
from support.specs import SPECS, spec

HALF_RANGE = spec(
    8, "adaptive", "bridge", supply=1.0, input="single-ended", timing="asynchronous", sample_rate=44500
)
# Its bootstrap cannot last a quarter of a second when hot.
LEAKY = spec(10, "merged", timing="asynchronous", sample_rate="2 S/s")


def test_a_range_that_is_only_asked_for_is_narrowed_and_leads_the_verdict():
    report = adcsmith.predict(LEAKY)
    found = report["operating_range"]
    assert (report["exit_status"], report["unreserved"], found["complete"]) == (0, False, False)
    assert report["verdict"].startswith(f"It works only at -40 to {found['temperature_c'][1]:g} °C")
    narrowed = {"required": True, "temperature": found["temperature_c"], "process": found["process"]}
    assert adcsmith.predict(LEAKY | {"corners": narrowed})["passed"]


def test_a_required_range_fails_the_prediction_and_a_reported_one_does_not():
    required, reported = (adcsmith.predict(LEAKY | {"corners": {"required": each}}) for each in (True, False))
    assert (required["exit_status"], required["verdict"]) == (1, "Failed: check corners.")
    assert (reported["exit_status"], reported["unreserved"]) == (0, False)
    assert "of 20 corners, which the spec does not require" in reported["verdict"]


def test_the_worst_case_is_no_better_than_any_corner():
    report = adcsmith.predict(SPECS / "sar10_redundant.yaml")
    each, worst = report["corners"]["each"], report["worst_case"]
    assert report["unreserved"] and report["operating_range"]["complete"]
    assert 9.3 <= worst["enob"] == min(corner["enob"] for corner in each) < report["dynamic"]["enob"]
    assert worst["power_w"] == max(corner["power_w"] for corner in each) > 1.2 * report["power_w"]
    assert worst["all_codes_yield"] >= 0.99


def test_dies_that_lose_a_code_are_in_the_verdict():
    report = adcsmith.predict(spec(12, "monotonic"))
    lost = 1 - report["worst_case"]["all_codes_yield"]
    assert lost > 1 - report["monte_carlo"]["all_codes_yield"]
    assert report["verdict"].startswith(f"At its worst corner, {lost:.0%} of dies lose a code.")


def test_a_converter_that_is_stuck_at_one_code_when_cold_is_borne():
    assert min(corner["enob"] for corner in adcsmith.predict(HALF_RANGE)["corners"]["each"]) == 0


def test_a_short_input_range_is_in_the_verdict_and_a_target_widens_it():
    assert (
        "It converts only"
        in adcsmith.predict(spec(6, "merged", {"topology": "bridge", "msb_bits": 2}))["verdict"]
    )
    keys = spec(8, "merged")
    wide = adcsmith.predict(keys | {"targets": {"gain_error": "13 %"}})
    assert wide["passed"]
    assert wide["linearity"]["gain_error"] < 0.13 < adcsmith.predict(keys)["linearity"]["gain_error"]


def test_a_pump_on_too_high_a_supply_is_an_overvoltage():
    keys = spec(8, "merged", sampling="boosted", sample_rate="10 kS/s")
    assert "gate drive reaches 2.2" in adcsmith.predict(keys | {"supply": 1.1})["verdict"]
    assert (
        "gate drive" not in adcsmith.predict(keys | {"supply": 1.0, "corners": {"supply": "5 %"}})["verdict"]
    )


def test_an_offset_target_sizes_the_comparator_and_holds_at_every_corner():
    keys = spec(8, "split")
    plain, sized = adcsmith.predict(keys), adcsmith.predict(keys | {"targets": {"offset": "3 mV"}})
    assert sized["unreserved"]
    assert 2.5e-3 < sized["worst_case"]["offset_sigma_v"] <= 3e-3 < plain["worst_case"]["offset_sigma_v"]
    assert sized["targets"]["offset"]["got"] == sized["monte_carlo"]["offset_sigma_v"]


def test_no_die_has_more_effective_bits_than_bits():
    dac = {"topology": "bridge", "msb_bits": 6}
    targets = {"inl": 0.05, "yield": "50 %"}
    report = adcsmith.predict(spec(8, "energy-saving", dac, process="sg13g2", supply=1.04, targets=targets))
    assert 7.95 < report["dynamic"]["enob"] <= max(report["monte_carlo"]["enob"].values()) <= 8


def _refusal(keys):
    with pytest.raises(adcsmith.InputError) as refused:
        adcsmith.predict(keys)
    return str(refused.value)


def test_each_remedy_can_be_sized():
    dac = {"topology": "segmented", "msb_bits": 3, "unit": "3.3 fF"}
    keys = spec(11, "adaptive", dac, supply=1.05, sampling="boosted", timing="asynchronous", sample_rate=1.13)
    assert adcsmith.predict(keys)["verdict"].startswith("It works only")

    keys = spec(8, "merged", "bridge", supply=1.98, redundancy=3, clock="internal", sample_rate=6.35)
    rate = re.search(r"lowest rate that works is ([\d.]+ \w?S/s)", _refusal(keys))[1]
    adcsmith.predict(keys | {"sample_rate": rate})
    assert "This rate works with 'clock: external'" in _refusal(keys)
    adcsmith.predict(keys | {"clock": "external"})
