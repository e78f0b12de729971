"""The table of analog transistors: current, output conductance, capacitance and noise of one finger."""

from itertools import product

import numpy as np

from adcsmith.core.corner import BOLTZMANN, ROOM_KELVIN
from adcsmith.simulation.ngspice import Vector, run_ngspice
from adcsmith.sizing.transistors import BODY_V, DRAIN_V, FLICKER_HZ, GATE_V, NOISE_DENSITIES, SCALE, TABLE
from adcsmith_cells.process.model import Process
from adcsmith_cells.spice import spice_sizes

_FOUR_KT = 4 * BOLTZMANN * ROOM_KELVIN
_PARAMETERS = {"amperes": "id", "gds": "gds", "channel_f": "cgg"}
_LEAST = 1e-24


def _sizes(process: Process, width: int, length: int) -> str:
    return spice_sizes(process, {"w": width / 1e3, "l": length / 1e3})


def finger_rows(process: Process, flavour: str, width: int, length: int) -> dict[str, Vector]:
    """The logarithms of one finger's figures, over [gate, drain, body]."""
    model, probe = process.fets[flavour], process.spice.probe
    sign, biases = (1 if model.polarity == "n" else -1), list(product(DRAIN_V, BODY_V))
    lines = ["vg sweep 0 0", f"eg g 0 sweep 0 {sign}", ".option gmin=1e-18", f".dc vg {GATE_V[0]} 2.001 0.05"]
    for n, (drain, body) in enumerate(biases):
        lines += [f"vd{n} d{n} 0 {sign * drain}", f"vb{n} b{n} 0 {-sign * body}"]
        lines.append(f"x{n} d{n} g 0 b{n} {model.name} {_sizes(process, width, length)}")
        lines += [f".save {probe(f'x{n}', model.name, name)}" for name in _PARAMETERS.values()]
    vectors = run_ngspice("\n".join(lines), process).vectors
    found = {name.strip("iv()"): values for name, values in vectors.items()}
    steps = np.round((GATE_V - GATE_V[0]) / 0.05).astype(int)
    rows = {}
    for figure, name in _PARAMETERS.items():
        values = np.array([found[probe(f"x{n}", model.name, name)][steps] for n in range(len(biases))])
        rows[figure] = np.log(np.maximum(np.abs(values), _LEAST)).T.reshape(-1, len(DRAIN_V), len(BODY_V))
    return rows


def finger_noise(
    process: Process, flavour: str, length: int, amperes: Vector
) -> list[tuple[float, float, float]]:
    """The noise rows of the widest finger, whose saturated current against `GATE_V` is `amperes`."""
    model, width = process.fets[flavour], process.analog.analog_widths[-1]
    sign, rows = 1 if model.polarity == "n" else -1, []
    for density in NOISE_DENSITIES:
        gate = np.interp(np.log(density * width / length), np.maximum.accumulate(amperes), GATE_V)
        lines = [
            f"vg g 0 dc {sign * gate} ac 1",
            f"vd d 0 {sign * 0.45}",
            "hout out 0 vd 1",
            ".option gmin=1e-18",
        ]
        lines += [
            f"x d g 0 0 {model.name} {_sizes(process, width, length)}",
            ".noise v(out) vg dec 1 0.01 1e9",
        ]
        waves = run_ngspice("\n".join(lines), process)
        hertz, current = waves["frequency"], waves["onoise_spectrum"] ** 2
        gm = waves["onoise_spectrum"][0] / waves["inoise_spectrum"][0]
        slow = (current[:2] - current.min()) / gm**2
        exponent = np.log10(slow[0] / slow[1])
        flicker = slow[0] * (hertz[0] / FLICKER_HZ) ** exponent * width * length * 1e-6
        rows.append((np.log(flicker), exponent, current.min() / _FOUR_KT / gm))
    return rows


def write_transistors(process: Process) -> None:
    analog = process.analog
    keys = list(product(analog.analog_fets, analog.analog_widths, analog.analog_lengths))
    rows = {key: finger_rows(process, *key) for key in keys}
    saturated = int(np.searchsorted(DRAIN_V, 0.45))
    noise = {
        (flavour, length): finger_noise(process, flavour, length, row["amperes"][:, saturated, 0])
        for (flavour, width, length), row in rows.items()
        if width == analog.analog_widths[-1]
    }
    amperes, gds, channel = (
        np.round(SCALE * np.array([rows[key][name] for key in keys])).astype(np.int16) for name in _PARAMETERS
    )
    noises = np.array([noise[flavour, length] for flavour, _, length in keys]).round(3)
    np.savez_compressed(process.table(TABLE), amperes=amperes, gds=gds, channel_f=channel, noise=noises)
