"""One finger of each analog transistor at any bias, from the table of the foundry's models."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from adcsmith.core.corner import ROOM_C, ROOM_KELVIN, TYPICAL, Corner
from adcsmith.sizing.transistor_corners import corner_changes, flicker_change
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process.model import Process

Floats = NDArray[np.float64]

TABLE = "transistors.npz"
SCALE = 500  # the table holds logarithms, in whole steps of one over this
GATE_V = np.concatenate((np.arange(-0.2, 1.25, 0.05), (1.35, 1.5, 1.75, 2.0)))
DRAIN_V = np.array((0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.1, 2.0))
BODY_V = np.array((0.0, 0.2, 0.5, 1.0, 1.8))
# Amperes per square at which noise is tabulated, and the frequency of its flicker figure.
NOISE_DENSITIES, FLICKER_HZ = np.array((1e-10, 3e-9, 1e-7, 3e-6)), 10.0
THERMAL_V = 0.02586

_AXES = (GATE_V, DRAIN_V, BODY_V)
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_TYPICAL_DRAIN = 6
_LEAST_A_PER_SQUARE = 2e-11


@dataclass(frozen=True)
class Bias:
    """The bias point, as arrays over fingers. `slopes` are those of the current, by gate, drain and body."""

    amperes: Floats
    slopes: Floats
    gm: Floats
    gds: Floats
    gmb: Floats
    channel_f: Floats


class Transistors:
    """The transistor table at a process corner and temperature.

    Voltages are from the source, positive for either polarity; `body` is reverse bias.
    """

    def __init__(self, process: Process, corner: Corner) -> None:
        analog = process.analog
        self.widths, self.lengths = analog.analog_widths, analog.analog_lengths
        self.rows = {
            key: row for row, key in enumerate(product(analog.analog_fets, self.widths, self.lengths))
        }
        current, gds, channel, self._noise = _typical(process)
        if (corner.process, corner.celsius) != (TYPICAL.process, ROOM_C):
            more, leakier, larger = corner_changes(process, corner.process, corner.celsius)
            current, gds, channel = current + more, gds + more + leakier, channel + larger
            self._noise = self._noise.copy()
            self._noise[..., 0] += flicker_change(process, corner.celsius)
        self._thermal_v = THERMAL_V * (corner.kelvin / ROOM_KELVIN)
        self._inversions: dict[tuple[str, int, float], tuple[float, float]] = {}
        self._efficiency = np.gradient(current, GATE_V, axis=1)
        body = -np.gradient(current, BODY_V, axis=3)
        # Without its rise from zero, the logarithm of the current is smooth in the drain voltage too.
        smooth = current - np.log(-np.expm1(-DRAIN_V / self._thermal_v))[:, None]
        self._current = current
        self._rising = np.maximum.accumulate(current[:, :, _TYPICAL_DRAIN], axis=1).transpose(0, 2, 1).copy()
        self._values = np.stack((smooth, self._efficiency, gds - current, body, channel), axis=-1)

    def row(self, flavour: str, size: FetSize) -> int:
        return self.rows[flavour, size.width, size.length]

    def at(self, rows: NDArray[np.int64], gate: Floats, drain: Floats, body: Floats) -> Bias:
        volts = (gate, drain, body)
        cells = np.array(
            [np.clip(np.searchsorted(a, v) - 1, 0, len(a) - 2) for a, v in zip(_AXES, volts, strict=True)]
        )
        steps = np.array([axis[cell + 1] - axis[cell] for axis, cell in zip(_AXES, cells, strict=True)])
        shares = (np.array(volts) - [axis[cell] for axis, cell in zip(_AXES, cells, strict=True)]) / steps
        around = self._values[(rows, *(cells[:, None] + _CORNERS.T[:, :, None]))]
        weights = np.where(_CORNERS[:, :, None], shares, 1 - shares)
        whole = weights.prod(axis=1)
        smooth, efficiency, gds, body_effect, channel = np.einsum("cf,cfv->vf", whole, around)
        others = weights[:, (1, 2, 0)] * weights[:, (2, 0, 1)] * (2 * _CORNERS - 1)[:, :, None]
        saturated = np.exp(smooth)
        amperes = saturated * -np.expm1(-drain / self._thermal_v)
        slopes = amperes * np.einsum("caf,cf->af", others, around[..., 0]) / steps
        slopes[1] += saturated * np.exp(-drain / self._thermal_v) / self._thermal_v
        conductance = np.where(drain < DRAIN_V[1], slopes[1], amperes * np.exp(gds))
        return Bias(
            amperes, slopes, amperes * efficiency, conductance, amperes * body_effect, np.exp(channel)
        )

    def inversion(self, flavour: str, length: int, share: float) -> tuple[float, float]:
        """Amperes per µm of width, and gm/ID, where gm/ID is that share of its peak in weak inversion."""
        if (key := (flavour, length, share)) not in self._inversions:
            self._inversions[key] = self._inversion(*key)
        return self._inversions[key]

    def _inversion(self, flavour: str, length: int, share: float) -> tuple[float, float]:
        row = self.rows[flavour, self.widths[-1], length]
        current, efficiency = (each[row, :, _TYPICAL_DRAIN, 0] for each in (self._current, self._efficiency))
        usable = current > np.log(_LEAST_A_PER_SQUARE * self.widths[-1] / length)
        falling = np.maximum.accumulate(efficiency[usable][::-1])
        wanted = share * falling[-1]
        return float(np.exp(np.interp(wanted, falling, current[usable][::-1]))) / self.widths[
            -1
        ] * 1e3, float(wanted)

    def gate_v(self, flavour: str, size: FetSize, amperes: float, body: int = 0) -> float:
        """The gate voltage for that current in saturation. `body` is an index of `BODY_V`."""
        current = self._rising[self.row(flavour, size), body]
        return float(np.interp(np.log(amperes / size.fingers), current, GATE_V))

    def noise(self, rows: NDArray[np.int64], amperes_per_square: Floats) -> tuple[Floats, Floats, Floats]:
        """Gate flicker noise in V²·µm²/Hz at `FLICKER_HZ`, its exponent, and channel noise over 4kT·gm."""
        places, known = np.log(np.maximum(amperes_per_square, 1e-30)), np.log(NOISE_DENSITIES)
        shares = [np.interp(places, known, unit) for unit in np.eye(len(known))]
        flicker, exponent, gamma = np.einsum("df,fdv->vf", shares, self._noise[rows])
        return np.exp(flicker), exponent, gamma


@cache
def _typical(process: Process) -> tuple[Floats, Floats, Floats, Floats]:
    with np.load(process.table(TABLE)) as table:
        return table["amperes"] / SCALE, table["gds"] / SCALE, table["channel_f"] / SCALE, table["noise"]


@lru_cache(maxsize=16)  # each is 5 MB
def _transistors(process: Process, corner: str, celsius: float) -> Transistors:
    return Transistors(process, Corner(corner, celsius=celsius))


def transistors(process: Process, corner: Corner = TYPICAL) -> Transistors:
    return _transistors(process, corner.process, corner.celsius)
