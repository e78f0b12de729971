"""Operating point, response and noise of a small transistor circuit, from the tables alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from adcsmith.core.corner import BOLTZMANN, TYPICAL, Corner
from adcsmith.sizing.transistors import FLICKER_HZ, Floats, transistors
from adcsmith_cells.netlist import Capacitor, Circuit, Fet
from adcsmith_cells.process.model import Process

Phasors = NDArray[np.complex128]

_MOST_STEPS, _LONGEST_STEP_V, _SETTLED_V = 80, 0.1, 1e-5
_LEAK_SIEMENS = 1e-14


class NoOperatingPoint(Exception):
    """The search for the operating point did not converge."""


@dataclass(frozen=True)
class Surroundings:
    """The sources and loads around a circuit. `volts` are held and `amperes` flow in.

    `farads` are between pairs of nets. For the operating point only, a net in `follows` copies another.
    The `corner` gives the process corner and the temperature; its supply is already in `volts`.
    """

    volts: Mapping[str, float]
    amperes: Mapping[str, float]
    follows: Mapping[str, str] = field(default_factory=dict)
    farads: Mapping[tuple[str, str], float] = field(default_factory=dict)
    corner: Corner = TYPICAL


class Nodal:
    """A flat circuit at its operating point, for which `start` is a guess. Arrays are over `fets`."""

    def __init__(
        self, circuit: Circuit, around: Surroundings, process: Process, start: Mapping[str, float]
    ) -> None:
        self.fets = [device for device in circuit.devices if isinstance(device, Fet)]
        self._table, self.around, self._process = transistors(process, around.corner), around, process
        flavours = {model: flavour for flavour, model in process.fets.items()}
        self._flavours = [flavours[fet.model] for fet in self.fets]
        self._rows = np.array(
            [self._table.row(kind, fet.size) for kind, fet in zip(self._flavours, self.fets, strict=True)]
        )
        self._signs = np.array([1 if fet.model.polarity == "n" else -1 for fet in self.fets])
        self._fingers, self._width_um, self._length_um = np.array(
            [(fet.size.fingers, fet.size.width / 1e3, fet.size.length / 1e3) for fet in self.fets]
        ).T
        held = [*around.volts, *around.follows]
        nets = dict.fromkeys(
            net for fet in self.fets for net in (fet.d, fet.g, fet.s, fet.b) if net not in held
        )
        self._free, self._index = len(nets), {net: number for number, net in enumerate((*nets, *held))}
        self._terminals = np.array(
            [[self._index[net] for net in (fet.d, fet.g, fet.s, fet.b)] for fet in self.fets]
        ).T
        self._capacitors = [device for device in circuit.devices if isinstance(device, Capacitor)]
        self.volts = self._settle(start)
        self._siemens, self._farads = self._linearised()

    def current_from(self, net: str) -> float:
        drain, _, source, _ = self._oriented
        return float(
            (self._signs * self.amperes) @ ((drain == self._index[net]) * 1.0 - (source == self._index[net]))
        )

    def transfer(self, output: str, hertz: Floats) -> "Transfer":
        free, admittance = self._free, self._siemens + 2j * np.pi * hertz[:, None, None] * self._farads
        probe = np.zeros((len(hertz), free, 1), complex)
        probe[:, self._index[output]] = 1
        ohms = np.zeros((len(hertz), len(self._index)), complex)
        ohms[:, :free] = np.linalg.solve(admittance[:, :free, :free].transpose(0, 2, 1), probe)[..., 0]
        gains = -np.einsum("fa,fab->fb", ohms, admittance)
        drain, _, source, _ = self._oriented
        held = {net: gains[:, number] for net, number in self._index.items() if number >= free}
        return Transfer(held, np.abs(ohms[:, drain] - ohms[:, source]))

    def noise_a2(self, hertz: Floats) -> Floats:
        """Each transistor's noise current, in A²/Hz: [frequency, fet]."""
        squares, area_um2 = (self._fingers * self._width_um * self._length_um**power for power in (-1, 1))
        flicker, exponent, gamma = self._table.noise(self._rows, self.amperes / squares)
        slow = flicker / area_um2 * (FLICKER_HZ / hertz[:, None]) ** exponent * self.gm**2
        return np.asarray(slow + 4 * BOLTZMANN * self.around.corner.kelvin * gamma * np.abs(self.gm))

    def mismatch_a(self) -> Floats:
        sigma_v = self._process.analog.threshold_sigma_v
        sizes = ((fet.size.width, fet.size.length, fet.size.fingers) for fet in self.fets)
        return np.asarray(
            self.gm * [sigma_v(kind, *size) for kind, size in zip(self._flavours, sizes, strict=True)]
        )

    def _settle(self, start: Mapping[str, float]) -> dict[str, float]:
        """The operating point by Newton's method, with short steps since the currents are exponential."""
        around, free, count = self.around, self._free, len(self._index)
        middle = max(around.volts.values()) / 2
        volts = np.array([around.volts.get(net, start.get(net, middle)) for net in self._index])
        fed = np.array([around.amperes.get(net, 0.0) for net in self._index])
        same = np.array([self._index[around.follows.get(net, net)] for net in self._index])
        for _ in range(_MOST_STEPS):
            volts = volts[same]
            slopes = self._bias(volts)
            drain, _, source, _ = self._oriented
            flow = self._signs * self.amperes
            excess = np.bincount(drain, flow, count) - np.bincount(source, flow, count) - fed
            matrix = self._stamped(slopes[0], slopes[1], -slopes[2]) @ np.eye(count)[same]
            step = np.linalg.solve(matrix[:free, :free] + _LEAK_SIEMENS * np.eye(free), -excess[:free])
            if (longest := np.abs(step).max()) < _SETTLED_V:
                return dict(zip(self._index, volts.tolist(), strict=True))
            if not np.isfinite(longest):
                break
            volts[:free] = np.clip(
                volts[:free] + _LONGEST_STEP_V * np.tanh(step / _LONGEST_STEP_V), 0, 2 * middle
            )
        raise NoOperatingPoint

    def _bias(self, volts: Floats) -> Floats:
        drain, gate, source, bulk = self._terminals
        backwards = self._signs * (volts[drain] - volts[source]) < 0
        drain, source = np.where(backwards, source, drain), np.where(backwards, drain, source)
        self._oriented = (drain, gate, source, bulk)
        gate_v, self.drain_v, bulk_v = (
            self._signs * (volts[net] - volts[source]) for net in (gate, drain, bulk)
        )
        self._at = self._table.at(self._rows, gate_v, self.drain_v, -bulk_v)
        self.amperes, self.gm = self._fingers * self._at.amperes, self._fingers * self._at.gm
        return self._fingers * self._at.slopes

    def _stamped(self, gm: Floats, gds: Floats, gmb: Floats) -> Floats:
        (drain, gate, source, bulk), count = self._oriented, len(self._index)
        columns, values = (
            np.concatenate((gate, drain, bulk, source)),
            np.concatenate((gm, gds, gmb, -gm - gds - gmb)),
        )
        into, out_of = (
            np.bincount(np.tile(row, 4) * count + columns, values, count**2) for row in (drain, source)
        )
        return np.asarray((into - out_of).reshape(count, count), dtype=float)

    def _linearised(self) -> tuple[Floats, Floats]:
        at, index, (drain, gate, source, bulk) = self._at, self._index, self._oriented
        width_um, fits = self._fingers * self._width_um, self._process.fits
        overlap, junction = width_um * fits.overlap_f_per_um, width_um * fits.junction_f_per_um
        pairs = [
            (each.top, each.bottom, each.count * each.unit.capacitance(self._process))
            for each in self._capacitors
        ]
        pairs += [(*pair, farads) for pair, farads in self.around.farads.items()]
        lumped = np.array([(index[a], index[b], farads) for a, b, farads in pairs]).T
        a = np.concatenate((gate, gate, drain, source, lumped[0].astype(int)))
        b = np.concatenate((source, drain, bulk, bulk, lumped[1].astype(int)))
        farads = np.concatenate(
            (self._fingers * at.channel_f + overlap, overlap, junction, junction, lumped[2])
        )
        between = np.bincount(a * len(index) + b, farads, len(index) ** 2).reshape(len(index), -1)
        between = between + between.T
        siemens = self._stamped(self.gm, self._fingers * at.gds, self._fingers * at.gmb)
        return siemens + _LEAK_SIEMENS * np.eye(len(index)), np.diag(between.sum(axis=1)) - between


@dataclass(frozen=True)
class Transfer:
    """The transfers to one output.

    `gains` are from each held net, and `ohms` from a current across each transistor.
    """

    gains: Mapping[str, Phasors]
    ohms: Floats
