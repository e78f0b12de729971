"""From a spec to a plan, or to the reason why there is none."""

import math
from dataclasses import replace

from adcsmith.blocks.cdac import division as array
from adcsmith.blocks.cdac import unit as units
from adcsmith.blocks.cdac.common_mode import common_modes
from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.blocks.comparator.choice import TOLERATED_EXCESS
from adcsmith.blocks.comparator.figures import ComparatorFigures
from adcsmith.core.block import TooSlow
from adcsmith.core.errors import InputError
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.kinds.sar.sizing.blocks import Sizer
from adcsmith.kinds.sar.sizing.budget import Budget, dac_needs, error_budget
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.spec import Spec
from adcsmith.model.timing import DROOP_LSB
from adcsmith.sizing.tables import HOT_C
from adcsmith_cells.process.model import Process

# The devices and the wire on a top plate shrink the signal; an automatic unit keeps them to this share.
_TOP_LOAD_SHARE = 0.1
_GROWTH_STEP, _MOST_GROWTH_STEPS = 1.1, 60
_MOST_DROOP_FIXED = 2.0  # times the limit. Past it, a self-timed converter costs less than a larger unit


def plan_sar(spec: Spec, process: Process, tuning: SarKnobs | None = None) -> SarPlan:
    """Size a converter, or raise `InputError` with the nearest spec that can be sized."""
    knobs = tuning or SarKnobs()  # the parameter's name is released
    budget = error_budget(spec, knobs.comparator.noise_scale)
    needs = dac_needs(spec, budget)
    msb_bits = knobs.dac.msb_bits or array.choose_msb_bits(needs, process)
    dac = array.dac_of(needs, msb_bits)
    units.check_unit(needs, dac, process)
    sizer = Sizer(spec, needs, dac, budget, knobs, process)
    automatic = isinstance(spec.dac.unit, str)
    plan = _at_rate(sizer, array.automatic_unit_f(needs, dac, process) if automatic else float(spec.dac.unit))
    if automatic:
        plan = _holding(_grown(plan, sizer), sizer)
        if (scale := knobs.dac.unit_scale * knobs.shape.shrink) != 1:
            plan = _at_rate(sizer, min(plan.cdac.unit_f * scale, units.largest_unit_f(dac)))
    bridge_f = array.drawn_bridge_f(needs, dac, plan.cdac.unit_f, process) * knobs.dac.bridge_scale
    cdac = replace(plan.cdac, msb_bits=msb_bits, bridge_f=bridge_f)
    return replace(plan, cdac=cdac, notes=tuple(_notes(plan, sizer)))


def too_fast(spec: Spec, part: str, highest_hz: float) -> InputError:
    return InputError(
        f"{spec.sample_rate:g} S/s is too fast for {part}; the highest rate that works is "
        f"{_rate_text(highest_hz)}. Fewer bits, a smaller unit or a higher supply may allow more",
        key="sample_rate",
    )


def _at_rate(sizer: Sizer, unit_f: float) -> SarPlan:
    spec = sizer.spec
    unit = units.draw_unit(spec.dac.capacitor, unit_f, sizer.process)
    try:
        return sizer.plan(unit, spec.sample_rate)
    except TooSlow as part:
        limit = str(part)
    works, fails = 1e3 if spec.clock == "internal" else 1.0, spec.sample_rate
    try:
        sizer.plan(unit, works)
    except TooSlow as part:
        raise InputError(
            f"at {spec.supply:g} V, no delay line is long enough for {part} to settle this array; "
            "use 'synchronous', a higher supply or a smaller unit",
            key="timing",
        ) from None
    while fails > works * 1.001:
        middle = (works * fails) ** 0.5
        try:
            sizer.plan(unit, middle)
            works = middle
        except TooSlow as part:
            fails, limit = middle, str(part)
    raise too_fast(spec, limit, works)


def _unit_for_top_plate_f(plan: SarPlan, budget: Budget) -> float:
    plate, dac, fits = plan.top_plate, plan.dac, plan.cdac.process.fits
    for_gain = (
        plate.capacitance_f + fits.top_load_f + fits.bridge_load_f * bool(dac.bridges)
    ) / _TOP_LOAD_SHARE
    for_inl = (
        0.0
        if dac.samples_on_bottom
        else plate.nonlinear_charge_c(dac.differential) / (budget.inl_lsb * budget.lsb_v)
    )
    return max(for_gain, for_inl) / units.units_per_side(dac, "top")


