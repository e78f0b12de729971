"""Choosing the on-chip oscillator and its divider."""

import math
from dataclasses import dataclass

import numpy as np

from adcsmith.core.errors import InputError
from adcsmith.sizing.tables import look_up, oscillator_size
from adcsmith_cells.circuits.oscillator import OscillatorSize
from adcsmith_cells.process.model import Process

_STEP_NM = 20
_MOST_STAGES = 12


@dataclass(frozen=True)
class Clock:
    """`energy_j` is the oscillator's, per period of the divided clock.

    `spread` is the frequency in the slow and in the fast corner, over the typical one.
    """

    size: OscillatorSize
    divider_stages: int
    energy_j: float
    spread: tuple[float, float]


def choose_clock(clock_hz: float, supply_v: float, process: Process) -> Clock | None:
    """The thriftiest. It is halved at least once, for an even duty cycle; None if none is that quick."""
    kit = process.analog
    areas = np.square(kit.timing_sides)
    clocks = []
    for name in kit.oscillators:
        table = look_up(process, "oscillators", name, supply_v)
        shortest, longest = table["period_s"]
        stages = max(1, math.ceil(-math.log2(clock_hz * longest)))
        period_s = 1 / clock_hz / 2**stages
        if period_s < shortest:
            continue
        area, energy_j, slow_s, fast_s = (
            float(np.interp(period_s, table["period_s"], values))
            for values in (areas, table["energy_j"], table["slow_period_s"], table["fast_period_s"])
        )
        size = oscillator_size(process, name, _STEP_NM * round(area**0.5 / _STEP_NM))
        clocks.append(Clock(size, stages, energy_j * 2**stages, (period_s / slow_s, period_s / fast_s)))
    clock = min(clocks, key=lambda clock: clock.energy_j, default=None)
    if clock and clock.divider_stages > _MOST_STAGES:
        raise InputError(
            f"the oscillator cannot be divided down to {clock_hz:.3g} Hz; use 'external', or a sample rate "
            f"{2 ** (clock.divider_stages - _MOST_STAGES)} times as high",
            key="clock",
        )
    return clock
