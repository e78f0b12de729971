"""Many dies of a SAR converter, each with its own capacitors and comparator offset."""

from dataclasses import dataclass

import numpy as np

from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.model import linearity, spectrum
from adcsmith.model.monte_carlo import RUNS
from adcsmith.model.prediction import Floats
from adcsmith.model.search import Codes, ends, search
from adcsmith.model.sine_sums import sine_sndr_db

# Assumed, as the PDK has none. One sigma of a unit's relative change per µm in x and in y, and per µm² from
# its array's middle.
GRADIENTS = (1e-5, 1e-5, 2e-8)
_MISMATCH_DIES = 32


@dataclass(frozen=True)
class Mismatch:
    """Independent mismatch: each unit capacitor of `unit_f` has a relative sigma of `sigma`."""

    unit_f: float
    sigma: float


class Dies:
    """A seeded batch of dies. All get the same noise, so they differ by their mismatch alone."""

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
        if jitter_s := converter.devices.jitter_s:
            # From a generator of its own, so that the dies stay the same.
            self._noise += slopes * jitter_s * np.random.default_rng([seed, 1]).standard_normal(len(slopes))
        if share := converter.feedthrough():
            sampled, step = (
                spectrum.sine(low, high),
                converter.devices.hold_s * sample_rate_hz / len(self._noise),
            )
            for decision, noise in enumerate(self._noise, 1):
                noise += share * (spectrum.sine(low, high, decision * step) - sampled)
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
        """The thresholds scaled to the nominal range, so that a die's offset does not clip the sine."""
        first, last = ends(thresholds)
        return self._ends[0] + (thresholds - first) * np.diff(self._ends) / (last - first)
