"""Bridges, segments, redundancy and a single input, against closed forms."""

import numpy as np
import pytest

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes import make_dac
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.devices import Devices
from adcsmith.kinds.sar.model.dies import Dies, Mismatch
from adcsmith.kinds.sar.model.trim import best_trim
from adcsmith.model.linearity import inl

UNIT = 1e-15
# The ECG thesis's converter.
SIX_AND_SIX = make_dac("conventional", 12, topology="bridge", msb_bits=6, bridge="unit", differential=False)


def converter(dac, added=(), devices=None):
    farads = dict(exact_parasitics(dac, UNIT).farads)
    for *nets, units in added:
        farads[min(nets), max(nets)] = farads.get((min(nets), max(nets)), 0.0) + units * UNIT
    return Converter(dac, Parasitics(farads), 1.0, devices)


def errors(model):
    return inl(model.transitions(model.nominal)[0])


@pytest.mark.parametrize("redundancy", [0, 2])
@pytest.mark.parametrize("topology", ["binary", "bridge", "segmented"])
@pytest.mark.parametrize(
    ("scheme", "differential"),
    [("split", True), ("split", False), ("energy-saving", True), ("monotonic", True), ("merged", False)],
)
def test_exact_capacitors_make_an_ideal_quantiser(scheme, differential, topology, redundancy):
    dac = make_dac(scheme, 9, topology=topology, msb_bits=4, differential=differential, redundancy=redundancy)
    model = converter(dac)
    low, high = model.input_range()
    assert (low, high) == pytest.approx((-1.0 if differential else 0.0, 1.0), abs=1e-9)
    assert np.abs(errors(model)).max() < 1e-6
    assert model.codes(low + (np.arange(512) + 0.5) / 512 * (high - low)).tolist() == list(range(512))


def test_stray_on_the_main_top_plate_leaves_a_bridged_array_linear():
    assert np.abs(errors(converter(SIX_AND_SIX, [("top_p", "vss", 9.0)]))).max() < 1e-6


@pytest.mark.parametrize(("stray", "bridge"), [(0.5, 1.0), (0.0, 0.99), (0.3, 1.02)])
def test_sub_array_stray_and_bridge_error_give_a_sawtooth(stray, bridge):
    """A fine step is `bridge / (63 + stray + bridge)` coarse ones, so each 64 codes end in one odd step."""
    model = converter(SIX_AND_SIX, [("sub_p", "vss", stray), ("sub_p", "top_p", bridge - 1)])
    fine = 64 * bridge / (63 + stray + bridge)
    dnl = np.diff(errors(model))
    assert dnl[62::64] == pytest.approx(max(63 * (1 - fine), -1), abs=0.02)
    assert np.ptp(errors(model)[64:127]) == pytest.approx(62 * abs(1 - fine), abs=0.03)


def test_the_trim_finds_the_bridge_of_the_closed_form():
    trim = best_trim(converter(SIX_AND_SIX, [("sub_p", "vss", 2.0)]), {}, 0.0)
    # 63 (1 + b) = 63 + 2 + 0.3 b, as the larger bridge brings a stray of its own.
    assert trim.bridge_f / UNIT == pytest.approx(2 / 62.7, rel=0.01)
    assert trim.peak_lsb < 0.01


def test_the_trim_takes_off_what_routing_added_to_one_bit():
    model = converter(make_dac("monotonic", 8), [(f"bot_{side}4", f"top_{side}", 0.3) for side in "pn"])
    trim = best_trim(model, {}, 0.45 * UNIT)
    assert trim.plates_f == {"bot_p4": pytest.approx(0.3 * UNIT, rel=0.05, abs=0)}


@pytest.mark.parametrize(("redundancy", "harmed"), [(0, True), (2, False)])
def test_redundancy_corrects_a_wrong_early_decision(redundancy, harmed):
    dac = make_dac("merged", 10, redundancy=redundancy)
    offsets = (3.3 * 2 / 1024,) + (0.0,) * (dac.steps - 1)
    assert (np.abs(errors(converter(dac, devices=Devices(offset_v=offsets)))).max() > 1e-6) == harmed


def test_segments_shrink_the_mid_scale_step_s_sigma():
    """It swaps one segment for the fine units, a quarter of the array, where a binary array swaps it all."""

    def sigma(**shape):
        dies = Dies(converter(make_dac("conventional", 8, **shape)), Mismatch(UNIT, 0.01), 1, 2000)
        return np.diff(inl(dies.converter.transitions(dies.thresholds(slice(None)))))[:, 126].std()

    assert sigma(topology="segmented", msb_bits=3) / sigma() == pytest.approx((63 / 255) ** 0.5, rel=0.08)


def test_a_single_ended_conventional_array_takes_half_of_the_published_differential_energy():
    model = converter(make_dac("conventional", 10, differential=False))
    assert model.reference_energy()[0] / UNIT == pytest.approx(1363.33 / 2, abs=0.01)