def _grown(plan: SarPlan, sizer: Sizer) -> SarPlan:
    """Enlarge the unit until the top plate's devices no longer matter. They grow with it, so go in steps."""
    spec, budget, process = sizer.spec, sizer.budget, sizer.process
    for _ in range(_MOST_GROWTH_STEPS):
        farads, needed = plan.unit.capacitance(process), _unit_for_top_plate_f(plan, budget)
        wanted = min(needed, farads * _GROWTH_STEP, units.largest_unit_f(plan.dac))
        if wanted <= farads:
            break
        try:
            larger = sizer.plan(units.draw_unit(spec.dac.capacitor, wanted, process), spec.sample_rate)
        except TooSlow:
            break
        if _unit_for_top_plate_f(larger, budget) / wanted > needed / farads:
            break
        plan = larger
    return plan


def _holding(plan: SarPlan, sizer: Sizer) -> SarPlan:
    """Enlarge the unit of a clocked converter whose sample leaks a little too much."""
    spec, process = sizer.spec, sizer.process
    excess = _droop_lsb(plan, sizer.budget) / DROOP_LSB
    if spec.kind != "sar" or plan.features.self_timed or not 1 < excess <= _MOST_DROOP_FIXED:
        return plan
    wanted = min(plan.unit.capacitance(process) * excess * _GROWTH_STEP, units.largest_unit_f(plan.dac))
    try:
        return sizer.plan(units.draw_unit(spec.dac.capacitor, wanted, process), spec.sample_rate)
    except TooSlow:
        return plan


def _notes(plan: SarPlan, sizer: Sizer) -> list[str]:
    spec, dac, budget, process = sizer.spec, sizer.dac, sizer.budget, sizer.process
    causes = units.needed_unit_f(sizer.needs, dac, process)
    causes["the devices' load on the top plates"] = _unit_for_top_plate_f(plan, budget)
    of_array = units.unit_notes(sizer.needs, dac, plan.unit, causes, process)
    of_comparator = _comparator_notes(plan.comparator.figures(), budget)
    if spec.kind != "sar":
        return of_comparator if spec.kind == "comparator" else of_array
    notes = [*of_array, *of_comparator, *_check_droop(plan, spec, budget)]
    # Past the first decision, a top plate is at most a quarter of the supply from the common mode.
    peak_v = (max(common_modes(dac)) + 0.25) * spec.supply
    if dac.top_rest is Rail.HIGH and peak_v > (rated_v := process.analog.supplies_v[-1]):
        notes.append(
            f"This scheme lifts a top plate to {peak_v:.3g} V for part of a conversion, above the "
            f"{rated_v:g} V that the transistors are rated for. A lower supply avoids that."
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


def _droop_lsb(plan: SarPlan, budget: Budget) -> float:
    leak_a = plan.top_plate.leak_a + plan.cdac.reset_leak_a()
    return leak_a * plan.hold_s / plan.cdac.capacitance_f / budget.lsb_v


def _check_droop(plan: SarPlan, spec: Spec, budget: Budget) -> list[str]:
    """Refuse a rate at which the sample droops, and note droop when hot. Leakage is known only roughly."""
    plate, droop = plan.top_plate, _droop_lsb(plan, budget)
    hot_droop = droop * plate.hot_leak_a / plate.leak_a
    if droop > DROOP_LSB and not plan.features.self_timed:
        lowest = _rate_text(spec.sample_rate * droop / DROOP_LSB, upwards=True)
        raise InputError(
            f"at {spec.sample_rate:g} S/s a sample would leak {droop:.3g} LSB during its conversion; "
            f"with this unit the lowest rate that works is {lowest}. "
            "'timing: asynchronous' converts quickly at any rate",
            key="sample_rate",
        )
    if hot_droop <= DROOP_LSB:
        return []
    remedy = "A larger unit" if plan.features.self_timed else "'timing: asynchronous'"
    return [
        f"Leakage may drain a sample by {droop:.2g} LSB at 27 °C and {hot_droop:.2g} LSB at {HOT_C} °C. "
        f"{remedy} lessens it."
    ]


def _rate_text(rate_hz: float, upwards: bool = False) -> str:
    """A rate to three digits, rounded towards the side that works."""
    step = 10.0 ** (math.floor(math.log10(rate_hz)) - 2)
    rate_hz = step * (math.ceil(rate_hz / step) if upwards else math.floor(rate_hz / step))
    scale, prefix = next(
        pair for pair in ((1e6, "M"), (1e3, "k"), (1.0, "")) if rate_hz >= pair[0] or not pair[1]
    )
    return f"{rate_hz / scale:.3g} {prefix}S/s"
