"""Sizing the apnea monitor, and its figures from the tables and closed forms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from adcsmith.blocks.amplifier.coupled import MIRROR, RESISTOR, SWING, band_figures, pseudo_ohm, tune_a_for
from adcsmith.blocks.amplifier.duty import Duty
from adcsmith.blocks.amplifier.estimate import HERTZ
from adcsmith.blocks.amplifier.role import Amplifier, size_amplifier
from adcsmith.core.corner import BOLTZMANN, ROOM_KELVIN
from adcsmith.kinds.apnea_monitor.spec import MonitorSpec
from adcsmith.model.response import Response
from adcsmith.sizing.plates import mim_plates
from adcsmith_cells.circuits import hysteresis
from adcsmith_cells.circuits.hysteresis import HysteresisSize
from adcsmith_cells.circuits.monitor import REFERENCE_FINGERS, MonitorSize
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process.model import Process

BIAS_A = 20e-9
WINDOW_CODE = 3  # at which the comparator has the spec's hysteresis
# A tick lasts `LEAST_COUNT` plus `trim` periods of the oscillator.
TRIM_BITS, LEAST_COUNT, NOMINAL_COUNT = 6, 32, 64
NOMINAL_TRIM = NOMINAL_COUNT - LEAST_COUNT
_RAMP_V = 0.15
# Few and long, since each strip costs ngspice as much as a dozen transistors.
_LONGEST_STRIP_UM = 55.0
_COUPLING_F, _FEEDBACK_F = 20e-12, (120e-15, 500e-15)
_LOW_PASS_HZ = 20.0
_STRAY_F, _INPUT_STRAY, _GAIN_ALLOWANCE = 0.3e-12, 0.12, 1.04
_BIAS_BRANCHES = 14  # of `BIAS_A` each, in the bias, the comparator and the oscillator
_KT = BOLTZMANN * ROOM_KELVIN


@dataclass(frozen=True)
class MonitorKnobs:
    """The monitor's knobs. `trims` are the shortfalls of `gain`, `hysteresis` and `period`, as logarithms."""

    trims: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class MonitorPlan:
    size: MonitorSize
    amplifier: Amplifier
    tune_a: float


def plan_monitor(spec: MonitorSpec, process: Process, knobs: MonitorKnobs) -> MonitorPlan:
    more = {name: math.exp(knobs.trims.get(name, 0.0)) for name in ("gain", "hysteresis", "period")}
    gain = 10 ** (spec.gain / 20)
    feedback = mim_plates(float(np.clip(_COUPLING_F / gain, *_FEEDBACK_F)), process)[0]
    feedback_f = feedback.capacitance(process)
    targets = {"gain": spec.gain + 34, "bandwidth": gain * _LOW_PASS_HZ, "phase_margin": 60.0}
    load_f = spec.load + feedback_f + _STRAY_F
    duty = Duty(
        "folded-cascode", spec.supply, load_f, (0.1, _LOW_PASS_HZ), targets, swing_v=SWING * spec.supply
    )
    amplifier = size_amplifier(duty, process)

    oscillator = _comparator(_RAMP_V, process)
    timing_f = (spec.timer_resolution / NOMINAL_COUNT - process.fits.comparator_lag_s) / _seconds_per_farad(
        oscillator, process
    )
    size = MonitorSize(
        mim_plates(gain * _GAIN_ALLOWANCE * more["gain"] * feedback_f, process),
        feedback,
        RESISTOR,
        MIRROR,
        max(round(REFERENCE_FINGERS * amplifier.bias_a / BIAS_A), 1),
        _comparator(spec.hysteresis * more["hysteresis"], process),
        oscillator,
        mim_plates(timing_f * more["period"], process),
    )
    tune_a = tune_a_for(1 / (2 * math.pi * spec.high_pass * feedback_f), process)
    return MonitorPlan(size, amplifier, tune_a)


def _comparator(hysteresis_v: float, process: Process) -> HysteresisSize:
    length_um = hysteresis_v / (BIAS_A * process.fits.mirror_gain) / process.resistor.ohm_per_um
    strips = 2 * math.ceil(length_um / _LONGEST_STRIP_UM / 2)
    return HysteresisSize(
        mirror=FetSize(2000, 4000),
        input=FetSize(4000, 1000, 4),
        load=FetSize(1000, 2000, 2),
        switch=FetSize(840, 500),
        strips=strips,
        strip_length=10 * round(100 * length_um / strips),
    )


def _seconds_per_farad(oscillator: HysteresisSize, process: Process) -> float:
    """The oscillator's period per farad of timing capacitor.

    The ramp spans twice the resistor's drop, up and down, on a fraction of the resistor's current.
    """
    return 4 * hysteresis.REFERENCE_FINGERS * oscillator.resistor.ohms(process)


def estimate_monitor(
    plan: MonitorPlan, spec: MonitorSpec, process: Process
) -> tuple[dict[str, float], Response]:
    size, own, j_omega = plan.size, plan.amplifier.estimate.response, 2j * np.pi * HERTZ
    coupling_f, timing_f = (
        count * plate.capacitance(process) for plate, count in (size.coupling, size.timing)
    )
    ohms = pseudo_ohm(plan.tune_a, process)
    ratio = coupling_f / (size.feedback.capacitance(process) + 1 / (j_omega * ohms))
    power = (own.noise * (1 + _INPUT_STRAY)) ** 2 + 8 * _KT / ohms / np.abs(j_omega * coupling_f) ** 2
    response = Response(HERTZ, ratio / (1 + (1 + ratio * (1 + _INPUT_STRAY)) / own.gain), np.sqrt(power))
    hysteresis_v = BIAS_A * process.fits.mirror_gain * size.comparator.resistor.ohms(process)
    return passband(response) | {
        "hysteresis_v": hysteresis_v,
        "window_offset_v": 0.0,
        "oscillator_hz": 1
        / (timing_f * _seconds_per_farad(size.oscillator, process) + process.fits.comparator_lag_s),
        "power_w": plan.amplifier.estimate.figures["power_w"]
        + spec.supply * (_BIAS_BRANCHES * BIAS_A + 5 * plan.tune_a),
    }, response


def passband(response: Response) -> dict[str, float]:
    return {key: value for key, value in band_figures(response, 1.0).items() if key != "nef"}
