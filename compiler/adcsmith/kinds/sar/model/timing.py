"""A SAR converter's timing at one corner, from that of its blocks."""

from dataclasses import dataclass

from adcsmith.blocks.cdac.common_mode import top_shifts_v
from adcsmith.blocks.sar_logic.controller import SarController
from adcsmith.core.block import Extracted, parasitics_of
from adcsmith.core.checks import Finding
from adcsmith.core.corner import Corner
from adcsmith.core.surroundings import Surroundings
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.sampling import droop_lsb, longest_sample_s, tracking_s
from adcsmith.model.timing import RUN_DOWN_RULE, Period, Race, TimingResult, timing_result


@dataclass(frozen=True)
class SarTiming:
    """The timing `result`, and the times that the blocks get.

    A plate has `settle_s`, each decision `decide_s`, and a sample is held for `hold_s`.
    `tracking_margin_s` is what sampling leaves, and the clock may be high for any of `duty_cycles`.
    """

    result: TimingResult
    period_s: float
    settle_s: float
    decide_s: float
    hold_s: float
    tracking_margin_s: float
    duty_cycles: tuple[float, float]


def sar_timing(
    plan: SarPlan,
    controller: SarController,
    corner: Corner,
    surroundings: Surroundings,
    layout: Extracted | None,
) -> SarTiming:
    dac, parasitics = plan.dac, layout.parasitics if layout else plan.cdac.expected_parasitics()
    logic, settling_s = controller.evaluate(corner, layout), plan.cdac.evaluate(corner, layout)["settling_s"]
    deciding_s = plan.comparator.longest_delay_s(
        corner, top_shifts_v(dac, surroundings), parasitics_of(layout), "comparator/"
    )
    clock_hz = plan.clock_hz * (plan.clock.evaluate(corner, layout)["frequency_share"] if plan.clock else 1)
    period_s, high = 1 / clock_hz, surroundings.duty_cycle
    # The plates may take a whole clock to return from the last conversion.
    sampling_s = tracking_s(plan, corner, parasitics, surroundings.source_ohm) + logic["clearing_s"]

    high_s = low_s = logic["period_s"] / 2
    periods = [Period("the logic", "logic", high_s / min(high, 1 - high))]
    races = [Race("hold", "logic", logic["hold_margin_s"]), Race("setup", "logic", logic["setup_margin_s"])]
    sampling_clocks = plan.features.tracking_clocks(dac.samples_on_bottom, high)
    on_s = sampling_clocks * period_s
    if plan.features.self_timed:
        hold_s, clocks = logic["converting_s"] + dac.steps * deciding_s, plan.deciding_clocks
        settle_s, decide_s = logic["wait_s"], (clocks * period_s - logic["converting_s"]) / dac.steps
        periods.append(Period("the self-timed loop", "comparator", hold_s / clocks))
        races.append(Race("settling", "dac", settle_s - settling_s))
    else:
        hold_s, on_s = (dac.steps + dac.samples_on_bottom / 2) * period_s, 2 * period_s
        settle_s, decide_s = high * period_s - logic["control_s"], (1 - high) * period_s - logic["decide_s"]
        for_dac_s, for_comparator_s = logic["control_s"] + settling_s, logic["decide_s"] + deciding_s
        high_s, low_s = max(high_s, for_dac_s), max(low_s, for_comparator_s)
        periods += [
            Period("the DAC", "dac", for_dac_s / high),
            Period("the comparator", "comparator", for_comparator_s / (1 - high)),
        ]
    periods.append(Period("sampling", "sampler", sampling_s / sampling_clocks))
    droop = droop_lsb(plan, corner, surroundings, parasitics, hold_s)
    rates_hz = (clock_hz, plan.clock_hz / plan.clocks_per_conversion)
    return SarTiming(
        result=timing_result(
            corner, plan.supply_v, rates_hz, periods, races, droop, _run_down(plan, corner, on_s)
        ),
        period_s=period_s,
        settle_s=max(settle_s, 0.0),
        decide_s=decide_s,
        hold_s=hold_s,
        tracking_margin_s=sampling_clocks * period_s - sampling_s,
        duty_cycles=(high_s / period_s, 1 - low_s / period_s),
    )


def _run_down(plan: SarPlan, corner: Corner, on_s: float) -> list[Finding]:
    """A bootstrap that runs down turns its switch off early, at a time that depends on the input."""
    lasts_s = longest_sample_s(plan, corner)
    if on_s <= lasts_s:
        return []
    message = (
        f"a bootstrap lasts {lasts_s * 1e6:.3g} µs of the {on_s * 1e6:.3g} µs that it samples for "
        f"({corner.name(plan.supply_v)})"
    )
    return [Finding(RUN_DOWN_RULE, message, block="sampler", value=on_s, limit=lasts_s, corner=corner)]
