"""Sizing a latched comparator for a converter's top plates."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from adcsmith.blocks.comparator.family import next_row
from adcsmith.blocks.comparator.figures import COMMON_MODES, ComparatorFigures
from adcsmith.blocks.comparator.latched import LatchedComparator, tabulated_comparators
from adcsmith.blocks.comparator.role import ComparatorKnobs
from adcsmith.blocks.comparator.spread import NO_SHIFT, Shifts
from adcsmith.core.block import TooSlow
from adcsmith.core.corner import SLOW, Corner
from adcsmith_cells.process import Process

# A size between two rows meets its limit only as well as it is interpolated.
TOLERATED_EXCESS = 1.03
_STEPS = 32  # between two rows, so that equal needs share their cached figures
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
    are limits on one sigma, which follow the supply at their corners. `offset_v` limits the offset's sigma.
    A `calm` one is the slowest to kick that is in time. `LatchedComparator` explains the other fields.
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
    offset_v: float = math.inf
    calm: bool = False


@dataclass(frozen=True)
class _Fit:
    """A comparator's figures over their limits: up to 1, it meets them."""

    comparator: LatchedComparator
    lateness: float
    excess: float
    gate_shortfall: float

    @classmethod
    def of(cls, each: LatchedComparator, needs: ComparatorNeeds) -> "_Fit":
        def excess(figures: ComparatorFigures, supply_share: float) -> float:
            in_lsb = max(max(figures.noise_v) / needs.noise_v, figures.drift_v / needs.drift_v)
            return max(in_lsb / supply_share, figures.offset_sigma_v / needs.offset_v)

        deadlines = [Deadline(SLOW, needs.shifts_v, needs.time_s), *needs.deadlines]
        late = max(each.longest_delay_s(limit.corner, limit.shifts_v) / limit.time_s for limit in deadlines)
        hottest_c = max((limit.corner.celsius for limit in needs.deadlines), default=0.0)
        hottest = (limit.corner for limit in needs.deadlines if limit.corner.celsius == hottest_c)
        excesses = (excess(each.figures_at(corner), corner.supply_share) for corner in hottest)
        return cls(
            each,
            late * each.knobs.speed_factor,
            max((excess(each.figures(), 1.0), *excesses)),
            each.knobs.least_gate_um2 / each.gate_um2,
        )

    def cost(self) -> tuple[float, float, float]:
        energy_j = sum(self.comparator.figures().energy_j)
        return max(self.gate_shortfall, 1.0), max(self.excess, TOLERATED_EXCESS), energy_j


def size_comparator(needs: ComparatorNeeds, knobs: ComparatorKnobs, process: Process) -> LatchedComparator:
    """The lowest-energy comparator in time and within the limits, or else the nearest to them.

    Between two rows of a family, it tries each size at which a limit is just met. Raises `TooSlow`.
    """
    if not (needs.deadlines or any(needs.shifts_v)):
        # Those for the corners take more energy, so without corners they serve only for their speed.
        with suppress(TooSlow):
            return _best(_suitable(needs, knobs, process, []), needs)
    return _best(_suitable(needs, knobs, process, ["corners"]), needs)


def _best(suitable: Sequence[LatchedComparator], needs: ComparatorNeeds) -> LatchedComparator:
    rows = {each.row: _Fit.of(each, needs) for each in suitable}
    between = (
        _Fit.of(replace(small.comparator, growth=growth), needs)
        for row, small in rows.items()
        if (large := rows.get(next_row(small.comparator.process, row) or ""))
        and min(small.lateness, large.lateness) <= 1
        for growth in _crossings(small, large)
    )
    if not (quick := [each for each in (*rows.values(), *between) if each.lateness <= 1]):
        raise TooSlow("the comparator")
    return (
        max(quick, key=lambda each: each.lateness) if needs.calm else min(quick, key=_Fit.cost)
    ).comparator


def _crossings(small: _Fit, large: _Fit) -> Iterator[float]:
    """Each growth at which a limit that one of the two meets is just met."""
    for figure in ("lateness", "excess", "gate_shortfall"):
        start, end = getattr(small, figure), getattr(large, figure)
        if min(start, end) < 1 < max(start, end):
            steps = _STEPS * math.log(start) / math.log(start / end)
            if 0 < (whole := math.ceil(steps) if end < 1 else math.floor(steps)) < _STEPS:
                yield whole / _STEPS


def _suitable(
    needs: ComparatorNeeds, knobs: ComparatorKnobs, process: Process, uses: list[str]
) -> list[LatchedComparator]:
    """The rows whose input pair conducts at all the common modes, in their circuit."""
    modes = needs.common_modes
    polarity = "p" if min(modes) < min(COMMON_MODES["n"]) - _MODE_SLACK else "n"
    # At mid-supply, a low-threshold pair of either polarity conducts.
    any_polarity = polarity == "n" and max(modes) < max(COMMON_MODES["p"]) + _MODE_SLACK
    uses = uses + ["high"] * (max(modes) > _HIGH_MODE)
    return [
        replace(
            each,
            common_modes=modes,
            source_f=needs.source_f,
            done=needs.done,
            clock_hz=needs.clock_hz,
            knobs=knobs,
        )
        for each in tabulated_comparators(process, needs.supply_v, ["calm"] if needs.calm else uses)
        if not needs.calm or process.analog.comparators[each.row].only_for == "calm"
        if each.size.polarity == polarity or (any_polarity and each.size.low_threshold)
    ]
