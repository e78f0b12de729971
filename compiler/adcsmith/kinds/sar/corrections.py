"""The corrections of a SAR converter that concern several blocks at once, or need its whole model."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np

from adcsmith.blocks.cdac.schemes import msb_choices
from adcsmith.blocks.cdac.unit import largest_unit_f
from adcsmith.blocks.sar_logic.controller import SarLogicKnobs
from adcsmith.core.block import Correction, Extracted, Feedback
from adcsmith.core.goals import Target
from adcsmith.design.adc_rows import ACCURACY_GOALS, ENOB_GOAL, GAIN_ERROR_GOAL, YIELD_GOAL
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.kinds.sar.model.trim import best_trim
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.reach import reaches
from adcsmith.kinds.sar.spec import Spec
from adcsmith_cells.circuits.capacitor_array import largest_trim_f

# An INL from parasitics that is too small for another round, and within the extraction's own error.
_NEGLIGIBLE_LSB = 0.15
_WORTHWHILE = 0.75  # the most of the error that a trim may leave
_SPEED_STEPS = (1.6, 3, 10, 1.2)
_PARTS = {"dac": "switches", "comparator": "comparator", "sampler": "samplers"}
_DROOP_MARGIN = 1.2
_ACCURACY, _COST = tuple(goal.name for goal in ACCURACY_GOALS), ("area", "power")

Corrections = Iterator[Correction[SarKnobs]]


def speed_up(knobs: SarKnobs, logic: Correction[SarLogicKnobs], feedback: Feedback) -> Corrections:
    """The `logic`'s correction, with quicker sizes for each block that a finding calls too slow.

    A DAC that outlasts the delay line gets quicker switches only if a longer line does not fit the rate.
    """
    findings = feedback.findings("timing", "corners")
    slow = _PARTS.keys() & {each.block or "" for each in findings if each.rule == "period"}
    # Once the drivers know the wires, new drivers alone would only shuffle the placement.
    is_news = not knobs.logic.long_wires_f or logic.proposal.extra_delay_cells > knobs.logic.extra_delay_cells
    corrected = [Correction(replace(knobs, logic=logic.proposal), logic.change)] * is_news
    if not slow:
        yield from corrected
    if any(each.rule == "settling" for each in findings):
        slow.add("dac")
    redriven = replace(knobs, logic=replace(knobs.logic, long_wires_f=logic.proposal.long_wires_f))
    for factor in _SPEED_STEPS if slow else ():
        own = {block: getattr(knobs, block) for block in sorted(slow)}
        quicker = {
            block: replace(each, speed_factor=each.speed_factor * factor) for block, each in own.items()
        }
        yield Correction(
            replace(redriven, **quicker), f"quicker {' and '.join(_PARTS[each] for each in own)}"
        )
    yield from corrected


def hold(knobs: SarKnobs, feedback: Feedback) -> Corrections:
    """Size again against leakage, with a margin for the droop that the layout added."""
    droops = (each for each in feedback.findings("corners") if each.rule == "droop")
    if excess := max((each.value / each.limit for each in droops if each.value and each.limit), default=0.0):
        sampler = replace(knobs.sampler, droop_scale=knobs.sampler.droop_scale * excess * _DROOP_MARGIN)
        untrimmed = replace(knobs.dac, trims_f={})
        yield Correction(
            replace(knobs, sampler=sampler, dac=untrimmed), "a better hold on its sample when hot"
        )


def trim(
    spec: Spec, plan: SarPlan, knobs: SarKnobs, nonlinearity_lsb: float, layout: Extracted
) -> Corrections:
    """Change the bridge, and trim single capacitors, against the nonlinearity that the layout added."""
    cdac, targets, drawn_f = plan.cdac, spec.targets, knobs.dac.trims_f
    allowed_lsb = min(_NEGLIGIBLE_LSB, (targets.inl or 1) / 2, (targets.dnl or 1) / 2)
    if nonlinearity_lsb <= allowed_lsb:
        return
    converter = nominal_converter(plan, cdac.process, layout.parasitics)
    # Trimmed units break an array's regularity, so the bridge alone is tried first.
    best = best_trim(converter, drawn_f, 0.0)
    if best.peak_lsb > allowed_lsb:
        whole = best_trim(converter, drawn_f, largest_trim_f(cdac.unit, cdac.process))
        best = whole if whole.remaining < _WORTHWHILE * best.remaining else best
    if best.remaining > _WORTHWHILE:
        return
    parts = [f"the bridge by {best.bridge_f * 1e15:+.3f} fF"] * bool(best.bridge_f)
    parts += [f"{len(best.plates_f)} of the capacitors"] * (best.plates_f != drawn_f)
    scale = knobs.dac.bridge_scale * (1 + best.bridge_f / cdac.bridge_f) if cdac.bridge_f else 1.0
    trimmed = replace(knobs.dac, bridge_scale=scale, trims_f=best.plates_f)
    yield Correction(replace(knobs, dac=trimmed), f"trimmed {' and '.join(parts)}")


def narrow(spec: Spec, knobs: SarKnobs, causes: Collection[str]) -> Corrections:
    """Give up corners that the spec does not require, for the targets or checks that `causes` names."""
    # In a front end, the amplifier's targets are among them.
    causes = [name for name in causes if name in (*_ACCURACY, *_COST, "codes", "timing")]
    nominal = len(reaches(spec)) - 1
    if spec.corners.required is None and knobs.reach < nominal and causes:
        change = f"sized for the nominal supply at 27 °C, for {' and '.join(causes)}"
        yield Correction(SarKnobs(shape=knobs.shape, reach=nominal), change)


def missed_anywhere(feedback: Feedback) -> dict[str, Target]:
    """The missed targets, each at its worst corner."""
    goals, missed = {goal.name: goal for goal in ACCURACY_GOALS}, dict(feedback.missed)
    at_corners = [
        Target(goals[each.rule], each.limit, each.value)
        for each in feedback.findings("corners")
        if each.rule in goals and each.limit
    ]
    return missed | {each.goal.name: each for each in sorted(at_corners, key=lambda each: each.distance)}


def resize(spec: Spec, plan: SarPlan, knobs: SarKnobs, missed: Mapping[str, Target]) -> Corrections:
    """Resize for missed accuracy or cost targets. These conflict, so nothing helps once both are missed."""
    accuracy, cost = ([name for name in names if name in missed] for names in (_ACCURACY, _COST))
    if bool(accuracy) == bool(cost):
        return
    if cost:
        share = min(missed[name].wanted / (missed[name].got or math.inf) for name in cost)
        factor = float(np.clip(share**2, 0.4, 0.9))
    else:
        factor = float(np.clip(max(_growth(missed[name], spec.resolution) for name in accuracy), 1.25, 4.0))
    # The comparator is small beside the arrays, and a larger one distorts the top plates' charge more.
    noise_scale = knobs.comparator.noise_scale / (
        1 if missed.keys() <= {"area", "inl", "gain_error"} else factor**0.5
    )
    dac = knobs.dac if missed.keys() == {"offset"} else knobs.dac.scaled(factor)
    resized = replace(knobs, dac=dac, comparator=replace(knobs.comparator, noise_scale=noise_scale))
    why, msb_bits = f"for {' and '.join(accuracy + cost)}", plan.cdac.msb_bits + 1
    options = [Correction(resized, f"{'larger' if accuracy else 'smaller'} sizes, {why}")]
    may_move = plan.dac.bridges and spec.dac.msb_bits == "auto"
    if accuracy and may_move and msb_bits in msb_choices(spec.switching, spec.resolution, spec.dac.topology):
        moved = replace(knobs, dac=replace(knobs.dac, msb_bits=msb_bits, bridge_scale=1.0, trims_f={}))
        cannot_grow = spec.dac.unit != "auto" or plan.cdac.unit_f * 1.25 > largest_unit_f(plan.dac)
        options.insert(0 if cannot_grow else 1, Correction(moved, f"one more bit ahead of the bridge, {why}"))
    yield from options


def _growth(target: Target, resolution: int) -> float:
    """The factor by which the random errors' power must fall to meet a target."""
    if target.goal is YIELD_GOAL or target.got is None:
        return 1.6
    if target.goal is GAIN_ERROR_GOAL:
        return float(1.1 * target.got / target.wanted)
    if target.goal is not ENOB_GOAL:
        return float(1.1 * (target.got / target.wanted) ** 2)
    allowed, found = (4 ** (resolution - bits) - 1 for bits in (target.wanted, target.got))
    return float(1.1 * found / max(allowed, 1e-3))
