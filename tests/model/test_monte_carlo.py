"""Noise and mismatch against their closed forms, and the sine test against another implementation."""

import adctoolbox
import numpy as np
import pytest

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes import SCHEMES, make_dac
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.devices import Devices
from adcsmith.kinds.sar.model.dies import Dies, Mismatch
from adcsmith.model import spectrum
from adcsmith.model.linearity import inl
from adcsmith.model.monte_carlo import Limits, monte_carlo
from adcsmith.model.search import search

SUPPLY, KT = 1.8, 4.142e-21


def dies(scheme, bits, unit=1e-15, sigma=0.0, devices=None, runs=8, seed=1):
    dac = SCHEMES[scheme](bits)
    return Dies(
        Converter(dac, exact_parasitics(dac, unit), SUPPLY, devices), Mismatch(unit, sigma), seed, runs
    )


def sine_test(batch):
    return monte_carlo(batch, Limits(), 1e6)[1]


def sndr_db(bits, noise_v2):
    return 10 * np.log10(SUPPLY**2 / 2 / ((2 * SUPPLY / 2**bits) ** 2 / 12 + noise_v2))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("bits", range(6, 13))
def test_ideal_sndr(scheme, bits):
    result = sine_test(dies(scheme, bits))
    assert result.sndr_db == pytest.approx(6.02 * bits + 1.76, abs=0.2)
    assert result.enob == pytest.approx(bits, abs=0.04)
    assert result.spectrum_dbfs.max() == pytest.approx(0, abs=0.05)
    assert result.frequencies_hz[result.spectrum_dbfs.argmax()] == result.input_hz


@pytest.mark.parametrize(("scheme", "units"), [("monotonic", 2048), ("conventional", 4096)])
def test_each_side_adds_kt_over_c(scheme, units):
    result = sine_test(dies(scheme, 12, unit=1e-17, devices=Devices(kelvin=300)))
    assert result.sndr_db == pytest.approx(sndr_db(12, 2 * KT / (units * 1e-17)), abs=0.25)


def test_comparator_noise():
    """Fresh at each decision, it does a little less harm than the same noise on the input."""
    noise = 2e-3
    result = sine_test(dies("monotonic", 10, devices=Devices(noise_v=(noise,) * 10)))
    assert sndr_db(10, noise**2) - 0.2 < result.sndr_db < sndr_db(10, (0.7 * noise) ** 2)


def test_offset_does_not_clip_the_sine():
    spread, _ = monte_carlo(
        dies("monotonic", 12, devices=Devices(offset_mismatch_v=((0.02,) * 12,))), Limits(), 1
    )
    assert spread.enob.min() > 11.95


def test_offset_that_moves_with_the_common_mode_is_nonlinearity():
    """An offset at the first decision alone moves only the mid-scale transition."""
    lsb = 2 * SUPPLY / 256
    batch = dies("monotonic", 8, devices=Devices(offset_mismatch_v=((0.1 * lsb, *[0.0] * 7),)), runs=1000)
    errors = inl(batch.converter.transitions(batch.thresholds(slice(None))))
    assert errors[:, 127].std() == pytest.approx(0.1, rel=0.07)
    assert np.abs(np.delete(errors, 127, axis=1)).max() < 1e-9


def test_mid_scale_sigma_is_the_textbook_one():
    """DNL: sqrt(2^N - 1) unit sigmas; INL: half of sqrt(2^N). Two sides average, which gives 1 / sqrt(2)."""
    batch = dies("conventional", 10, sigma=0.005, runs=2000)
    errors = inl(batch.converter.transitions(batch.thresholds(slice(None))))
    assert np.diff(errors)[:, 510].std() == pytest.approx(0.005 * np.sqrt(1023 / 2), rel=0.05)
    assert errors[:, 511].std() == pytest.approx(0.005 * np.sqrt(1024 / 2) / 2, rel=0.05)


def test_yield_counts_the_dies_within_every_limit():
    batch = dies("conventional", 8, sigma=0.05, runs=200)
    spread, median = monte_carlo(batch, Limits(enob=7.5, dnl=0.6), 1e6)
    assert 0.05 < spread.yield_ < 0.95
    assert spread.yield_ == np.mean((spread.enob >= 7.5) & (spread.dnl_lsb <= 0.6))
    assert median.enob == pytest.approx(np.sort(spread.enob)[100])


