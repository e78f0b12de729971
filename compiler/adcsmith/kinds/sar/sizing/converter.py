"""From a spec to a plan."""

import math
from contextlib import suppress
from dataclasses import replace

from adcsmith.blocks.cdac import division as array
from adcsmith.blocks.cdac import unit as units
from adcsmith.blocks.comparator.choice import TOLERATED_EXCESS
from adcsmith.blocks.comparator.figures import ComparatorFigures
from adcsmith.core.block import TooFast, TooSlow
from adcsmith.core.corner import Span
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.kinds.sar.sizing.blocks import Sizer
from adcsmith.kinds.sar.sizing.budget import Budget, dac_needs, error_budget, mismatch_beside_drift_lsb
from adcsmith.kinds.sar.sizing.holding import holding, room_droop_lsb
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.reach import reaches
from adcsmith.kinds.sar.spec import Spec
from adcsmith.model.timing import DROOP_LSB
from adcsmith.sizing.tables import HOT_C
from adcsmith_cells.process.model import Process

# The devices and the wire on a top plate shrink the signal; an automatic unit keeps them to this share.
_TOP_LOAD_SHARE = 0.1
_GROWTH_STEP, _MOST_GROWTH_STEPS = 1.1, 60
_GAIN_ERROR_SHARE = 0.7  # of what a target allows, which leaves the rest for the layout


class Leaks(Exception):
    """A sample would leak `droop_lsb` during its conversion, at the typical corner."""

    def __init__(self, droop_lsb: float) -> None:
        self.droop_lsb = droop_lsb


def widest_plan(spec: Spec, process: Process, knobs: SarKnobs) -> SarPlan:
    """The plan for the widest span of conditions that allows one.

    Raises `TooSlow`, `TooFast`, `Leaks` or `InputError`.
    """
    spans = reaches(spec)
    for reach in range(knobs.reach, len(spans) - 1):
        with suppress(TooSlow, Leaks):
            return replace(_plan(spec, process, knobs, spans[reach]), reach=reach)
    return replace(_plan(spec, process, knobs, None), reach=len(spans) - 1)


def keeps_reach(spec: Spec, process: Process, knobs: SarKnobs) -> bool:
    """Whether those knobs can be sized for their own span, without giving up any more of it."""
    try:
        _plan(spec, process, knobs, reaches(spec)[knobs.reach])
    except (TooSlow, TooFast, Leaks):
        return False
    return True


def _plan(spec: Spec, process: Process, knobs: SarKnobs, span: Span | None) -> SarPlan:
    budget = error_budget(spec, knobs.comparator.noise_scale, span)
    needs = dac_needs(spec, budget)
    msb_bits = knobs.dac.msb_bits or array.choose_msb_bits(needs, process)
    dac = array.dac_of(needs, msb_bits)
    units.check_unit(needs, dac, process)
    sizer = Sizer(spec, needs, dac, budget, knobs, process, span.extremes() if span else ())
    automatic = isinstance(spec.dac.unit, str)
    plan = sizer.on_unit(array.automatic_unit_f(needs, dac, process) if automatic else float(spec.dac.unit))
    if automatic:
        plan = _grown(plan, sizer)
        if plan.cdac.unit_f < (for_codes_f := min(_unit_for_codes_f(plan, sizer), units.largest_unit_f(dac))):
            with suppress(TooSlow):
                plan = sizer.on_unit(for_codes_f)
    if spec.kind == "sar":
        plan, sizer = holding(plan, sizer)
    if automatic and (scale := knobs.dac.unit_scale * knobs.shape.shrink) != 1:
        plan = sizer.on_unit(min(plan.cdac.unit_f * scale, units.largest_unit_f(dac)))
    droop = room_droop_lsb(plan, budget)
    if spec.kind == "sar" and not plan.features.self_timed and droop > DROOP_LSB:
        raise Leaks(droop)
    bridge_f = array.drawn_bridge_f(needs, dac, plan.cdac.unit_f, process) * knobs.dac.bridge_scale
    cdac = replace(plan.cdac, msb_bits=msb_bits, bridge_f=bridge_f)
    return replace(plan, cdac=cdac, notes=tuple(_notes(plan, sizer)))


def _spare_gain_error(plan: SarPlan, budget: Budget) -> float:
    """What a target leaves for the top plate's load. No unit helps against the array's own edge stray."""
    count, unit_f, process = units.units_per_side(plan.dac, "top"), plan.cdac.unit_f, plan.cdac.process
    edge_f = units.top_stray_f(count, unit_f, process) - units.top_stray_f(count, 0.0, process)
    spare = budget.gain_error - edge_f / (count * unit_f)
    return _GAIN_ERROR_SHARE * spare if spare > 0 and not plan.dac.samples_on_bottom else math.inf


