import numpy as np
import pytest

from adcsmith.model import sine_sums, spectrum
from adcsmith.model.search import Decoder, depths, ends, search, transitions

BINARY, REDUNDANT = (64, 32, 16, 8, 4, 2, 1), (56, 32, 16, 8, 8, 4, 2, 1)


def scattered(weights, sigma_lsb, dies=12):
    """Thresholds in LSB, each with an error of its own."""
    nominal = np.full(2 ** len(weights), 64.0)
    for node, depth in list(enumerate(depths(len(weights))))[2:]:
        nominal[node] = nominal[node // 2] + weights[depth - 1] / 2 * (1 if node % 2 else -1)
    return nominal + sigma_lsb * np.random.default_rng(1).standard_normal((dies, len(nominal)))


@pytest.mark.parametrize("weights", [BINARY, REDUNDANT])
@pytest.mark.parametrize("sigma_lsb", [0, 0.05, 0.7, 20])
def test_the_sums_give_the_sndr_of_every_sample_converted_and_transformed(weights, sigma_lsb):
    thresholds, inputs, codes = scattered(weights, sigma_lsb), spectrum.sine(0, 128), Decoder(weights).codes
    noise = 0.3 * np.random.default_rng(2).standard_normal((len(weights), spectrum.SAMPLES))
    power = np.abs(np.fft.fft(codes[search(thresholds, inputs, noise)])[:, 1:]) ** 2
    signal = 2 * power[:, spectrum.CYCLES - 1]
    wanted = 10 * np.log10(signal / (power.sum(axis=1) - signal))
    assert sine_sums.sine_sndr_db(thresholds, inputs, noise, codes) == pytest.approx(wanted, abs=1e-8)


def test_the_ends_are_the_outer_transitions_even_where_codes_are_missing():
    thresholds = scattered(BINARY, 20, dies=200)
    assert np.array_equal(np.hstack(ends(thresholds)), transitions(thresholds)[:, [0, -1]])
