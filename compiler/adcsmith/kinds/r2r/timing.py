"""Whether the R-2R converter settles, ends in time and stays linear at one corner."""

import numpy as np

from adcsmith.core.block import Extracted
from adcsmith.core.checks import Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.kinds.r2r.controller import LadderController
from adcsmith.kinds.r2r.ladder import SETTLED_LSB
from adcsmith.kinds.r2r.predict import expected_parasitics, ladder_linearity, nominal_ladder
from adcsmith.kinds.r2r.sizing import CLOCKS, SAMPLING_UNITS, LadderPlan
from adcsmith.model.timing import HOLD_GATES, SETUP_GATES, Period, Race, TimingResult, timing_result
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.ladder import DIVIDER_FINGERS

_ADDED_DNL_LSB = 0.5  # what a corner's switches may add to the typical DNL


def ladder_timing(
    plan: LadderPlan, controller: LadderController, corner: Corner, layout: Extracted | None
) -> TimingResult:
    parasitics = layout.parasitics if layout else expected_parasitics(plan)
    scale, logic = Scaling(plan.process, plan.supply_v, corner), controller.evaluate(corner, layout)
    pad_ohm, pad_f = parasitics.pads.get("vinp", (0.0, 0.0))
    pad_s = pad_ohm * (pad_f + parasitics.total("plate_p")) * np.log(2**plan.resolution / SETTLED_LSB)
    periods = [
        Period("the self-timed loop", "dac", (plan.converting_s(scale) + logic["settling_s"]) / (CLOCKS - 1)),
        Period("sampling", "sampler", plan.sampling_s(scale) + logic["settling_s"] + pad_s),
    ]
    needs_s, (flush_s, settle_s), gate_s = (
        plan.needs_s(scale, layout),
        plan.waits_s(scale),
        plan.gate_s(scale),
    )
    waits_s = {"flush": flush_s, "amplifier": settle_s, "settling": flush_s + settle_s}
    races = [Race(name, "timer", float(wait_s.min()) - needs_s[name]) for name, wait_s in waits_s.items()]
    races += [
        Race("hold", "logic", logic["hold_s"] - HOLD_GATES * gate_s),
        Race("setup", "logic", logic["setup_s"] - SETUP_GATES * gate_s),
    ]
    typical_lsb, dnl_lsb = (
        float(np.abs(ladder_linearity(nominal_ladder(plan, parasitics, each)).dnl_lsb).max())
        for each in (TYPICAL, corner)
    )
    faults = []
    if dnl_lsb > (limit := typical_lsb + _ADDED_DNL_LSB):
        message = f"the ladder's switches give a DNL of {dnl_lsb:.2f} LSB ({corner.name(plan.supply_v)})"
        faults.append(Finding("switches", message, block="dac", value=dnl_lsb, limit=limit, corner=corner))
    rates_hz = (plan.clock_hz, plan.clock_hz / CLOCKS)
    return timing_result(corner, plan.supply_v, rates_hz, periods, races, _droop_lsb(plan, scale), faults)


def _droop_lsb(plan: LadderPlan, scale: Scaling) -> float:
    """The droop in the first step.

    Only that step takes a top plate near ground, and the dividers to a reference.
    """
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
