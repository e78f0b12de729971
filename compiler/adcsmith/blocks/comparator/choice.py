"""Choosing a latched comparator for a converter's top plates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from adcsmith.blocks.comparator.figures import COMMON_MODES
from adcsmith.blocks.comparator.latched import LatchedComparator, tabulated_comparators
from adcsmith.blocks.comparator.role import ComparatorKnobs
from adcsmith.core.block import TooSlow
from adcsmith.core.corner import Corner
from adcsmith_cells.process import Process

# The tabulated sizes are twice the energy apart: a small excess is not worth the next.
TOLERATED_EXCESS = 1.15
_MODE_SLACK, _HIGH_MODE = 0.07, 0.8


@dataclass(frozen=True)
class ComparatorNeeds:
    """A comparator's requirements. It must decide within `time_s` in the slow corner.

    It should also do so at all `corners`. `noise_v` and `drift_v`, the offset's change within a conversion,
    are limits on one sigma. `LatchedComparator` explains the other fields.
    """

    supply_v: float
    common_modes: tuple[float, ...]
    source_f: float
    done: bool
    clock_hz: float
    noise_v: float
    drift_v: float
    time_s: float
    corners: Sequence[Corner] = ()


def size_comparator(needs: ComparatorNeeds, knobs: ComparatorKnobs, process: Process) -> LatchedComparator:
    """The lowest-energy comparator within the limits, or else the nearest to them. Raises `TooSlow`."""
    modes, time_s = needs.common_modes, needs.time_s / knobs.speed_factor
    polarity = "p" if min(modes) < min(COMMON_MODES["n"]) - _MODE_SLACK else "n"
    # At mid-supply, a low-threshold pair of either polarity conducts.
    any_polarity = polarity == "n" and max(modes) < max(COMMON_MODES["p"]) + _MODE_SLACK

    def cost(each: LatchedComparator) -> tuple[float, float, float, float]:
        delays_s = (each.evaluate(corner, None)["delay_s"] for corner in needs.corners)
        late_s, figures = max(max(delays_s, default=0.0) - time_s, 0.0), each.figures()
        excess = max(TOLERATED_EXCESS, max(figures.noise_v) / needs.noise_v, figures.drift_v / needs.drift_v)
        return max(knobs.least_gate_um2 - each.gate_um2, 0.0), late_s, excess, sum(figures.energy_j)

    uses = ["corners"] * bool(needs.corners) + ["high"] * (max(modes) > _HIGH_MODE)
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
    if not (quick := [each for each in placed if each.slow_delay_s <= time_s]):
        raise TooSlow("the comparator")
    return min(quick, key=cost)
