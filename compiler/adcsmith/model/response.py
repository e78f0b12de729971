"""The frequency response and noise of a linear circuit."""

from dataclasses import dataclass

import numpy as np

from adcsmith.model.prediction import Floats
from adcsmith.sizing.nodal import Phasors


@dataclass(frozen=True, eq=False)
class Response:
    """The gain from the differential input to the output, and the `noise` in V/√Hz at that input."""

    hertz: Floats
    gain: Phasors
    noise: Floats

    def at(self, curve: Floats, hertz: float) -> float:
        return float(np.exp(np.interp(np.log(hertz), np.log(self.hertz), np.log(curve))))

    def falls_to(self, level: float) -> float:
        """The highest frequency at which the gain reaches `level`."""
        size = np.log(np.abs(self.gain) / level)
        if not len(above := np.flatnonzero(size > 0)) or (last := above[-1]) == len(size) - 1:
            return float(self.hertz[-1 if len(above) else 0])
        return float(np.exp(np.interp(0, -size[last : last + 2], np.log(self.hertz[last : last + 2]))))

    def rms_noise_v(self, band_hz: tuple[float, float]) -> float:
        hertz = np.geomspace(*band_hz, 80)
        power = np.exp(2 * np.interp(np.log(hertz), np.log(self.hertz), np.log(self.noise)))
        return float(np.sqrt(np.trapezoid(power * hertz, np.log(hertz))))


def decibels(ratio: float) -> float:
    return float(20 * np.log10(max(ratio, 1e-30)))
