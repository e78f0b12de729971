"""What is asked of an amplifier, and its figures: from curves, wherever those were computed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from adcsmith.sizing.nodal import Phasors
from adcsmith.sizing.transistors import Floats

SPOT_HZ = 1e3
# By target: the figure that it bounds, and whether from below.
BOUNDS = {
    "gain": ("gain_db", True),
    "bandwidth": ("bandwidth_hz", True),
    "phase_margin": ("phase_margin_deg", True),
    "slew_rate": ("slew_rate_v_per_s", True),
    "cmrr": ("cmrr_db", True),
    "psrr": ("psrr_db", True),
    "noise": ("noise_v", False),
    "noise_density": ("noise_v_per_rthz", False),
    "offset": ("offset_sigma_v", False),
    "power": ("power_w", False),
}


@dataclass(frozen=True)
class Duty:
    """`targets` are by the names of `BOUNDS`. Noise counts over `band_hz`.

    A two-stage amplifier meets them with its tuning at `code`; bandwidth and phase margin are
    taken where its gain has fallen to `closed_gain`. Its output can move `swing_v` each way.
    """

    topology: str
    supply_v: float
    load_f: float
    band_hz: tuple[float, float]
    targets: Mapping[str, float] = field(default_factory=dict, hash=False)
    code: int = 3
    closed_gain: float = 1.0
    swing_v: float = 0.0


@dataclass(frozen=True, eq=False)
class Response:
    """To the output, from the differential input; `noise` is in V/√Hz at that input."""

    hertz: Floats
    gain: Phasors
    noise: Floats

    def at(self, curve: Floats, hertz: float) -> float:
        return float(np.exp(np.interp(np.log(hertz), np.log(self.hertz), np.log(curve))))

    def falls_to(self, level: float) -> float:
        """The last frequency at which the gain is that large."""
        size = np.log(np.abs(self.gain) / level)
        if not len(above := np.flatnonzero(size > 0)) or (last := above[-1]) == len(size) - 1:
            return float(self.hertz[-1 if len(above) else 0])
        return float(np.exp(np.interp(0, -size[last : last + 2], np.log(self.hertz[last : last + 2]))))

    def rms_noise_v(self, band_hz: tuple[float, float]) -> float:
        hertz = np.geomspace(*band_hz, 80)
        power = np.exp(2 * np.interp(np.log(hertz), np.log(self.hertz), np.log(self.noise)))
        return float(np.sqrt(np.trapezoid(power * hertz, np.log(hertz))))

    def figures(self, duty: Duty, common: Phasors, supply: Phasors) -> dict[str, float]:
        """`common` and `supply` are the gains from the common mode and from `vdd`."""
        phase, still = np.degrees(np.unwrap(np.angle(self.gain))), abs(self.gain[0])
        closing_hz = self.falls_to(duty.closed_gain)
        return {
            "gain_db": decibels(still),
            "bandwidth_hz": closing_hz * duty.closed_gain,
            "phase_margin_deg": 180
            + float(np.interp(np.log(closing_hz), np.log(self.hertz), phase))
            - 180 * (abs(phase[0]) > 90),
            "cmrr_db": decibels(still / abs(common[0])),
            "psrr_db": decibels(still / abs(supply[0])),
            "noise_v": self.rms_noise_v(duty.band_hz),
            "noise_v_per_rthz": self.at(self.noise, SPOT_HZ),
        }


def decibels(ratio: float) -> float:
    return float(20 * np.log10(max(ratio, 1e-30)))


def slack(bound: tuple[str, bool], wanted: float, got: float) -> float:
    """How far a figure is on the right side of its target, as the logarithm of a ratio."""
    figure, at_least = bound
    if figure.endswith("_db"):
        return (got - wanted) / 8.686
    if figure.endswith("_deg"):
        return (got - wanted) / 30
    return float(np.log(max(got, 1e-30) / wanted)) * (1 if at_least else -1)
