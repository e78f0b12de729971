"""A SAR converter's timing at one corner, from that of its blocks."""

from adcsmith.blocks.sar_logic.controller import SarController
from adcsmith.core.block import Extracted
from adcsmith.core.corner import Corner
from adcsmith.kinds.sar.model.sampling import droop_per_s, tracking_s
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.model.timing import Period, Race, TimingResult, timing_result


def sar_timing(
    plan: SarPlan, controller: SarController, corner: Corner, layout: Extracted | None
) -> TimingResult:
    dac, parasitics = plan.dac, layout.parasitics if layout else plan.cdac.expected_parasitics()
    logic, settling_s = controller.evaluate(corner, layout), plan.cdac.evaluate(corner, layout)["settling_s"]
    deciding_s = plan.comparator.evaluate(corner, layout)["delay_s"]
    clock_hz = plan.clock_hz * (plan.clock.evaluate(corner, layout)["frequency_share"] if plan.clock else 1)
    # The plates may take a whole clock to return from the last conversion.
    sampling_s = tracking_s(plan, corner, parasitics) + logic["clearing_s"]

    periods = [Period("the logic", "logic", logic["period_s"])]
    races = [Race("hold", "logic", logic["hold_margin_s"]), Race("setup", "logic", logic["setup_margin_s"])]
    if plan.features.self_timed:
        hold_s = logic["converting_s"] + dac.steps * deciding_s
        periods += [
            Period("the self-timed loop", "comparator", hold_s),
            Period("sampling", "sampler", sampling_s),
        ]
        races.append(Race("settling", "dac", logic["wait_s"] - settling_s))
    else:
        hold_s = (dac.steps + dac.samples_on_bottom / 2) / clock_hz
        periods += [
            Period("the DAC", "dac", 2 * (logic["control_s"] + settling_s)),
            Period("the comparator", "comparator", 2 * (logic["decide_s"] + deciding_s)),
            Period("sampling", "sampler", sampling_s / (1.5 if dac.samples_on_bottom else 2)),
        ]
    droop_lsb = droop_per_s(plan, corner, parasitics) * hold_s * 2**dac.resolution / (1 + dac.differential)
    rates_hz = (clock_hz, plan.clock_hz / plan.clocks_per_conversion)
    return timing_result(corner, plan.supply_v, rates_hz, periods, races, droop_lsb)
