"""Many dies, each with its own capacitors and comparator offset."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.model import linearity, spectrum
from adcsmith.model.prediction import Dynamic, Floats, MonteCarlo
from adcsmith.model.search import Codes, ends, search
from adcsmith.model.sine_sums import sine_sndr_db

RUNS = 1000
# Assumed, as the kit has none. One sigma of a unit's relative change per µm in x and in y, and per µm² from
# its array's middle.
GRADIENTS = (1e-5, 1e-5, 2e-8)
_BAND_DIES = 200
_MISMATCH_DIES = 32
_FEWEST_DIES, _MOST_DIES = 32, 250  # in a batch
_BATCH = 2**18  # thresholds at a time: few enough to stay in the processor's cache


@dataclass(frozen=True)
class Limits:
    """What makes a die good. With none set, it is good if no code is missing."""

    enob: float | None = None
    inl: float | None = None
    dnl: float | None = None


@dataclass(frozen=True)
class Mismatch:
    """Each unit capacitor of `unit_f` errs by `sigma` of itself, independently."""

    unit_f: float
    sigma: float


class Batch(Protocol):
    """Dies of any converter. A die's `thresholds` are whatever gives its transitions and its codes."""

    resolution: int
    runs: int

    def thresholds(self, dies: slice) -> Floats: ...
    def transitions(self, thresholds: Floats) -> Floats: ...
    def sine_codes(self, thresholds: Floats) -> Codes: ...
    def sine_sndr_db(self, thresholds: Floats) -> Floats: ...


class Dies:
    """A seeded batch of dies. All hear the same noise, so they differ by their mismatch alone."""

    def __init__(
        self,
        converter: Converter,
        mismatch: Mismatch,
        seed: int,
        runs: int = RUNS,
        sample_rate_hz: float = 0.0,
    ) -> None:
        self.converter, self.runs, self.resolution = converter, runs, converter.dac.resolution
        random = np.random.default_rng(seed)
        self._noise = converter.noise(spectrum.SAMPLES, random)
        low, high = converter.input_range()
        slopes = spectrum.sine_slope(low, high) * sample_rate_hz
        self._held = converter.held(converter.tracked(spectrum.sine(low, high), slopes))
        self._errors: dict[tuple[str, str], Floats] = {}
        capacitors = [((plate.top, plate.bottom), float(plate.units)) for plate in converter.dac.plates]
        capacitors += [((bridge.top, bridge.sub), bridge.units) for bridge in converter.dac.bridges]
        for pair, units in capacitors:
            error = mismatch.unit_f * mismatch.sigma * np.sqrt(units) * random.standard_normal(runs)
            self._errors[pair] = self._errors.get(pair, 0.0) + error
        causes = np.reshape(converter.devices.offset_mismatch_v, (-1, converter.dac.steps))
        self._offsets = random.standard_normal((runs, len(causes))) @ causes
        gradients = random.standard_normal((runs, len(GRADIENTS))) * GRADIENTS
        for pair, moments in converter.parasitics.moments.items():
            if pair in self._errors:
                self._errors[pair] = self._errors[pair] + gradients @ moments
        self._ends = np.ravel(ends(converter.nominal))

    def thresholds(self, dies: slice) -> Floats:
        network = self.converter.network.with_dies({pair: each[dies] for pair, each in self._errors.items()})
        return self.converter.thresholds(network, self._offsets[dies])

    def transitions(self, thresholds: Floats) -> Floats:
        return self.converter.transitions(thresholds)

    def mismatch_lsb(self) -> float:
        """The root mean square INL that mismatch adds, over a sample of the dies."""
        converter = self.converter
        each, nominal = self.thresholds(slice(0, _MISMATCH_DIES)), converter.nominal
        return float(
            np.std(linearity.inl(converter.transitions(each)) - linearity.inl(converter.transitions(nominal)))
        )

    def sine_codes(self, thresholds: Floats) -> Codes:
        return self.converter.decoder.codes[search(self._fitted(thresholds), self._held, self._noise)]

    def sine_sndr_db(self, thresholds: Floats) -> Floats:
        return sine_sndr_db(self._fitted(thresholds), self._held, self._noise, self.converter.decoder.codes)

    def _fitted(self, thresholds: Floats) -> Floats:
        """As on a test bench, the sine is fitted to each die's range, so that its offset does not clip it."""
        first, last = ends(thresholds)
        return self._ends[0] + (thresholds - first) * np.diff(self._ends) / (last - first)


def monte_carlo(dies: Batch, limits: Limits, sample_rate_hz: float) -> tuple[MonteCarlo, Dynamic]:
    """The spread over all dies, and the sine test of the die with the median ENOB."""
    resolution = dies.resolution
    inl, dnl, enob, missing = np.empty((4, dies.runs))
    curves, count = [], min(max(_BATCH >> resolution, _FEWEST_DIES), _MOST_DIES)
    for start in range(0, dies.runs, count):
        batch = slice(start, start + count)
        thresholds = dies.thresholds(batch)
        errors = linearity.inl(dies.transitions(thresholds))
        widths = np.diff(errors)
        curves += [errors[: _BAND_DIES - start]] * (start < _BAND_DIES)
        inl[batch], dnl[batch] = np.abs(errors).max(axis=1), np.abs(widths).max(axis=1)
        missing[batch] = linearity.missing(widths)
        enob[batch] = spectrum.enob(dies.sine_sndr_db(thresholds))

    tests = {}
    if limits.enob is not None:
        tests[f"ENOB at least {limits.enob:g}"] = enob >= limits.enob
    if limits.inl is not None:
        tests[f"INL within ±{limits.inl:g} LSB"] = inl <= limits.inl
    if limits.dnl is not None:
        tests[f"DNL within ±{limits.dnl:g} LSB"] = dnl <= limits.dnl
    tests = tests or {"no missing code": missing == 0}
    good = float(np.mean(np.all(list(tests.values()), axis=0)))

    median = int(np.argsort(enob, kind="stable")[dies.runs // 2])
    codes = dies.sine_codes(dies.thresholds(slice(median, median + 1)))[0]
    spread = MonteCarlo(inl, dnl, enob, good, ", ".join(tests), np.concatenate(curves))
    return spread, spectrum.dynamic(codes, resolution, sample_rate_hz)
