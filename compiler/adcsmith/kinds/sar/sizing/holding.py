"""Holding a sample against leakage, by the cheapest means that will do."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from adcsmith.blocks.cdac.common_mode import top_shifts_v
from adcsmith.blocks.cdac.unit import largest_unit_f
from adcsmith.core.block import TooSlow
from adcsmith.core.corner import Corner
from adcsmith.kinds.sar.sizing.blocks import Sizer
from adcsmith.kinds.sar.sizing.budget import Budget
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.sampling import droop_lsb
from adcsmith.kinds.sar.sizing.timing import pace_at, share_time
from adcsmith.model.timing import DROOP_LSB

# Past this growth of the unit, a burst's delay line and counter cost less.
_CHEAP_GROWTH = 2.0
# How much larger a unit may get where nothing else holds the sample, by `corners.required`.
_MOST_GROWTH = {False: _CHEAP_GROWTH, None: 3.0, True: 30.0}
_LEAST_GROWTH, _DROOP_MARGIN = 1.1, 1.1


def holding(plain: SarPlan, sizer: Sizer) -> tuple[SarPlan, Sizer]:
    """A plan that holds its sample at every corner, or else the one that leaks least; and its sizer.

    In order, it tries a low-leakage sampler, a slightly larger unit, a burst, and a much larger unit.
    """
    tried = [(_excess(plain, sizer), plain, sizer)]
    if tried[0][0] <= 1:
        return plain, sizer
    for other in _tighter(sizer):
        with suppress(TooSlow):
            plan = other.on_unit(plain.cdac.unit_f)
            if held := _grown(plan, other, _CHEAP_GROWTH):
                return held, other
            tried.append((_excess(plan, other), plan, other))
    _, plan, sizer = min(tried, key=lambda each: each[0])
    return _grown(plan, sizer, _MOST_GROWTH[sizer.spec.corners.required]) or plan, sizer


def room_droop_lsb(plan: SarPlan, budget: Budget) -> float:
    """The droop at the typical corner's leakage, over the slow corner's conversion."""
    leak_a = plan.top_plate.leak_a + plan.cdac.reset_leak_a()
    return leak_a * plan.hold_s / plan.cdac.capacitance_f / budget.lsb_v


def _tighter(sizer: Sizer) -> Iterator[Sizer]:
    yield replace(sizer, low_leakage=True)
    if sizer.spec.timing == "synchronous":
        yield replace(sizer, low_leakage=True, burst=True)


def _grown(plan: SarPlan, sizer: Sizer, most_growth: float) -> SarPlan | None:
    """The plan with a unit that holds the sample, if that much growth is enough."""
    most_f = min(plan.cdac.unit_f * most_growth, largest_unit_f(plan.dac))
    with suppress(TooSlow):
        while (excess := _excess(plan, sizer)) > 1:
            wanted_f = plan.cdac.unit_f * max(excess, _LEAST_GROWTH)
            if sizer.spec.dac.unit != "auto" or wanted_f > most_f:
                return None
            plan = sizer.on_unit(wanted_f)
        return plan
    return None


def _excess(plan: SarPlan, sizer: Sizer) -> float:
    """The worst droop over its limit, with a margin for the layout."""
    spec, parasitics = sizer.spec, plan.cdac.expected_parasitics()
    hottest_c = max((corner.celsius for corner in sizer.corners), default=None)
    slowest_hz = spec.sample_rate * (plan.clock.spread[0] if plan.clock else 1)

    def droop(corner: Corner) -> float:
        around, pace = spec.environment.at(corner, spec.supply), pace_at(sizer.process, spec.supply, corner)
        time = share_time(plan.dac, plan.features, slowest_hz, pace, sizer.knobs)
        deciding_s = plan.comparator.longest_delay_s(corner, top_shifts_v(plan.dac, around))
        return droop_lsb(plan, corner, around, parasitics, time.hold_s + time.waits * deciding_s)

    hot = (droop(corner) for corner in sizer.corners if corner.celsius == hottest_c)
    margin = _DROOP_MARGIN * sizer.knobs.sampler.droop_scale
    return margin * max((room_droop_lsb(plan, sizer.budget), *hot)) / DROOP_LSB
