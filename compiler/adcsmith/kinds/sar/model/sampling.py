"""How a SAR converter's samplers track the input, and how its top plates hold it."""

import math

import numpy as np

from adcsmith.blocks.cdac.common_mode import common_modes, top_shifts_v
from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.blocks.sampler.role import SETTLED_LSB
from adcsmith.core.corner import Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.surroundings import Surroundings
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.model.prediction import Floats
from adcsmith.sizing.fets import width_um
from adcsmith.sizing.scaling import Scaling

_HEAD_START = 0.25  # assumed: the share of a conversion for which one plate is well below the other
_MOST_EXPONENT = 100.0


def tracking_taus_s(plan: SarPlan, corner: Corner, parasitics: Parasitics, source_ohm: float = 0.0) -> Floats:
    """The time constant from the source to the sample, at each tabulated input level."""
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
    scale = Scaling(plan.cdac.process, plan.supply_v, corner)
    wire_ohm = parasitics.ohms_of("vinp", "top_p") * scale.wires
    return np.asarray(
        scale.capacitors * (taus + wire_ohm * passed_f + (pad_ohm + source_ohm) * (pad_f + passed_f))
    )


def tracking_s(plan: SarPlan, corner: Corner, parasitics: Parasitics, source_ohm: float = 0.0) -> float:
    """The time for the samplers to turn on and settle a full step."""
    settling_s = float(tracking_taus_s(plan, corner, parasitics, source_ohm).max()) * math.log(
        2**plan.dac.resolution / SETTLED_LSB
    )
    return plan.sampler.evaluate(corner, None)["rise_s"] + settling_s


def droop_per_s(plan: SarPlan, corner: Corner, parasitics: Parasitics) -> float:
    """The share of the supply that a top plate may lose in a second."""
    amperes = plan.sampler.evaluate(corner, None)["leak_a"] + plan.cdac.leak_a(corner)
    return amperes / _least_top_f(plan, corner, parasitics) / (plan.supply_v * corner.supply_share)


def droop_lsb(
    plan: SarPlan, corner: Corner, surroundings: Surroundings, parasitics: Parasitics, hold_s: float
) -> float:
    """The most that a sample may lose while it is held: to the switch's leakage, and below ground."""
    dac, supply_v = plan.dac, plan.supply_v * corner.supply_share
    share = droop_per_s(plan, corner, parasitics) * hold_s
    share += _undershoot_loss_v(plan, corner, surroundings, parasitics, hold_s) / supply_v
    return float(share * 2**dac.resolution / (1 + dac.differential))


def _undershoot_loss_v(
    plan: SarPlan, corner: Corner, surroundings: Surroundings, parasitics: Parasitics, hold_s: float
) -> float:
    """The error when a low common mode takes the top plates below ground, where their switches turn on.

    The gate and the body are both at ground, so the current grows e-fold per thermal voltage, and the charge
    that it brings turns it off again. Both plates end equally low, so only one's head start counts.
    """
    dac, supply_v, top_f = (
        plan.dac,
        plan.supply_v * corner.supply_share,
        _least_top_f(plan, corner, parasitics),
    )
    gain = plan.cdac.capacitance_f / (parasitics.total("top_p") + plan.top_plate.capacitance_f)
    first, lowest = common_modes(dac)[0], min(common_modes(dac))
    below_v = -((first + min(gain, 1.0) * (lowest - first)) * supply_v + top_shifts_v(dac, surroundings)[0])
    if below_v <= 0:
        return 0.0
    thermal_v = corner.thermal_v
    at_ground = plan.sampler.evaluate(corner, None)["leak_a"] * _HEAD_START * hold_s / (top_f * thermal_v)
    return float(thermal_v * np.log1p(at_ground * np.expm1(min(below_v / thermal_v, _MOST_EXPONENT))))


def _least_top_f(plan: SarPlan, corner: Corner, parasitics: Parasitics) -> float:
    return parasitics.total("top_p") * (2 - Scaling(plan.cdac.process, plan.supply_v, corner).capacitors)
