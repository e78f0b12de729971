"""Sizing the biopotential amplifier, and its figures from the tables."""

import math
from dataclasses import dataclass

import numpy as np

from adcsmith.blocks.amplifier.coupled import (
    MIRROR,
    NOISE_FROM_HZ,
    RESISTOR,
    SWING,
    band_figures,
    pseudo_ohm,
    tune_a_for,
)
from adcsmith.blocks.amplifier.duty import Duty
from adcsmith.blocks.amplifier.estimate import HERTZ
from adcsmith.blocks.amplifier.role import Amplifier, size_amplifier
from adcsmith.core.corner import BOLTZMANN, ROOM_KELVIN
from adcsmith.kinds.front_end.spec import FRONT_END_GAINS_DB, FrontEndSpec
from adcsmith.model.response import Response, decibels
from adcsmith.sizing.plates import mim_plates
from adcsmith_cells.circuits.front_end import ChainSize, stage_gain
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process.model import Process

WIDEST_CODE = 7
_KT = BOLTZMANN * ROOM_KELVIN
_FEEDBACK_F, _UNIT_F, _WIRE_F = 100e-15, 200e-15, 0.3e-12
# Strays across the feedback, and the amplifiers' finite gain, take about this much.
_GAIN_ALLOWANCE, _NOISE_ALLOWANCE = 1.04, 1.2
_INPUT_STRAY = 0.12
_PLAIN_NOISE_V, _MOST_GROWTH = 6e-6, 2.4
_NOISE_OVER_KT = 4.0
# A large, weakly inverted pair over long, strongly inverted loads.
_QUIET_START = {
    "input_length": 2,
    "input_level": 7,
    "load_length": 6,
    "load_level": 1,
    "depth": 3,
    "quiet": 1,
    "pair": 1,
    "output": 0,
    "push_length": 3,
    "push_level": 2,
    "source_level": 2,
    "excess": 0,
}


@dataclass(frozen=True)
class ChainKnobs:
    """The amplifier chain's knobs: how much more gain to draw and less noise to aim for, as logarithms."""

    gain_trim: float = 0.0
    noise_margin: float = 0.0


@dataclass(frozen=True, eq=False)
class ChainPlan:
    size: ChainSize
    first: Amplifier
    second: Amplifier
    bias_a: float
    tune_a: float
    preamplifier_gain: float


def plan_chain(spec: FrontEndSpec, load_f: float, process: Process, knobs: ChainKnobs) -> ChainPlan:
    supply_v, corner_hz = spec.supply, spec.low_pass
    gain = float(np.mean([10 ** (db / 20) / stage_gain(code) for code, db in enumerate(FRONT_END_GAINS_DB)]))
    # A quiet input pair is large, and its capacitance must stay small beside the coupling capacitor.
    feedback_f = _FEEDBACK_F * min(max(_PLAIN_NOISE_V / spec.targets.noise, 1.0), _MOST_GROWTH)
    feedback, unit = (mim_plates(farads, process)[0] for farads in (feedback_f, _UNIT_F))
    coupling = mim_plates(
        gain * _GAIN_ALLOWANCE * math.exp(knobs.gain_trim) * feedback.capacitance(process), process
    )
    closed, stage_f = gain * (_GAIN_ALLOWANCE + _INPUT_STRAY), (stage_gain(3) + 1) * _UNIT_F
    band_hz = (NOISE_FROM_HZ, corner_hz * math.pi / 2)
    first_targets = {
        "gain": decibels(closed) + 34,
        "bandwidth": closed * corner_hz / 1.07,
        "phase_margin": 70.0,
    }
    first_targets["noise"] = spec.targets.noise / _NOISE_ALLOWANCE * math.exp(-knobs.noise_margin)
    # Within its own bandwidth, an amplifier's noise is a multiple of kT over its Miller capacitor.
    miller_f = _NOISE_OVER_KT * _KT / closed / first_targets["noise"] ** 2
    start = _QUIET_START | {"miller": min(max(round(4 * math.log2(miller_f / (stage_f + _WIRE_F))), -8), 28)}
    first = size_amplifier(
        Duty("two-stage", supply_v, stage_f + _WIRE_F, band_hz, first_targets, WIDEST_CODE, closed),
        process,
        start=start,
    )
    second_targets = {
        "gain": 66.0,
        "bandwidth": 6 * (stage_gain(3) + 1) * corner_hz,
        "phase_margin": 60.0,
        "slew_rate": 4 * math.pi * corner_hz * SWING * supply_v,
        "noise": spec.targets.noise * gain / 8,
    }
    second = size_amplifier(
        Duty(
            "folded-cascode",
            supply_v,
            load_f + 4 * _UNIT_F,
            band_hz,
            second_targets,
            swing_v=SWING * supply_v,
        ),
        process,
    )
    first_a, second_a = first.bias_a, second.bias_a
    finger_a = min(first_a, second_a) / 2
    ratios = (round(first_a / finger_a), round(second_a / finger_a), 2)
    size = ChainSize(coupling, feedback, unit, RESISTOR, FetSize(1000, 350, 2), MIRROR, ratios)
    tune_a = tune_a_for(1 / (2 * math.pi * spec.high_pass * feedback.capacitance(process)), process)
    return ChainPlan(size, first, second, 2 * first_a / ratios[0], tune_a, gain)


def estimate_chain(
    plan: ChainPlan, spec: FrontEndSpec, process: Process
) -> tuple[dict[str, float], Response]:
    """The chain's figures, from each amplifier's response in its feedback network.

    Rejection and distortion are not estimated.
    """
    size, first, second = plan.size, plan.first.estimate.response, plan.second.estimate.response
    feedback_f, j_omega = size.feedback.capacitance(process), 2j * np.pi * HERTZ
    coupling_f, ohms = (
        size.coupling[1] * size.coupling[0].capacitance(process),
        pseudo_ohm(plan.tune_a, process),
    )
    ratio = coupling_f / (feedback_f + 1 / (j_omega * ohms))
    ratio_2 = stage_gain(spec.gain_code)
    gain = (
        ratio
        / (1 + (1 + ratio * (1 + _INPUT_STRAY)) / first.gain)
        * ratio_2
        / (1 + (1 + ratio_2) / second.gain)
    )
    power = (first.noise * (1 + _INPUT_STRAY)) ** 2 + (
        second.noise * (1 + 1 / ratio_2) / plan.preamplifier_gain
    ) ** 2
    response = Response(HERTZ, gain, np.sqrt(power + 8 * _KT / ohms / np.abs(j_omega * coupling_f) ** 2))
    power_w = (
        plan.first.estimate.figures["power_w"]
        + plan.second.estimate.figures["power_w"]
        + spec.supply * (2 * plan.bias_a + 7 * plan.tune_a)
    )
    return band_figures(response, power_w / spec.supply) | {"power_w": power_w}, response
