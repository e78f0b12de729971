"""From an amplified breathing signal to breaths and apnea events, as the monitor finds them."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adcsmith.kinds.apnea_monitor.spec import TIMER_BITS
from adcsmith.model.prediction import Floats

Levels = NDArray[np.bool_]

_SYNCHRONISER_TICKS = 2


class Hysteresis:
    """A comparator that starts low, and keeps its level from one block of samples to the next."""

    def __init__(self, falling_v: float, rising_v: float) -> None:
        self.falling_v, self.rising_v, self.level = falling_v, rising_v, False

    def __call__(self, volts: Floats) -> Levels:
        outside = (volts > self.rising_v) | (volts < self.falling_v)
        latest = np.maximum.accumulate(np.where(outside, np.arange(len(volts)), -1))
        levels: Levels = np.where(latest < 0, self.level, volts[latest] > self.rising_v)
        self.level = bool(levels[-1])
        return levels


def at_ticks(levels: Levels, rate_hz: float, tick_s: float) -> Levels:
    """The levels that the logic samples, from the first tick on."""
    times = tick_s * np.arange(1, int((len(levels) - 1) / rate_hz / tick_s) + 1)
    return levels[(times * rate_hz).astype(int)]


def rhythm(levels: Levels, tick_s: float, threshold_ticks: int) -> dict[str, Any]:
    """The breaths and apnea events in `levels`, the comparator's output at each tick.

    Times are those at which the monitor's pins change.
    """
    onsets = np.flatnonzero(levels[1:] & ~levels[:-1]) + 2 + _SYNCHRONISER_TICKS
    # The timer runs from the first tick, and the end of the recording may cut a pause short.
    ticks = [1, *onsets[onsets <= len(levels)].tolist(), len(levels) + 1]
    breaths: list[dict[str, Any]] = []
    events = []
    for number, (before, tick) in enumerate(pairwise(ticks)):
        breathed = number < len(ticks) - 2
        if breathed:
            counted = min(tick - before, 2**TIMER_BITS - 1)
            breaths.append({"time_s": tick * tick_s, "interval_s": counted * tick_s if number else None})
        if tick - before > threshold_ticks:
            events.append(
                {
                    "start_s": before * tick_s,
                    "flagged_s": (before + threshold_ticks) * tick_s,
                    "end_s": tick * tick_s if breathed else None,
                }
            )
    intervals = [breath["interval_s"] for breath in breaths[1:]]
    return {
        "threshold_s": threshold_ticks * tick_s,
        "median_interval_s": float(np.median(intervals)) if intervals else None,
        "longest_interval_s": max(intervals, default=None),
        "breaths": breaths,
        "events": events,
    }
