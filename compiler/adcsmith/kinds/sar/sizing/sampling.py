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

_TRIED_INPUTS, _MOST_EXPONENT = 4001, 100.0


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
    pin, inner = next(iter(plan.inputs("p").items()))
    pad_ohm, pad_f = parasitics.pads.get(pin, (0.0, 0.0))
    scale = Scaling(plan.cdac.process, plan.supply_v, corner)
    wire_ohm = parasitics.ohms_of(*dict.fromkeys((pin, inner, "vinp", "top_p"))) * scale.wires
    input_f = passed_f + clamped_f(plan, parasitics)
    taus = taus + wire_ohm * passed_f + plan.protection.ohms_at(corner) * input_f
    return np.asarray(scale.capacitors * (taus + (pad_ohm + source_ohm) * (pad_f + input_f)))


def clamped_f(plan: SarPlan, parasitics: Parasitics) -> float:
    """The capacitance behind an input's ESD resistor while nothing samples: the clamps and their wire."""
    _, inner = next(iter(plan.inputs("p").items()))
    return plan.protection.clamps_f + parasitics.total(inner) if plan.protection else 0.0


def tracking_s(plan: SarPlan, corner: Corner, parasitics: Parasitics, source_ohm: float = 0.0) -> float:
    """The time for the samplers to turn on and settle a full step."""
    settling_s = float(tracking_taus_s(plan, corner, parasitics, source_ohm).max()) * math.log(
        2**plan.dac.resolution / SETTLED_LSB
    )
    return plan.sampler.evaluate(corner, None)["rise_s"] + settling_s


def longest_sample_s(plan: SarPlan, corner: Corner) -> float:
    """The time for which every bootstrap keeps its switches on."""
    times_s = [each.longest_sample_s(corner) for each in (plan.sampler, plan.channel_switch) if each]
    if driver := plan.cdac.input_driver:
        times_s.append(driver.longest_sample_s(corner, plan.cdac.boosted_um))
    return min(times_s)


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
    """The worst error when a low common mode takes the top plates below ground, where their switches turn on.

    Gate and body are both at ground, so the current grows exponentially, and the charge that it
    brings turns it off again. A plain binary search is followed for inputs between the rails.
    """
    dac, supply_v, fits = plan.dac, plan.supply_v * corner.supply_share, plan.cdac.process.fits
    e_fold_v = fits.source_slope * corner.thermal_v
    gain = min(plan.cdac.capacitance_f / (parasitics.total("top_p") + plan.top_plate.capacitance_f), 1.0)
    modes = np.array(common_modes(dac))
    means_v = (modes[0] + gain * (modes - modes[0])) * supply_v + top_shifts_v(dac, surroundings)[0]
    if means_v.min() >= 0:
        return 0.0
    step_c = fits.low_drain_leak * plan.sampler.evaluate(corner, None)["leak_a"] * hold_s / dac.steps
    at_ground = step_c / (_least_top_f(plan, corner, parasitics) * e_fold_v)
    left_v = np.linspace(0, min(2 * means_v[0], gain * supply_v), _TRIED_INPUTS)
    lifts_v, sides = np.zeros((2, _TRIED_INPUTS)), np.array([[0.5], [-0.5]])
    for step, mean_v in enumerate(means_v):
        below = np.clip(-(mean_v + sides * left_v + lifts_v) / e_fold_v, 0, _MOST_EXPONENT)
        lifts_v += e_fold_v * np.log1p(at_ground * np.expm1(below))
        moved_v = gain * supply_v / 2 ** (step + 1)
        left_v = left_v - np.where(left_v + lifts_v[0] - lifts_v[1] >= 0, moved_v, -moved_v)
    return float(max(np.abs(left_v).max() - moved_v, 0.0) / gain)


def _least_top_f(plan: SarPlan, corner: Corner, parasitics: Parasitics) -> float:
    return parasitics.total("top_p") * (2 - Scaling(plan.cdac.process, plan.supply_v, corner).capacitors)