def _unit_for_top_plate_f(plan: SarPlan, budget: Budget) -> float:
    plate, dac, fits = plan.top_plate, plan.dac, plan.cdac.process.fits
    load_f = plate.capacitance_f + fits.top_load_f + fits.bridge_load_f * bool(dac.bridges)
    for_gain = load_f / min(_TOP_LOAD_SHARE, _spare_gain_error(plan, budget))
    for_inl = (
        0.0
        if dac.samples_on_bottom
        else plate.nonlinear_charge_c(dac.differential) / (budget.inl_lsb * budget.lsb_v)
    )
    return max(for_gain, for_inl) / units.units_per_side(dac, "top")


def _unit_for_codes_f(plan: SarPlan, sizer: Sizer) -> float:
    """The unit whose mismatch leaves room for the comparator's drift at its worst corner."""
    drifts_v = (plan.comparator.figures_at(each).drift_v / each.supply_share for each in sizer.corners)
    sigma_lsb = mismatch_beside_drift_lsb(sizer.spec, sizer.budget, max(drifts_v, default=0.0))
    return units.needed_unit_f(replace(sizer.needs, dnl_sigma_lsb=sigma_lsb), plan.dac, sizer.process)[
        "matching"
    ]


def _grown(plan: SarPlan, sizer: Sizer) -> SarPlan:
    """Enlarge the unit until the top plate's devices no longer matter. They grow with it, so go in steps."""
    budget, process = sizer.budget, sizer.process
    for _ in range(_MOST_GROWTH_STEPS):
        farads, needed = plan.unit.capacitance(process), _unit_for_top_plate_f(plan, budget)
        wanted = min(needed, farads * _GROWTH_STEP, units.largest_unit_f(plan.dac))
        if wanted <= farads:
            break
        try:
            larger = sizer.on_unit(wanted)
        except TooSlow:
            break
        if _unit_for_top_plate_f(larger, budget) / wanted > needed / farads:
            break
        plan = larger
    return plan


def _notes(plan: SarPlan, sizer: Sizer) -> list[str]:
    spec, dac, budget, process = sizer.spec, sizer.dac, sizer.budget, sizer.process
    causes = units.needed_unit_f(sizer.needs, dac, process)
    causes["the devices' load on the top plates"] = _unit_for_top_plate_f(plan, budget)
    of_array = units.unit_notes(sizer.needs, dac, plan.unit, causes, process)
    of_comparator = _comparator_notes(plan.comparator.figures(), budget)
    if spec.kind != "sar":
        return of_comparator if spec.kind == "comparator" else of_array
    notes = [*of_array, *of_comparator, *_droop_notes(plan, budget)]
    if plan.features.burst:
        notes.append(
            "A sample would leak over the clocks of a conversion, so the decisions are self-timed and follow "
            "it at once. The pins keep the synchronous protocol."
        )
    if plan.clock:
        slow, fast = plan.clock.spread
        notes.append(
            f"The oscillator is not trimmed: the rate is {slow:.2f} to {fast:.2f} times the nominal one from "
            "the slow corner to the fast, and moves with supply and temperature. Its jitter is not predicted."
        )
    return notes


def _comparator_notes(figures: ComparatorFigures, budget: Budget) -> list[str]:
    notes = []
    if max(figures.noise_v) > TOLERATED_EXCESS * budget.comparator_noise_v:
        notes.append(
            f"The best comparator for this rate has {max(figures.noise_v) / budget.lsb_v:.2f} LSB of noise, "
            f"above the {budget.comparator_noise_v / budget.lsb_v:.2f} LSB planned for it."
        )
    if figures.drift_v > TOLERATED_EXCESS * budget.drift_v:
        notes.append(
            "As the common mode moves, the comparator's offset moves by "
            f"{figures.drift_v / budget.lsb_v:.2f} LSB (one sigma), which adds to a die's DNL. "
            "'switching: merged' holds the common mode still."
        )
    return notes


def _droop_notes(plan: SarPlan, budget: Budget) -> list[str]:
    """A note on droop when hot. Leakage is known only roughly."""
    plate, droop = plan.top_plate, room_droop_lsb(plan, budget)
    hot_droop = droop * plate.hot_leak_a / plate.leak_a
    if hot_droop <= DROOP_LSB:
        return []
    remedy = "A larger unit" if plan.features.self_timed else "'timing: asynchronous'"
    return [
        f"Leakage may drain a sample by {droop:.2g} LSB at 27 °C and {hot_droop:.2g} LSB at {HOT_C} °C. "
        f"{remedy} lessens it."
    ]
