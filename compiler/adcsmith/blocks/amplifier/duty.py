"""An amplifier's requirements, and the figures that follow from its response."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from adcsmith.core.goals import POWER_GOAL, Goal
from adcsmith.core.wording import in_decibels, in_degrees, si
from adcsmith.model.response import Response, decibels
from adcsmith.sizing.nodal import Phasors

SPOT_HZ = 1e3
STEP_SHARE = 1 / 9  # of the supply, each way from the middle, for the slew rate


def _slew_text(volts_per_s: float) -> str:
    return f"{volts_per_s * 1e-6:.3g} V/µs" if volts_per_s >= 1e5 else f"{volts_per_s * 1e-3:.3g} V/ms"


AMPLIFIER_GOALS = {
    goal.name: goal
    for goal in (
        Goal("gain", "gain_db", True, in_decibels),
        Goal("bandwidth", "bandwidth_hz", True, si("Hz")),
        Goal("phase_margin", "phase_margin_deg", True, in_degrees),
        Goal("slew_rate", "slew_rate_v_per_s", True, _slew_text),
        Goal("cmrr", "cmrr_db", True, in_decibels),
        Goal("psrr", "psrr_db", True, in_decibels),
        Goal("noise", "noise_v", False, si("V rms")),
        Goal("noise_density", "noise_v_per_rthz", False, si("V/√Hz")),
        Goal("offset", "offset_sigma_v", False, si("V rms")),
        POWER_GOAL,
    )
}


@dataclass(frozen=True)
class Duty:
    """An amplifier's requirements. `targets` are keyed as `AMPLIFIER_GOALS`; noise counts over `band_hz`.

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


def log_margin(goal: Goal, wanted: float, got: float) -> float:
    """The margin of a figure to its target, as the logarithm of a ratio. It is negative for a miss."""
    if goal.metric.endswith("_db"):
        return (got - wanted) / 8.686
    if goal.metric.endswith("_deg"):
        return (got - wanted) / 30
    return float(np.log(max(got, 1e-30) / wanted)) * (1 if goal.at_least else -1)


def response_figures(response: Response, duty: Duty, common: Phasors, supply: Phasors) -> dict[str, float]:
    """The small-signal figures. `common` and `supply` are the gains from the common mode and from `vdd`."""
    phase, dc_gain = np.degrees(np.unwrap(np.angle(response.gain))), abs(response.gain[0])
    closing_hz = response.falls_to(duty.closed_gain)
    return {
        "gain_db": decibels(dc_gain),
        "bandwidth_hz": closing_hz * duty.closed_gain,
        "phase_margin_deg": 180
        + float(np.interp(np.log(closing_hz), np.log(response.hertz), phase))
        - 180 * (abs(phase[0]) > 90),
        "cmrr_db": decibels(dc_gain / abs(common[0])),
        "psrr_db": decibels(dc_gain / abs(supply[0])),
        "noise_v": response.rms_noise_v(duty.band_hz),
        "noise_v_per_rthz": response.at(response.noise, SPOT_HZ),
    }
