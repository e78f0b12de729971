"""The shared parts of AC-coupled amplifiers: the pseudo-resistor for the lower corner, and band figures."""

import math

import numpy as np

from adcsmith.core.corner import BOLTZMANN, ROOM_KELVIN
from adcsmith.core.ports import Port, Signal
from adcsmith.model.response import Response, decibels
from adcsmith.sizing.transistors import THERMAL_V, transistors
from adcsmith_cells.circuits.coupling import PseudoResistor
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process import Process

ITUNE_PORT = Port(Signal.BIAS, "input", "Current into the pin, which raises the lower corner")
NOISE_FROM_HZ = 0.5
SWING = 0.25  # of the supply, each way
_LEAST_TUNE_A, _MOST_TUNE_A = 2e-11, 1e-7
RESISTOR = PseudoResistor(
    channel=FetSize(1000, 8000), follower=FetSize(5000, 4000, 2), sink=FetSize(1000, 8000)
)
MIRROR = FetSize(1000, 8000)
_KT = BOLTZMANN * ROOM_KELVIN


def limited_tune_a(amperes: float) -> float:
    return min(max(amperes, _LEAST_TUNE_A), _MOST_TUNE_A)


def pseudo_ohm(tune_a: float, process: Process) -> float:
    table = transistors(process)
    step_v = table.gate_v("n_low", RESISTOR.follower, tune_a, 2)
    at = table.at(
        np.array([table.row("p", RESISTOR.channel)]), np.array([step_v]), np.array([0.01]), np.zeros(1)
    )
    return float(2 * 0.01 / at.amperes[0])


def tune_a_for(ohms: float, process: Process) -> float:
    amperes = np.geomspace(_LEAST_TUNE_A, _MOST_TUNE_A, 30)
    return float(
        np.exp(
            np.interp(
                -np.log(ohms), [-np.log(pseudo_ohm(each, process)) for each in amperes], np.log(amperes)
            )
        )
    )


def band_figures(response: Response, amperes: float) -> dict[str, float]:
    """The gain, corner frequencies, input noise and NEF of a band-pass response.

    The noise is all output noise from `NOISE_FROM_HZ` up, divided by the in-band gain.
    """
    size = np.abs(response.gain)
    peak, hertz = float(size.max()), response.hertz
    rising = slice(0, int(np.argmax(size)) + 1)
    high_pass_hz = float(
        np.exp(np.interp(np.log(peak / 2**0.5), np.log(size[rising]), np.log(hertz[rising])))
    )
    low_pass_hz = response.falls_to(peak / 2**0.5)
    noise_v = Response(hertz, response.gain, response.noise * size / peak).rms_noise_v(
        (NOISE_FROM_HZ, 100 * low_pass_hz)
    )
    return {
        "gain_db": decibels(peak),
        "high_pass_hz": high_pass_hz,
        "low_pass_hz": low_pass_hz,
        "noise_v": noise_v,
        "nef": noise_v * math.sqrt(2 * amperes / (math.pi * THERMAL_V * 4 * _KT * low_pass_hz)),
    }
