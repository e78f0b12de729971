"""A switching scheme applied to a capacitance network: thresholds, codes, noise and reference charge."""

import copy
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from adcsmith.blocks.cdac.schemes.dac import LEVEL, SIDES, Dac, Rail
from adcsmith.core.corner import BOLTZMANN
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model import drive
from adcsmith.kinds.sar.model.devices import Devices
from adcsmith.kinds.sar.model.dynamics import dynamic_errors, late_errors, reference_errors, sag_errors
from adcsmith.model.linearity import linearity, step_size
from adcsmith.model.network import Network
from adcsmith.model.prediction import Floats, Linearity
from adcsmith.model.search import Codes, Decoder, depths, search

GROUND = Rail.GROUND.value
_GRID_POINTS = 2001


class Converter:
    """A SAR converter whose references are `supply_v` and ground.

    Inputs are `vinp - vinn`, or `vinp` if it is single-ended; `middle_v` is their mid-scale.

    The devices' charge is not linear in the input. So thresholds are found for the *held* signal, the
    input plus that distortion, in which everything else is linear.
    """

    def __init__(
        self, dac: Dac, parasitics: Parasitics, supply_v: float, devices: Devices | None = None
    ) -> None:
        self.dac, self.parasitics, devices = dac, parasitics, devices or Devices()
        self.decoder, self._depths = Decoder(dac.weights), depths(dac.steps)
        self._tops, driven = drive.top_plates(dac), drive.driven_nets(dac, devices.features, devices.pump)
        self._sampled = [net.sampled for net in driven.values()]
        self._deciding = np.column_stack([net.deciding for net in driven.values()])
        self.network = Network.of(_loaded(parasitics, devices.loads_f), list(self._tops), list(driven))
        self.moving = {net for net, each in driven.items() if np.ptp(each.deciding[1:]) > 0}
        self._sign = -1 if dac.samples_on_bottom else 1
        self._sense = self._sign * np.array(
            [{"top_p": 1.0, "top_n": -1.0}.get(net, 0.0) for net in self._tops]
        )
        self._solve(supply_v, devices)

    def varied(self, supply_v: float, devices: Devices) -> "Converter":
        """The converter on another supply, with other devices that have the same loads and features."""
        other = copy.copy(self)
        for cached in ("_distortion", "_reference_energies"):
            vars(other).pop(cached, None)
        other._solve(supply_v, devices)
        return other

    def _solve(self, supply_v: float, devices: Devices) -> None:
        dac, self.supply_v, self.devices = self.dac, supply_v, devices
        self.middle_v, self.span_v = (0.0, 2 * supply_v) if dac.differential else (supply_v / 2, supply_v)
        self._top_level, self._top_slope = self._volts(list(self._tops.values()))
        self._level, self._slope = self._volts(self._sampled)
        # From the sampling instant to each node of the search, with no input: [node, driven net].
        self._steps = supply_v * self._deciding - self._level
        self._gain = float(self._gains(self.network)[0])
        self._grid = np.linspace(-2, 2, _GRID_POINTS) * supply_v + self.middle_v
        errors_v = self._sense @ (
            dynamic_errors(dac, self.network, self._steps, devices)
            + sag_errors(dac, self.network, self._steps, self.parasitics.pads, devices.settle_s)
            + reference_errors(dac, self.network, self._steps, devices)
        ) - late_errors(dac, devices)
        kept = 1 - np.broadcast_to(devices.droop, dac.steps)[self._depths]
        deciding = np.arange(dac.steps)[:, None] == self._depths
        # The effects on each node's threshold of each driven net, of each decision's offset, and of all fixed
        # terms.
        self._effects = (
            np.vstack([-self._steps.T, deciding, -self._sense @ self._top_level - errors_v]) / kept
        )
        self.nominal = self.thresholds(self.network)

    def thresholds(self, network: Network, offsets_v: Floats | None = None) -> Floats:
        """The held signal at which each decision flips: [die, node]. `offsets_v` [die, decision] is extra."""
        offsets = np.zeros((len(network.maxwell), self.dac.steps)) + self.devices.offset_v
        offsets = self._sign * (offsets if offsets_v is None else offsets + offsets_v)
        transfer = self._sense @ network.transfer()
        coupled = np.flatnonzero(transfer.any(axis=0))
        # One product gives them all: for many dies, each further pass over them would cost as much again.
        causes = np.column_stack([transfer[:, coupled], offsets, np.ones(len(transfer))])
        effects = np.vstack([self._effects[coupled], self._effects[len(network.driven) :]])
        return (causes / self._gains(network)[:, None]) @ effects

    def tracked(self, inputs: Floats, volts_per_s: Floats) -> Floats:
        """The samplers' output for a moving input, which they lag by a time that depends on its level."""
        taus = np.array(self.devices.tracking_tau_s)
        if self.dac.differential:
            taus = (taus + taus[::-1]) / 2
        levels = self.middle_v + np.linspace(-0.5, 0.5, len(taus)) * self.span_v
        # The mean lag is only a delay.
        return inputs - (np.interp(inputs, levels, taus) - taus.mean()) * volts_per_s

    def held(self, inputs: Floats) -> Floats:
        inputs = inputs - self.middle_v
        tops = (self._top_level + inputs[:, None] * self._top_slope)[:, :2]
        loads = [self.devices.loads_f.get(net, 0.0) for net in self.network.floating[:2]]
        # The charge was characterised between the rails; outside them it stays at its last value.
        charge = np.polynomial.polynomial.polyval(
            np.clip(tops, 0, self.supply_v), self.devices.sampled_charge_c
        )
        return inputs + (charge - tops * loads) @ (self._sense @ self.network.elastance()[0])[:2] / self._gain

    def transitions(self, thresholds: Floats) -> Floats:
        """The lowest input that gives each code from 1 up: [die, code - 1]."""
        return self.inputs(self.decoder.edges(thresholds))

    def inputs(self, held: Floats) -> Floats:
        """The inverse of `held`."""
        return held + np.interp(held, *self._distortion)

    @cached_property
    def _distortion(self) -> tuple[Floats, Floats]:
        """Held signals, and the excess of each one's input over it."""
        held = self.held(self._grid)
        return held, self._grid - held

    def codes(self, inputs: ArrayLike) -> Codes:
        """The nominal die's codes, without noise."""
        return self.decoder.codes[self._leaves(inputs)]

    def input_range(self) -> tuple[float, float]:
        edges = self.transitions(self.nominal)[0]
        lsb = float(step_size(edges)[0])
        return float(edges[0]) - lsb, float(edges[-1]) + lsb

    def linearity(self) -> Linearity:
        """The nominal die's linearity."""
        return linearity(
            self.transitions(self.nominal)[0], self.span_v / 2**self.dac.resolution, self.middle_v
        )

    def comparator_lsb_v(self) -> float:
        """One LSB at the comparator's input, after attenuation by the strays."""
        return float(step_size(self.decoder.edges(self.nominal)[0])[0]) * self._gain

    def offset_sigma_v(self) -> float:
        """One sigma of the comparator's offset at its worst decision, referred to the input."""
        rows = np.reshape(self.devices.offset_mismatch_v, (-1, self.dac.steps))
        return self.referred(float(np.linalg.norm(rows, axis=0).max()))

    def referred(self, comparator_v: float) -> float:
        """The input that is worth those volts at the comparator."""
        return comparator_v / self._gain

    def pickup(self, net: str) -> float:
        """The change of the held signal for each volt by which a wire moves after the sample."""
        farads = [self.parasitics.between(net, top) for top in self.network.floating]
        return self.referred(float(self._sense @ self.network.elastance()[0] @ farads))

    def feedthrough(self) -> float:
        """The share of a change of the input that passes the open samplers, from the first channel."""
        channel = "0" if self.devices.features.channels > 1 else ""
        positive, negative = (
            sum(self.pickup(f"{net}{side}{channel}") for net in ("vin", "input_")) for side in SIDES
        )
        return (positive - negative) / 2 if self.dac.differential else positive

    def noise_v(self) -> tuple[float, Floats]:
        """The noise sigmas on the held signal: kT/C, and the comparator's at each decision."""
        elastance = self._sense @ self.network.elastance()[0] @ self._sense
        sampled = float(np.sqrt(BOLTZMANN * self.devices.kelvin * elastance))
        return sampled / self._gain, np.asarray(self.devices.noise_v) / self._gain

    def noise(self, samples: int, random: np.random.Generator) -> Floats:
        """Noise on the held signal: [decision, sample].

        kT/C is drawn once per sample, and the comparator's noise at each decision.
        """
        sampled, deciding = self.noise_v()
        once = sampled * random.standard_normal(samples)
        return once + deciding[:, None] * random.standard_normal((self.dac.steps, samples))

    def top_voltages(self, volts: float) -> Floats:
        """The comparator's inputs at each decision, without the devices' distortion: [decision, side]."""
        path = int(self._leaves(volts)[0]) + 2**self.dac.steps >> np.arange(self.dac.steps, 0, -1)
        signal = volts - self.middle_v
        moved = self.network.voltages(self._steps[path] - signal * self._slope)[0]
        return (self._top_level + signal * self._top_slope)[:2] + moved[:, :2]

    def reference_energies(self) -> tuple[Floats, Floats]:
        """Joules from the references for the middle of each code: to convert, and then to reset."""
        return self._reference_energies

    @cached_property
    def _reference_energies(self) -> tuple[Floats, Floats]:
        steps, nets = self.dac.steps, self.network.driven
        # The voltage of the source that feeds each net: [node, net], and while sampling.
        feeds, feeds_sampling = np.zeros(self._steps.shape), np.zeros(len(nets))
        for rail in (Rail.HIGH, Rail.MID):
            volts = LEVEL[rail] * self.supply_v
            feeds[:, nets.index(rail)] = feeds_sampling[nets.index(rail)] = volts
            for plate in self.dac.plates:
                if plate.switched and rail in plate.rails:
                    feeds[:, nets.index(plate.bottom)] += volts * drive.on_rail(plate, rail, steps)
                    feeds_sampling[nets.index(plate.bottom)] += volts * (plate.sampling is rail)
        charges = self.network.charges(self._steps)[0]
        charges[0] = 0  # the first decision's parent stands for the sampling instant
        taken = np.sum((charges - charges[np.arange(len(charges)) // 2]) * feeds, axis=1)

        count = 2**self.dac.resolution
        inputs = np.interp((np.arange(count) + 0.5) / count, (0, 1), self.input_range())
        paths = self._leaves(inputs) + 2**steps >> np.arange(steps, 0, -1)[:, None]
        # The input's share of the charge moves once, as sampling ends.
        per_volt, signals = self.network.charges(-self._slope[None])[0, 0], inputs - self.middle_v
        converting = taken[paths].sum(axis=0) + signals * (per_volt @ feeds[1])
        return converting, -(charges @ feeds_sampling)[paths[-1]] - signals * (per_volt @ feeds_sampling)

    def reference_energy(self) -> tuple[float, float]:
        """The means of `reference_energies` over all codes."""
        converting, resetting = self.reference_energies()
        return float(converting.mean()), float(resetting.mean())

    def _leaves(self, inputs: ArrayLike) -> Codes:
        return search(self.nominal, self.held(np.atleast_1d(np.asarray(inputs, dtype=float))))[0]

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
