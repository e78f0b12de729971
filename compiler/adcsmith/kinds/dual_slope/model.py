"""A dual-slope converter by charge balance on its capacitor."""

from dataclasses import dataclass

import numpy as np

from adcsmith.kinds.dual_slope.sizing import Phases
from adcsmith.model import spectrum
from adcsmith.model.monte_carlo import RUNS
from adcsmith.model.prediction import Floats
from adcsmith.model.search import Codes

_GRID_POINTS = 257


@dataclass(frozen=True, eq=False)
class Slope:
    """The model of a dual-slope converter. Voltages are relative to `vcm`.

    `path_ohm` is the resistance from the input to the summing node at each of `inputs_v`, and `reference_ohm`
    that from the low and the high reference. The switches inject `injected_c` into the summing node. `late_s`
    is the comparator's delay after the charge has balanced, and `unsettled` the resistor's remaining lag
    after a pause, in clocks.
    """

    phases: Phases
    period_s: float
    supply_v: float
    farads: float
    gain: float
    inputs_v: Floats
    path_ohm: Floats
    reference_ohm: tuple[float, float]
    amplifier_offset_v: float = 0.0
    comparator_offset_v: float = 0.0
    injected_c: float = 0.0
    late_s: float = 0.0
    unsettled: float = 0.0

    def transitions(self, amplifier_v: float = 0.0, comparator_v: float = 0.0) -> Floats:
        """The lowest `vinp` that gives each code from 1 up, with those offsets on top of its own."""
        half_v, slope = self.supply_v / 2, self.phases.slope
        offset_v, inputs_v = (
            self.amplifier_offset_v + amplifier_v,
            np.linspace(-1.2, 1.2, _GRID_POINTS) * half_v,
        )
        # With a finite gain, the ramp leaks back through the resistor.
        leak_s = (1 + self.gain) * self.farads * float(self.path_ohm.mean())
        amperes = (inputs_v - offset_v) / np.interp(inputs_v, self.inputs_v, self.path_ohm)
        charge = -amperes * leak_s * np.expm1(-slope * self.period_s / leak_s) + self.injected_c
        charge -= self.farads * (self.comparator_offset_v + comparator_v)
        steps = np.arange(1 - slope, slope)
        back = np.where(
            steps > 0,
            (half_v + offset_v) / self.reference_ohm[0],
            (half_v - offset_v) / self.reference_ohm[1],
        )
        late = self.late_s / self.period_s + self.unsettled * (1 + np.abs(steps) / slope)
        seconds = np.maximum(np.abs(steps) - late, 0) * self.period_s * (steps != 0)
        return half_v + np.interp(
            np.sign(steps) * back * leak_s * np.expm1(seconds / leak_s), charge, inputs_v
        )


class SlopeDies:
    """Dies that differ in the offsets of amplifier and comparator. `noise_v` is all noise, at the input."""

    def __init__(self, slope: Slope, sigmas_v: tuple[float, float], noise_v: float, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.slope, self.resolution, self.runs = slope, slope.phases.resolution, RUNS
        self._offsets_v = random.standard_normal((RUNS, 2)) * sigmas_v
        self._noise_v = noise_v * random.standard_normal(spectrum.SAMPLES)

    def thresholds(self, dies: slice) -> Floats:
        return np.array([self.slope.transitions(*offsets) for offsets in self._offsets_v[dies]])

    def transitions(self, thresholds: Floats) -> Floats:
        return thresholds

    def sine_codes(self, thresholds: Floats) -> Codes:
        """Each die's codes for a sine that is fitted to its range."""
        steps = (thresholds[:, -1] - thresholds[:, 0]) / (thresholds.shape[1] - 1)
        return np.array(
            [
                np.searchsorted(
                    edges, spectrum.sine(edges[0] - step, edges[-1] + step) + self._noise_v, side="right"
                )
                for edges, step in zip(thresholds, steps, strict=True)
            ]
        )

    def sine_sndr_db(self, thresholds: Floats) -> Floats:
        return np.concatenate([spectrum.sndr_of(self.sine_codes(die[None])) for die in thresholds])
