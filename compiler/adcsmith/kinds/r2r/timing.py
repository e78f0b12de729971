"""Whether the R-2R converter settles, ends in time and stays straight, under each condition."""

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import SIDES
from adcsmith.core.checks import Finding
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.r2r.predict import ladder_linearity, nominal_ladder
from adcsmith.kinds.r2r.settling import time_constant_s
from adcsmith.kinds.r2r.sizing import CLOCKS, PLATE_WIRE_F, SAMPLING_UNITS, SETTLED_LSB, LadderPlan
from adcsmith.logic.figures import LogicFigures
from adcsmith.model.timing import HOLD_GATES, SETUP_GATES, Margins, Timing
from adcsmith.sizing.corners import PROCESS_CORNERS, Condition, Scaling, extremes
from adcsmith.spec import Spec
from adcsmith_cells.circuits.ladder import DIVIDER_FINGERS

_BEND_LSB = 0.5  # that a corner's switches may add to the typical DNL


def extracted_time_constant_s(plan: LadderPlan, parasitics: Parasitics) -> float:
    """Of the slower ladder."""

    def of(side: str) -> float:
        plate, tops = f"plate_{side}", [f"{name}_{side}" for name in plan.slices]
        floating_f = sum(
            parasitics.between(plate, t) ** 2 / (parasitics.total(t) + plan.gate_f) for t in tops
        )
        load_f = parasitics.total(plate) - floating_f + parasitics.total(f"dac_{side}") + PLATE_WIRE_F
        return time_constant_s(
            plan.ladder, load_f, plan.process, lambda net: parasitics.total(f"ladder_{side}/{net}")
        )

    return max(map(of, SIDES))


def ladder_timing(spec: Spec, plan: LadderPlan, logic: LogicFigures, parasitics: Parasitics) -> Timing:
    ladder_s = extracted_time_constant_s(plan, parasitics)
    typical_lsb = np.abs(ladder_linearity(nominal_ladder(plan, parasitics)).dnl_lsb).max()
    pad_ohm, pad_f = parasitics.pads.get("vinp", (0.0, 0.0))
    pad_s = pad_ohm * (pad_f + parasitics.total("plate_p")) * np.log(2**plan.resolution / SETTLED_LSB)

    def margins(condition: Condition) -> Margins:
        scale = Scaling(plan.process, plan.supply_v, condition)
        needs_s, (flush_s, settle_s) = plan.needs_s(scale, ladder_s), plan.waits_s(scale)
        logic_s, gate_s = logic.half_clock_s * scale.gates, plan.gate_s(scale)
        periods = {
            "the self-timed loop": (plan.converting_s(scale) + logic_s) / (CLOCKS - 1),
            "sampling": plan.sampling_s(scale) + logic_s + pad_s,
        }
        waits_s = {"flush": flush_s, "amplifier": settle_s, "settling": flush_s + settle_s}
        slacks = {name: float(wait_s.min()) - needs_s[name] for name, wait_s in waits_s.items()}
        slacks |= {
            "hold": logic.hold_s * scale.gates - HOLD_GATES * gate_s,
            "setup": logic.setup_s * scale.gates - SETUP_GATES * gate_s,
        }
        bend_lsb = np.abs(ladder_linearity(nominal_ladder(plan, parasitics, condition)).dnl_lsb).max()
        message = f"the ladder's switches give a DNL of {bend_lsb:.2f} LSB ({condition.name(plan.supply_v)})"
        return Margins(
            condition,
            plan.supply_v * condition.supply_share,
            plan.clock_hz,
            periods,
            slacks,
            _droop_lsb(plan, scale),
            (Finding("switches", message),) * bool(bend_lsb > typical_lsb + _BEND_LSB),
        )

    nominal = [margins(Condition(corner)) for corner in PROCESS_CORNERS]
    return Timing(nominal, [margins(each) for each in extremes(spec.corners)], spec.sample_rate)


def _droop_lsb(plan: LadderPlan, scale: Scaling) -> float:
    """In the first step, which alone takes a top plate near ground, and the dividers to a reference."""
    sample_f = SAMPLING_UNITS * plan.unit.capacitance(plan.process)
    droop_v = (
        scale.at("ladder_switch:regular", "n_off_a") / 2 * plan.converting_s(scale) / plan.steps / sample_f
    )
    if plan.bits_per_step == 2:
        flush_s, settle_s = plan.waits_s(scale).max(axis=1)
        sharing_a, priming_a = (
            sum(scale.at(f"ladder_switch:{name}", f"{kind}_off_a") for kind in "np")
            for name in (plan.ladder.switches, "regular")
        )
        leaked_c = DIVIDER_FINGERS * sharing_a * flush_s + priming_a * (flush_s + settle_s)
        droop_v += leaked_c / sum(map(plan.farads, plan.divider)) / SAMPLING_UNITS
    return float(droop_v * 2**plan.resolution / (2 * plan.supply_v))
