"""From a spec to a plan, or to the reason why there is none."""

import math
from dataclasses import replace

from adcsmith.blocks.cdac import division as array
from adcsmith.blocks.cdac import unit as units
from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.blocks.cdac.switches import purge_switch
from adcsmith.blocks.comparator.latched import common_modes, comparator_notes, figures_of
from adcsmith.core.errors import InputError
from adcsmith.kinds.sar.sizing.blocks import Sizer, TooSlow
from adcsmith.kinds.sar.sizing.budget import DROOP_LSB, Budget, error_budget
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.sizing.fets import fet_table, width_um
from adcsmith.sizing.tables import HOT_C
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith_cells.process.model import Process

# The devices and the wire on a top plate shrink the signal; an automatic unit keeps them to this share.
_TOP_LOAD_SHARE, _TOP_WIRE_F, _BRIDGE_WIRE_F = 0.1, 10e-15, 15e-15
_GROWTH_STEP, _MOST_GROWTH_STEPS = 1.1, 60
_MOST_DROOP_MENDED = 2.0  # times the limit. Past it, a self-timed converter costs less than a larger unit


def plan_sar(spec: Spec, process: Process, tuning: Tuning = UNTUNED) -> SarPlan:
    """Size a converter, or raise `InputError` with the nearest spec that can be sized."""
    budget = error_budget(spec, tuning.noise_scale)
    msb_bits = tuning.msb_bits or array.choose_msb_bits(spec, budget, process)
    dac = array.dac_of(spec, msb_bits)
    units.check_unit(spec, dac, process)
    sizer = Sizer(spec, dac, budget, tuning, process)
    automatic = isinstance(spec.dac.unit, str)
    farads = array.automatic_unit_f(spec, dac, budget, process) if automatic else float(spec.dac.unit)
    plan = _at_rate(sizer, farads)
    if automatic:
        plan = _holding(_grown(plan, sizer), sizer)
        if (scale := tuning.unit_scale * tuning.shape.shrink) != 1:
            scaled = plan.unit.capacitance(process) * scale
            plan = _at_rate(sizer, min(scaled, units.largest_unit_f(dac)))
    unit_f = plan.unit.capacitance(process)
    if dac.bridges:
        expected = array.matched_bridge_f(dac, unit_f, array.expected_sub_stray_f(dac, unit_f))
        expected = max(
            expected - units.BRIDGE_WIRING_F,
            units.smallest_unit(spec.dac.capacitor, process).capacitance(process),
        )
        plan = replace(plan, bridge_f=expected * tuning.bridge_scale)
    return replace(plan, msb_bits=msb_bits, trims_f=tuning.trims_f, notes=tuple(_notes(plan, sizer)))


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


def _unit_for_top_plate_f(plan: SarPlan, budget: Budget, process: Process) -> float:
    plate, dac = plan.top_plate(process), plan.dac
    for_gain = (plate.capacitance_f + _TOP_WIRE_F + _BRIDGE_WIRE_F * bool(dac.bridges)) / _TOP_LOAD_SHARE
    for_bow = (
        0.0 if dac.samples_on_bottom else plate.bow_c(dac.differential) / (budget.bow_lsb * budget.lsb_v)
    )
    return max(for_gain, for_bow) / units.units_per_side(dac, "top")


def _grown(plan: SarPlan, sizer: Sizer) -> SarPlan:
    """Enlarge the unit until the top plate's devices no longer matter. They grow with it, so go in steps."""
    spec, budget, process = sizer.spec, sizer.budget, sizer.process
    for _ in range(_MOST_GROWTH_STEPS):
        farads, needed = plan.unit.capacitance(process), _unit_for_top_plate_f(plan, budget, process)
        wanted = min(needed, farads * _GROWTH_STEP, units.largest_unit_f(plan.dac))
        if wanted <= farads:
            break
        try:
            larger = sizer.plan(units.draw_unit(spec.dac.capacitor, wanted, process), spec.sample_rate)
        except TooSlow:
            break
        if _unit_for_top_plate_f(larger, budget, process) / wanted > needed / farads:
            break
        plan = larger
    return plan


def _holding(plan: SarPlan, sizer: Sizer) -> SarPlan:
    """Enlarge the unit of a clocked converter whose sample leaks a little too much."""
    spec, process = sizer.spec, sizer.process
    excess = _droop_lsb(plan, sizer.budget, process) / DROOP_LSB
    if spec.kind != "sar" or plan.features.self_timed or not 1 < excess <= _MOST_DROOP_MENDED:
        return plan
    wanted = min(plan.unit.capacitance(process) * excess * _GROWTH_STEP, units.largest_unit_f(plan.dac))
    try:
        return sizer.plan(units.draw_unit(spec.dac.capacitor, wanted, process), spec.sample_rate)
    except TooSlow:
        return plan


def _notes(plan: SarPlan, sizer: Sizer) -> list[str]:
    spec, dac, budget, process = sizer.spec, sizer.dac, sizer.budget, sizer.process
    needs = units.needed_unit_f(spec, dac, budget, process)
    needs["the devices' load on the top plates"] = _unit_for_top_plate_f(plan, budget, process)
    of_array = units.unit_notes(spec, dac, plan.unit, needs, process)
    of_comparator = comparator_notes(figures_of(plan.comparator, dac, spec.supply, process), budget)
    if spec.kind != "sar":
        return of_comparator if spec.kind == "comparator" else of_array
    notes = [*of_array, *of_comparator, *_check_droop(plan, spec, budget, process)]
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


def _droop_lsb(plan: SarPlan, budget: Budget, process: Process) -> float:
    purged_a = 0.0
    for bridge in plan.dac.bridges:
        purge = purge_switch(bridge.rest, process)
        off_a = width_um(purge.size) * float(fet_table(purge.fet, plan.supply_v, process)["off_a_per_um"])
        purged_a = max(purged_a, off_a / bridge.ratio)
    return (plan.top_plate(process).leak_a + purged_a) * plan.hold_s / plan.array_f(process) / budget.lsb_v


def _check_droop(plan: SarPlan, spec: Spec, budget: Budget, process: Process) -> list[str]:
    """Leakage is known only roughly, so a rate at which it matters is refused, and heat is noted."""
    plate, droop = plan.top_plate(process), _droop_lsb(plan, budget, process)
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
    """Three digits, rounded towards the side that works."""
    step = 10.0 ** (math.floor(math.log10(rate_hz)) - 2)
    rate_hz = step * (math.ceil(rate_hz / step) if upwards else math.floor(rate_hz / step))
    scale, prefix = next(
        pair for pair in ((1e6, "M"), (1e3, "k"), (1.0, "")) if rate_hz >= pair[0] or not pair[1]
    )
    return f"{rate_hz / scale:.3g} {prefix}S/s"
