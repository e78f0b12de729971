"""The sine test. It is coherent, so no window is needed and the signal falls in one bin."""

import numpy as np

from adcsmith.model.prediction import Dynamic, Floats
from adcsmith.model.search import Codes

SAMPLES = 8192
CYCLES = 797  # odd, so that every sample has its own phase
AMPLITUDE = 0.998  # of full scale
_FLOOR = 1e-16  # keeps an empty bin's logarithm finite
# The quarter-sample shift keeps samples off mid-scale, and the rising half off the falling half's values.
_PHASES = 2 * np.pi * (CYCLES * np.arange(SAMPLES) + 0.25) / SAMPLES
# The mean and the signal's bin, as orthonormal rows.
BASIS = np.array([np.full(SAMPLES, 0.5**0.5), np.cos(_PHASES), np.sin(_PHASES)]) * (2 / SAMPLES) ** 0.5


def sine(low: float, high: float, later: float = 0.0) -> Floats:
    """The samples, or the input that many sample periods after each."""
    return (low + high) / 2 + AMPLITUDE * (high - low) / 2 * np.sin(
        _PHASES + 2 * np.pi * later * CYCLES / SAMPLES
    )


def sine_slope(low: float, high: float) -> Floats:
    """The slope of `sine`, per sample."""
    return AMPLITUDE * (high - low) * np.pi * CYCLES / SAMPLES * np.cos(_PHASES)


def power_spectrum(codes: Codes, resolution: int) -> Floats:
    """Power relative to a full-scale sine in bins 1 to Nyquist, along the last axis."""
    power = np.abs(np.fft.rfft(codes)[..., 1:] * 4 / (SAMPLES * 2**resolution)) ** 2
    power[..., -1] /= 2
    return np.maximum(power, _FLOOR)


def sndr_db(power: Floats) -> Floats:
    signal = power[..., CYCLES - 1]
    return 10 * np.log10(signal / (power.sum(axis=-1) - signal))


def sndr_of(codes: Codes) -> Floats:
    """The SNDR from codes [die, sample]: by Parseval, the other bins hold a fitted sine's residue."""
    fit = codes @ BASIS.T
    rest = codes - fit @ BASIS
    return 10 * np.log10(np.sum(fit[:, 1:] ** 2, axis=1) / np.einsum("ij,ij->i", rest, rest))


def enob(sndr: Floats, resolution: float = np.inf) -> Floats:
    """The effective bits. One sine may by luck beat the ideal quantiser, but a converter does not."""
    return np.minimum((sndr - 10 * np.log10(1.5)) / (20 * np.log10(2)), resolution)


def dynamic(codes: Codes, resolution: int, sample_rate_hz: float) -> Dynamic:
    """One die's figures from its codes for `sine`."""
    power = power_spectrum(codes, resolution)
    sndr = sndr_db(power)
    frequencies = np.arange(1, len(power) + 1) * sample_rate_hz / SAMPLES
    return Dynamic(
        sndr_db=float(sndr),
        sfdr_db=float(10 * np.log10(power[CYCLES - 1] / np.delete(power, CYCLES - 1).max())),
        enob=float(enob(sndr, resolution)),
        input_hz=float(frequencies[CYCLES - 1]),
        frequencies_hz=frequencies,
        spectrum_dbfs=10 * np.log10(power),
    )
