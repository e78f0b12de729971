"""The tables of analog transistors: current, output conductance, capacitance and noise of one finger."""

from itertools import product
from typing import Any

import numpy as np

from adcsmith.core.corner import BOLTZMANN, PROCESS_CORNERS, ROOM_C, TYPICAL, ZERO_KELVIN, Corner
from adcsmith.simulation.ngspice import Vector, run_ngspice
from adcsmith.sizing.tables import CELSIUS
from adcsmith.sizing.transistor_corners import CORNER_SCALE, CORNER_TABLE, PATTERNS
from adcsmith.sizing.transistors import BODY_V, DRAIN_V, FLICKER_HZ, GATE_V, NOISE_DENSITIES, SCALE, TABLE
from adcsmith_cells.process.model import Process
from adcsmith_cells.spice import spice_sizes

_SATURATED = int(np.searchsorted(DRAIN_V, 0.45))
_PARAMETERS = {"amperes": "id", "gds": "gds", "channel_f": "cgg"}
_LEAST, _OFF_A = 1e-24, 1e-13


def _sizes(process: Process, width: int, length: int) -> str:
    return spice_sizes(process, {"w": width / 1e3, "l": length / 1e3})


def finger_rows(
    process: Process, flavour: str, width: int, length: int, corner: Corner = TYPICAL
) -> dict[str, Vector]:
    """The logarithms of one finger's figures, over [gate, drain, body]."""
    model, probe = process.fets[flavour], process.spice.probe
    sign, biases = (1 if model.polarity == "n" else -1), list(product(DRAIN_V, BODY_V))
    lines = ["vg sweep 0 0", f"eg g 0 sweep 0 {sign}", ".option gmin=1e-18", f".dc vg {GATE_V[0]} 2.001 0.05"]
    for n, (drain, body) in enumerate(biases):
        lines += [f"vd{n} d{n} 0 {sign * drain}", f"vb{n} b{n} 0 {-sign * body}"]
        lines.append(f"x{n} d{n} g 0 b{n} {model.name} {_sizes(process, width, length)}")
        lines += [f".save {probe(f'x{n}', model.name, name)}" for name in _PARAMETERS.values()]
    vectors = run_ngspice("\n".join(lines), process, corner=corner.process, celsius=corner.celsius).vectors
    found = {name.strip("iv()"): values for name, values in vectors.items()}
    steps = np.round((GATE_V - GATE_V[0]) / 0.05).astype(int)
    rows = {}
    for figure, name in _PARAMETERS.items():
        values = np.array([found[probe(f"x{n}", model.name, name)][steps] for n in range(len(biases))])
        rows[figure] = np.log(np.maximum(np.abs(values), _LEAST)).T.reshape(-1, len(DRAIN_V), len(BODY_V))
    return rows


def finger_noise(
    process: Process, flavour: str, length: int, amperes: Vector, celsius: float = ROOM_C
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
        waves = run_ngspice("\n".join(lines), process, celsius=celsius)
        hertz, current = waves["frequency"], waves["onoise_spectrum"] ** 2
        gm = waves["onoise_spectrum"][0] / waves["inoise_spectrum"][0]
        slow = (current[:2] - current.min()) / gm**2
        exponent = np.log10(slow[0] / slow[1])
        flicker = slow[0] * (hertz[0] / FLICKER_HZ) ** exponent * width * length * 1e-6
        rows.append(
            (np.log(flicker), exponent, current.min() / (4 * BOLTZMANN * (celsius + ZERO_KELVIN)) / gm)
        )
    return rows


def _noises(process: Process, keys: list[tuple[str, int, int]], amperes: Vector, celsius: float) -> Vector:
    """The noise rows of each finger, which are those of the widest of its flavour and length."""
    noise = {
        (flavour, length): finger_noise(process, flavour, length, row[:, _SATURATED, 0], celsius)
        for (flavour, width, length), row in zip(keys, amperes, strict=True)
        if width == process.analog.analog_widths[-1]
    }
    return np.array([noise[flavour, length] for flavour, _, length in keys])


def write_transistors(process: Process) -> None:
    analog = process.analog
    keys = list(product(analog.analog_fets, analog.analog_widths, analog.analog_lengths))
    rows = {key: finger_rows(process, *key) for key in keys}
    amperes, gds, channel = (
        np.round(SCALE * np.array([rows[key][name] for key in keys])).astype(np.int16) for name in _PARAMETERS
    )
    noises = _noises(process, keys, np.array([rows[key]["amperes"] for key in keys]), ROOM_C).round(3)
    np.savez_compressed(process.table(TABLE), amperes=amperes, gds=gds, channel_f=channel, noise=noises)


def write_transistor_corners(process: Process) -> None:
    analog = process.analog
    keys = list(product(analog.analog_fets, analog.analog_widths, analog.analog_lengths))

    def figures(corner: Corner) -> Vector:
        """The logarithms of the figures of `PATTERNS`, over [figure, finger, gate, drain, body]."""
        rows = [finger_rows(process, *key, corner) for key in keys]
        amperes, gds, channel = (np.array([row[name] for row in rows]) for name in _PARAMETERS)
        return np.array([amperes, gds - amperes, channel])

    typical = figures(TYPICAL)[:, None, None]
    found = np.array([[figures(Corner(each, celsius=c)) for c in CELSIUS] for each in PROCESS_CORNERS])
    found = np.moveaxis(found, 2, 0)
    changes, off = found - typical, np.minimum(found[0], typical[0]) < np.log(_OFF_A)
    # Where a finger is off its gds is mostly rounding, which would use up patterns.
    for gate in reversed(range(len(GATE_V) - 1)):
        here, above = changes[1:, ..., gate, :, :], changes[1:, ..., gate + 1, :, :]
        here[...] = np.where(off[..., gate, :, :], above, here)
    currents = zip(found[0, PROCESS_CORNERS.index(TYPICAL.process)], CELSIUS, strict=True)
    flicker = np.array([_noises(process, keys, *each)[..., 0] for each in currents])
    flicker = flicker - flicker[CELSIUS.index(ROOM_C)]
    table: dict[str, Any] = {"flicker": np.round(CORNER_SCALE * flicker).astype(np.int16)}
    for (name, count), change in zip(PATTERNS.items(), changes, strict=True):
        table[f"{name}_weights"], table[f"{name}_patterns"] = (
            np.round(CORNER_SCALE * each).astype(np.int16) for each in _components(change, count)
        )
    np.savez_compressed(process.table(CORNER_TABLE), **table)


def _components(changes: Vector, count: int) -> tuple[Vector, Vector]:
    """The weights, of unit rms, and the patterns over the last three axes that best give `changes`."""
    flat = changes.reshape(-1, np.prod(changes.shape[-3:]))
    weights = np.linalg.eigh(flat @ flat.T)[1][:, : -count - 1 : -1] * np.sqrt(len(flat))
    weights *= np.sign(weights[np.abs(weights).argmax(axis=0), range(count)])  # the solver's signs vary
    patterns = weights.T @ flat / len(flat)
    return weights.reshape(*changes.shape[:-3], count), patterns.reshape(count, *changes.shape[-3:])
