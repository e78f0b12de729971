"""How a SAR converter's samplers track the input, and how its top plates hold it."""

import math

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.blocks.sampler.role import SETTLED_LSB
from adcsmith.core.corner import Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.model.prediction import Floats
from adcsmith.sizing.fets import width_um
from adcsmith.sizing.scaling import Scaling


def tracking_taus_s(plan: SarPlan, corner: Corner, parasitics: Parasitics) -> Floats:
    """The time constant from the pin to the sample, at each tabulated input level."""
    top_f, sampler_ohm = parasitics.total("top_p"), plan.sampler.resistances_ohm(corner)
    passed_f, taus = top_f, sampler_ohm * top_f
    if driver := plan.cdac.input_driver:
        inputs = [s for s in plan.cdac.switches["p"] if s.source == Rail.INPUT and s.control == "boost"]
        passed_f = sum(parasitics.total(switch.plate) for switch in inputs)
        f_per_um = max(parasitics.total(switch.plate) / width_um(switch.size) for switch in inputs)
        # The top plates' switch passes one level only.
        level = -1 if plan.dac.top_rest is Rail.HIGH else len(sampler_ohm) // 2
        taus = (
            driver.resistances_ohm(corner) * width_um(driver.switch) * f_per_um + sampler_ohm[level] * top_f
        )
    if plan.channel_switch:
        taus = taus + plan.channel_switch.resistances_ohm(corner) * passed_f
    pad_ohm, pad_f = parasitics.pads.get("vinp0" if plan.channel_switch else "vinp", (0.0, 0.0))
    wire_ohm = parasitics.ohms_of("vinp", "top_p") * Scaling(plan.cdac.process, plan.supply_v, corner).wires
    return np.asarray(taus + wire_ohm * passed_f + pad_ohm * (pad_f + passed_f))


def tracking_s(plan: SarPlan, corner: Corner, parasitics: Parasitics) -> float:
    """The time for the samplers to turn on and settle a full step."""
    settling_s = float(tracking_taus_s(plan, corner, parasitics).max()) * math.log(
        2**plan.dac.resolution / SETTLED_LSB
    )
    return plan.sampler.evaluate(corner, None)["rise_s"] + settling_s


def droop_per_s(plan: SarPlan, corner: Corner, parasitics: Parasitics) -> float:
    """The share of the supply that a top plate may lose in a second."""
    amperes = plan.sampler.evaluate(corner, None)["leak_a"] + plan.cdac.leak_a(corner)
    return amperes / parasitics.total("top_p") / plan.supply_v
