"""The `stress` check: the settled voltages between the transistors' terminals, against their rating."""

from dataclasses import replace

from adcsmith.blocks.cdac.common_mode import common_modes
from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.core.checks import Check, Finding
from adcsmith.kinds.sar.sizing.plan import SarPlan

_ROUNDING = 1.002  # of a simulated voltage that settles on a rail


def stress_check(plan: SarPlan, highest_supply_v: float) -> Check:
    """Only the bootstraps and the top plates can pass the supply; all else stays between the rails.

    A supply that is itself above the rating is left out of the operating range, and so does not count here.
    """
    rated_v = plan.cdac.process.analog.supplies_v[-1]
    supply_v = min(highest_supply_v, rated_v)
    driven_v = max(float(each.table["stress_v"]) for each in plan.samplers) / plan.supply_v * supply_v
    peaks = [("sampler", "The sampler's gate drive reaches", driven_v)]
    if plan.dac.top_rest is Rail.HIGH:
        # Past the first decision, a top plate is at most a quarter of the supply from the common mode.
        peaks.append(
            ("dac", "This scheme lifts a top plate to", (max(common_modes(plan.dac)) + 0.25) * supply_v)
        )
    findings = [
        Finding(
            "stress",
            f"{what} {volts:.3g} V, above the {rated_v:g} V that the transistors are rated for, so it cannot "
            "be taped out.",
            block=block,
            value=volts,
            limit=rated_v,
        )
        for block, what, volts in peaks
        if volts > rated_v * _ROUNDING
    ]
    if findings:
        return replace(Check.of(findings), advisory=True)
    return Check("pass", f"at most {max(volts for *_, volts in peaks):.3g} V, of {rated_v:g} V")
