"""A switching scheme played on a capacitance network: thresholds, codes, noise and reference charge."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from adcsmith.model import drive
from adcsmith.model.linearity import step_size
from adcsmith.model.network import Network
from adcsmith.model.prediction import Floats
from adcsmith.model.search import Codes, depths, search, transitions
from adcsmith.parasitics import Parasitics
from adcsmith.schemes.dac import Dac, Rail

BOLTZMANN = 1.380649e-23
GROUND = Rail.GROUND.value
_GRID_POINTS = 2001


@dataclass(frozen=True)
class Devices:
    """What the transistors add; the default adds nothing. `AnalogFigures` gives each field's meaning.

    `kelvin` sets the kT/C noise, and `loads_f` is the capacitance from nets to ground.
    """

    kelvin: float = 0.0
    loads_f: Mapping[str, float] = field(default_factory=dict)
    sampled_charge_c: tuple[float, ...] = (0.0,)
    noise_v: tuple[float, ...] = (0.0,)
    offset_v: tuple[float, ...] = (0.0,)
    offset_mismatch_v: tuple[tuple[float, ...], ...] = ()


class Converter:
    """A SAR converter whose references are `supply_v` and ground. Inputs are differential volts.

    The devices' charge is not linear in the input. So thresholds are found for the *held* signal, the
    input plus that distortion, in which everything else is linear.
    """

    def __init__(
        self, dac: Dac, parasitics: Parasitics, supply_v: float, devices: Devices | None = None
    ) -> None:
        self.dac, self.parasitics, self.supply_v = dac, parasitics, supply_v
        self.devices = devices or Devices()
        tops, driven = drive.top_plates(dac), drive.driven_nets(dac)
        self.network = Network.of(_loaded(parasitics, self.devices.loads_f), list(tops), list(driven))
        self._top_level, self._top_slope = self._volts(list(tops.values()))
        self._level, self._slope = self._volts([net.sampled for net in driven.values()])
        # From the sampling instant to each node of the search, with no input: [node, driven net].
        self._steps = supply_v * np.column_stack([net.deciding for net in driven.values()]) - self._level
        self._depths = depths(dac.resolution)
        self._sign = -1 if dac.samples_on_bottom else 1
        self._sense = self._sign * np.array([{"top_p": 1.0, "top_n": -1.0}.get(net, 0.0) for net in tops])
        self._gain = float(self._gains(self.network)[0])
        self._grid = np.linspace(-2, 2, _GRID_POINTS) * supply_v
        self.nominal = self.thresholds(self.network)

    def thresholds(self, network: Network, offsets_v: Floats | None = None) -> Floats:
        """The held signal at which each decision flips: [die, node]. `offsets_v` [die, decision] is extra."""
        offsets = np.zeros((1, self.dac.resolution)) + self.devices.offset_v
        offsets = self._sign * (offsets if offsets_v is None else offsets + offsets_v)
        seen = self._sense @ self._top_level + self._sense @ network.transfer() @ self._steps.T
        return (offsets[:, self._depths] - seen) / self._gains(network)[:, None]

    def held(self, inputs: Floats) -> Floats:
        # The charge was characterised between the rails; outside them it stays at its last value.
        sampled = np.clip(self._top_level + inputs[:, None] * self._top_slope, 0, self.supply_v)
        loads = [self.devices.loads_f.get(net, 0.0) for net in self.network.floating]
        charge = np.polynomial.polynomial.polyval(sampled, self.devices.sampled_charge_c)
        excess = charge - (self._top_level + inputs[:, None] * self._top_slope) * loads
        return inputs + excess @ (self._sense @ self.network.elastance()[0]) / self._gain

    def transitions(self, thresholds: Floats) -> Floats:
        """The lowest input that gives each code from 1 up: [die, code - 1]."""
        edges = transitions(thresholds)
        return edges + np.interp(edges, held := self.held(self._grid), self._grid - held)

    def codes(self, inputs: ArrayLike) -> Codes:
        """What the nominal die gives, without noise."""
        return search(self.nominal, self.held(np.atleast_1d(np.asarray(inputs, dtype=float))))[0]

    def input_range(self) -> tuple[float, float]:
        edges = self.transitions(self.nominal)[0]
        lsb = float(step_size(edges)[0])
        return float(edges[0]) - lsb, float(edges[-1]) + lsb

    def comparator_lsb_v(self) -> float:
        """One LSB as it reaches the comparator, past the strays."""
        return float(step_size(transitions(self.nominal)[0])[0]) * self._gain

    def noise(self, samples: int, random: np.random.Generator) -> Floats:
        """On the held signal, [decision, sample]: kT/C once per sample, the comparator's at each decision."""
        elastance = self._sense @ self.network.elastance()[0] @ self._sense
        sampled = np.sqrt(BOLTZMANN * self.devices.kelvin * elastance) * random.standard_normal(samples)
        deciding = random.standard_normal((self.dac.resolution, samples))
        return (sampled + np.asarray(self.devices.noise_v)[:, None] * deciding) / self._gain

    def top_voltages(self, volts: float) -> Floats:
        """The floating nets at each decision on one input, the devices' distortion aside: [decision, net]."""
        leaf = int(self.codes(volts)[0]) + 2**self.dac.resolution
        path = leaf >> np.arange(self.dac.resolution, 0, -1)
        moved = self.network.voltages(self._steps[path] - volts * self._slope)[0]
        return self._top_level + volts * self._top_slope + moved[:, : len(self._sense)]

    def reference_energy(self) -> tuple[float, float]:
        """Joules from the high reference, mean over all codes: to convert, and then to reset.

        Every charge is linear in the input, so the mean input, zero, gives the mean charge.
        """
        resolution, nets = self.dac.resolution, self.network.driven
        fed = np.zeros(self._steps.shape, dtype=bool)
        fed_sampling = np.zeros(len(nets), dtype=bool)
        fed[:, nets.index(Rail.HIGH)] = fed_sampling[nets.index(Rail.HIGH)] = True
        for plate in self.dac.plates:
            if plate.switched:
                fed[:, nets.index(plate.bottom)] = drive.on_rail(plate, Rail.HIGH, resolution)
                fed_sampling[nets.index(plate.bottom)] = plate.sampling is Rail.HIGH
        charges = self.network.charges(self._steps)[0]
        charges[0] = 0  # the first decision's parent stands for the sampling instant
        taken = np.sum((charges - charges[np.arange(len(charges)) // 2]) * fed, axis=1)
        converting = np.sum(taken[1:] / 2 ** self._depths[1:])
        resetting = -np.mean(charges[len(charges) // 2 :] @ fed_sampling)
        return float(converting * self.supply_v), float(resetting * self.supply_v)

    def _gains(self, network: Network) -> Floats:
        """Volts at the comparator per volt held, for each die."""
        return self._sense @ self._top_slope - self._sense @ network.transfer() @ self._slope

    def _volts(self, nets: list[drive.Sampled]) -> tuple[Floats, Floats]:
        return np.array([net.level * self.supply_v for net in nets]), np.array([net.slope for net in nets])


def _loaded(parasitics: Parasitics, loads_f: Mapping[str, float]) -> Parasitics:
    farads = dict(parasitics.farads)
    for net, load in loads_f.items():
        pair = (min(net, GROUND), max(net, GROUND))
        farads[pair] = farads.get(pair, 0.0) + load
    return Parasitics(farads)
