"""Choosing a latched comparator for a converter's top plates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from adcsmith.blocks.comparator.figures import COMMON_MODES, ComparatorFigures
from adcsmith.blocks.comparator.latched import LatchedComparator, tabulated_comparators
from adcsmith.blocks.comparator.role import ComparatorKnobs
from adcsmith.blocks.comparator.spread import NO_SHIFT, Shifts
from adcsmith.core.block import TooSlow
from adcsmith.core.corner import SLOW, Corner
from adcsmith_cells.process import Process

# The tabulated sizes are twice the energy apart: a small excess is not worth the next.
TOLERATED_EXCESS = 1.15
_MODE_SLACK, _HIGH_MODE = 0.07, 0.8


@dataclass(frozen=True)
class Deadline:
    """The time that a decision may take at a corner, with its common mode moved by `shifts_v`."""

    corner: Corner
    shifts_v: Shifts
    time_s: float


@dataclass(frozen=True)
class ComparatorNeeds:
    """A comparator's requirements. It must decide within `time_s` in the slow corner, at `shifts_v`.

    It must also keep all `deadlines`. `noise_v` and `drift_v`, the offset's change within a conversion,
    are limits on one sigma, which follow the supply at their corners. `LatchedComparator` explains the other
    fields.
    """

    supply_v: float
    common_modes: tuple[float, ...]
    source_f: float
    done: bool
    clock_hz: float
    noise_v: float
    drift_v: float
    time_s: float
    shifts_v: Shifts = NO_SHIFT
    deadlines: Sequence[Deadline] = ()


def size_comparator(needs: ComparatorNeeds, knobs: ComparatorKnobs, process: Process) -> LatchedComparator:
    """The lowest-energy comparator in time and within the limits, or else the nearest to them.

    Raises `TooSlow`.
    """
    modes, time_s = needs.common_modes, needs.time_s / knobs.speed_factor
    polarity = "p" if min(modes) < min(COMMON_MODES["n"]) - _MODE_SLACK else "n"
    # At mid-supply, a low-threshold pair of either polarity conducts.
    any_polarity = polarity == "n" and max(modes) < max(COMMON_MODES["p"]) + _MODE_SLACK

    hottest_c = max((each.corner.celsius for each in needs.deadlines), default=0.0)
    hottest = [each.corner for each in needs.deadlines if each.corner.celsius == hottest_c]

    def excess(figures: ComparatorFigures) -> float:
        return max(max(figures.noise_v) / needs.noise_v, figures.drift_v / needs.drift_v)

    def cost(each: LatchedComparator) -> tuple[float, float, float]:
        figures = each.figures()
        excesses = [excess(each.figures_at(corner)) / corner.supply_share for corner in hottest]
        worst = max(TOLERATED_EXCESS, excess(figures), *excesses)
        return max(knobs.least_gate_um2 - each.gate_um2, 0.0), worst, sum(figures.energy_j)

    def in_time(each: LatchedComparator) -> bool:
        return each.longest_delay_s(SLOW, needs.shifts_v) <= time_s and all(
            each.longest_delay_s(limit.corner, limit.shifts_v) * knobs.speed_factor <= limit.time_s
            for limit in needs.deadlines
        )

    uses = ["corners"] * bool(needs.deadlines or any(needs.shifts_v)) + ["high"] * (max(modes) > _HIGH_MODE)
    placed = (
        replace(
            each,
            common_modes=modes,
            source_f=needs.source_f,
            done=needs.done,
            clock_hz=needs.clock_hz,
            knobs=knobs,
        )
        for each in tabulated_comparators(process, needs.supply_v, uses)
        if each.size.polarity == polarity or (any_polarity and each.size.low_threshold)
    )
    if not (quick := list(filter(in_time, placed))):
        raise TooSlow("the comparator")
    return min(quick, key=cost)