def test_without_limits_a_good_die_has_every_code():
    batch = dies("conventional", 6, sigma=0.2, runs=100)
    ramp = np.linspace(-2.5, 2.5, 400_001)
    edges = batch.converter.transitions(batch.thresholds(slice(None)))
    complete = [np.count_nonzero(np.diff(np.searchsorted(ramp, die))) == 62 for die in edges]
    assert 0.2 < np.mean(complete) < 0.95
    assert monte_carlo(batch, Limits(), 1e6)[0].yield_ == np.mean(complete)


def test_the_seed_decides_the_dies():
    first, again, other = (
        monte_carlo(dies("monotonic", 8, sigma=0.02, seed=s), Limits(), 1)[0] for s in (1, 1, 2)
    )
    assert first.section() == again.section() != other.section()


def test_sine_figures_agree_with_adctoolbox():
    batch = dies("monotonic", 10, sigma=0.03, devices=Devices(kelvin=300, noise_v=(1e-3,)))
    codes = batch.sine_codes(batch.thresholds(slice(0, 1)))[0]
    ours = spectrum.dynamic(codes, 10, 1e6)
    theirs = adctoolbox.analyze_spectrum(
        codes.astype(float), fs=1e6, win_type="boxcar", side_bin=0, create_plot=False
    )
    assert ours.enob < 9.6
    assert ours.sndr_db == pytest.approx(theirs["sndr_dbc"], abs=0.02)
    assert ours.sfdr_db == pytest.approx(theirs["sfdr_dbc"], abs=0.02)
    assert ours.enob == pytest.approx(theirs["enob"], abs=0.01)


def test_inl_and_dnl_agree_with_adctoolbox_s_histogram_of_a_sine():
    batch = dies("monotonic", 8, sigma=0.04)
    thresholds = batch.thresholds(slice(0, 1))
    errors = inl(batch.converter.transitions(thresholds))[0]
    codes = search(thresholds, 1.001 * SUPPLY * np.sin(np.pi * np.linspace(-0.5, 0.5, 2_000_001)))[0]
    theirs = adctoolbox.analyze_inl_from_sine(codes, num_bits=8, clip_percent=0.0, create_plot=False)
    # Its codes are numbered one lower.
    inside = (theirs["code"] > 1) & (theirs["code"] < 253)
    assert np.abs(errors).max() > 0.15
    assert theirs["dnl"][inside] == pytest.approx(
        np.diff(errors)[theirs["code"][inside].astype(int)], abs=0.01
    )
    assert np.ptp(theirs["inl"][inside]) == pytest.approx(np.ptp(errors), abs=0.02)


def test_a_gradient_harms_an_array_only_where_its_centroids_differ():
    dac = SCHEMES["conventional"](8)

    def sigma(msb_x_um):
        moments = {
            (p.top, p.bottom): (p.units * 1e-15 * (50 + msb_x_um * (p.units == 128)), 0, 0)
            for p in dac.plates
        }
        model = Converter(dac, Parasitics(exact_parasitics(dac, 1e-15).farads, moments=moments), SUPPLY)
        thresholds = Dies(model, Mismatch(1e-15, 0.0), 1, 2000).thresholds(slice(None))
        return np.diff(inl(model.transitions(thresholds)))[:, 126].std()

    assert sigma(0) < 1e-9
    assert sigma(30) == pytest.approx(128 * 30 * 1e-5, rel=0.05)


def test_a_sampler_whose_lag_grows_with_the_signal_gives_the_second_harmonic_of_the_closed_form():
    """With a lag of ±τ at the ends, the harmonic is ωτ / 2 of the signal."""
    dac = make_dac("merged", 12, differential=False)
    model = Converter(dac, exact_parasitics(dac, 1e-15), SUPPLY, Devices(tracking_tau_s=(1e-9, 21e-9)))
    result = sine_test(Dies(model, Mismatch(1e-15, 0.0), 1, 8, sample_rate_hz=1e6))
    assert result.sfdr_db == pytest.approx(-20 * np.log10(np.pi * result.input_hz * 1e-8), abs=0.2)
