"""A converter's surroundings: the `environment` section, and the report's `drive`."""

import math

import pytest

import adcsmith
from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes import make_dac
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.devices import Devices
from adcsmith.kinds.sar.model.dies import Dies, Mismatch
from support.specs import spec

KEYS = spec(10, "merged", sample_rate=1e6)


@pytest.fixture(scope="module")
def plain():
    return adcsmith.predict(KEYS)


def test_jitter_limits_a_fast_sine_as_the_closed_form_says(plain):
    jitter_s = 2e-9
    report = adcsmith.predict(KEYS | {"environment": {"jitter": "2 ns"}})
    for quiet, shaken in zip(plain["enob_by_input"], report["enob_by_input"], strict=True):
        # Noise to signal is 1 / (1.5 * 4^ENOB), and jitter adds (2 pi f t)^2 to it.
        noise = 4.0 ** -quiet["enob"] + 1.5 * (2 * math.pi * shaken["input_hz"] * jitter_s) ** 2
        assert shaken["enob"] == pytest.approx(-math.log2(noise) / 2, abs=0.05)


def test_a_weak_source_narrows_the_range_or_is_refused(plain):
    drive = plain["drive"]
    # Two clocks of twelve must settle the array to a twentieth of an LSB.
    bound_ohm = 2 / 12e6 / (drive["input_capacitance_f"] * math.log(1024 / 0.05))
    assert 0.3 * bound_ohm < drive["max_source_ohm"] < bound_ohm
    within = adcsmith.predict(KEYS | {"environment": {"source": 0.8 * drive["max_source_ohm"]}})
    assert within["operating_range"]["complete"]
    with pytest.raises(adcsmith.InputError, match=r"the source's resistance.*'environment' left out"):
        adcsmith.predict(KEYS | {"environment": {"source": 2 * bound_ohm}})


def test_each_allowed_reference_network_keeps_the_linearity(plain):
    def peak_dnl(ohms, farads):
        environment = {"reference_source": ohms, "reference_decoupling": farads}
        report = adcsmith.predict(KEYS | {"environment": environment, "corners": {"process": "typical"}})
        return max(map(abs, report["linearity"]["dnl_lsb"] + report["linearity"]["inl_lsb"]))

    weakest = plain["drive"]["reference_networks"][-1]
    assert peak_dnl(weakest["source_ohm"], weakest["least_decoupling_f"]) < 0.4 < peak_dnl(5000, 30e-12)


def test_an_uneven_clock_lowers_the_highest_rate(plain):
    low, high = plain["drive"]["duty_cycle"]
    assert 0 < low < 0.5 < high < 1
    keys = KEYS | {"corners": {"required": False}}
    even, uneven = (adcsmith.predict(keys | {"environment": {"duty_cycle": each}}) for each in (0.5, 0.8))
    assert uneven["corners"]["highest_safe_rate_hz"] < even["corners"]["highest_safe_rate_hz"]


def test_the_common_mode_is_in_the_operating_range():
    environment = {"common_mode": "0.95 V", "common_mode_tolerance": "50 mV"}
    report = adcsmith.predict(KEYS | {"environment": environment})
    assert report["operating_range"]["common_mode_v"] == [0.9, 1.0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"environment": {"source": "3 pF"}}, "environment.source"),
        ({"environment": {"common_mode": 1.9}}, "above the supply"),
        ({"environment": {"common_mode": 0.9}, "input": "single-ended"}, "no common mode"),
        ({"environment": {"jitter": "1 ps"}, "switching": "two-bit", "dac": "r2r"}, "leave this out"),
    ],
)
def test_senseless_surroundings_are_refused(keys, words):
    with pytest.raises(adcsmith.InputError, match=words):
        adcsmith.predict(KEYS | keys)


def test_feedthrough_is_the_wire_s_share_of_the_array_and_costs_bits_on_a_quick_input():
    dac, unit_f, wire_f = make_dac("merged", 10), 1e-15, 20e-15
    exact = exact_parasitics(dac, unit_f)
    leaky = Parasitics({**exact.farads, ("top_p", "vinp"): wire_f, ("top_n", "vinn"): wire_f})
    converter = Converter(dac, leaky, 1.0, Devices(hold_s=0.8e-6))
    assert converter.feedthrough() == pytest.approx(wire_f / (512 * unit_f + wire_f))

    def sndr_db(rate_hz):
        dies = Dies(converter, Mismatch(unit_f, 0.0), 1, runs=1, sample_rate_hz=rate_hz)
        return dies.sine_sndr_db(dies.thresholds(slice(0, 1)))[0]

    assert sndr_db(0.0) > 61.5 and sndr_db(5e6) < 55
