"""The interface of a sampling switch."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from adcsmith.core.block import Block, Extracted, TooSlow
from adcsmith.core.corner import SLOW, TYPICAL, Corner
from adcsmith.core.registries import topology
from adcsmith.core.results import Result, metrics_of
from adcsmith.model.prediction import Floats
from adcsmith.sizing.fets import width_um
from adcsmith.sizing.scaling import Scaling
from adcsmith.sizing.tables import Table, look_up, serves
from adcsmith_cells.circuits.sampler import BootstrapSize, ResetSwitch, sampler
from adcsmith_cells.netlist import Circuit, FetSize, MimUnit
from adcsmith_cells.process import Process

SETTLED_LSB = 0.05  # the settling error that a switch may leave
# Covers heat, which the slow corner leaves out, and the wires' resistance.
RESISTANCE_MARGIN = 1.5
# The share of the supply that a bootstrap capacitor may lose while it samples. One that is large enough for
# that to matter starts near the whole supply, and so ends little below where a small one starts.
RUN_DOWN = 0.3
_SIDE_STEP_NM = 500


@dataclass(frozen=True)
class SamplerKnobs:
    """A sampler's knobs. `speed_factor` divides the time to track, and `droop_scale` the droop allowed."""

    speed_factor: float = 1.0
    droop_scale: float = 1.0


@dataclass(frozen=True)
class Tracking:
    """A sampler's requirements: it must settle a full step of `resolution` bits within `time_s`.

    It must also follow a sine at half of `rate_hz`, which is zero where its input is constant.
    """

    resolution: int
    differential: bool
    time_s: float
    rate_hz: float


@dataclass(frozen=True)
class Sampler(Block):
    """One row of a process's table, at one supply. It joins `in` to `out` while `sample` is high.

    `evaluate` gives the `rise_s` of its gate drive, its highest `resistance_ohm`, and its `leak_a`. Its
    capacitor has a side of `least_side`, if that is more than the row's.
    """

    row: str
    process: Process
    supply_v: float
    least_side: int = 0

    pump: ClassVar[bool]
    # The nets that drive a switch's gates, each with the flavour of its transistor.
    gate_nets: ClassVar[Mapping[str, str]]

    @property
    def switch(self) -> FetSize:
        """The widest switch that its gate driver serves."""
        return FetSize(*self.process.analog.samplers[self.row].switch)

    @property
    def bootstrap(self) -> BootstrapSize:
        row = self.process.analog.samplers[self.row]
        side = max(row.capacitor_side, self.least_side)
        fets = (FetSize(*row.nmos), FetSize(*row.pmos), FetSize(*row.tight))
        return BootstrapSize(MimUnit(side, side), *fets, self.pump)

    @property
    def low_leakage(self) -> bool:
        return self.process.analog.samplers[self.row].low_leakage

    @property
    def stacked(self) -> bool:
        return self.process.analog.samplers[self.row].stacked

    @property
    def table(self) -> Table:
        return look_up(self.process, "samplers", self.row, self.supply_v)

    def schematic(self, name: str, reset: ResetSwitch | None = None) -> Circuit:
        return sampler(self.process, self.switch, self.bootstrap, name, reset, self.stacked)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        rise_s = float(self.table["rise_s"]) * Scaling(self.process, self.supply_v, corner).of(
            "switch:p", "ohm"
        )
        leak_a = float(self.table["leak_a"]) * self.scale(corner, "off_a", TYPICAL)
        values = {
            "rise_s": rise_s,
            "resistance_ohm": float(self.resistances_ohm(corner).max()),
            "leak_a": leak_a,
        }
        return Result(corner, metrics_of("estimated", **values))

    def resistances_ohm(self, corner: Corner) -> Floats:
        """The switch's on-resistance at each tabulated input level."""
        return self.table["ohm"] * self.scale(corner, "ohm")

    def scale(self, corner: Corner, figure: str, tabulated: Corner = SLOW) -> float:
        """A figure at `corner` over its tabulated value. One sampler of each topology stands for all."""
        return Scaling(self.process, self.supply_v, corner).of(
            f"sampler:{self._alike.row}", figure, tabulated
        )

    def longest_sample_s(self, corner: Corner, driven_um: float | None = None) -> float:
        """The time for which its capacitor keeps up the gates of its own switch, or of `driven_um`."""
        scale, alike = Scaling(self.process, self.supply_v, corner), self._alike
        own_a, gate_a = (scale.at(f"sampler:{alike.row}", figure) for figure in ("boost_a", "gate_a"))
        driven_um = width_um(self.switch) * (1 + self.stacked) if driven_um is None else driven_um
        amperes = own_a * width_um(self.bootstrap.tight) / width_um(alike.bootstrap.tight)
        amperes += gate_a * driven_um / width_um(alike.switch)
        farads = self.bootstrap.capacitor.capacitance(self.process) * (2 - scale.capacitors)
        return farads * RUN_DOWN * self.supply_v * corner.supply_share / amperes

    def lasting(self, times_s: Mapping[Corner, float], driven_um: float | None = None) -> Self:
        """The sampler with a capacitor that lasts those times, or else with the largest."""
        short = max(time_s / self.longest_sample_s(corner, driven_um) for corner, time_s in times_s.items())
        if short <= 1:
            return self
        # The plate is larger than drawn, so the side grows a little more than in proportion.
        side = (self.bootstrap.capacitor.width + self.process.mim.growth) * short**0.5
        side = min(
            _SIDE_STEP_NM * math.ceil(side / _SIDE_STEP_NM), self.process.analog.largest_bootstrap_side
        )
        return replace(self, least_side=side)

    @cached_property
    def _alike(self) -> "Sampler":
        """The sampler of its topology that is simulated over the corners."""
        circuits = self.process.analog.corner_circuits
        names = (name.removeprefix("sampler:") for name in circuits if name.startswith("sampler:"))
        simulated = (tabulated_sampler(self.process, name, self.supply_v) for name in names)
        return next(
            each for each in simulated if (each.pump, each.low_leakage) == (self.pump, self.low_leakage)
        )

    def needed_width_um(self, farads: float, needs: Tracking) -> float:
        """The width of switch with which this gate driver meets `needs` on that capacitance."""
        ohm_um = self.table["ohm"] * width_um(self.switch)
        left_s = needs.time_s - float(self.table["rise_s"])
        if left_s <= 0:
            return math.inf
        to_settle = (
            RESISTANCE_MARGIN * ohm_um.max() * farads * math.log(2**needs.resolution / SETTLED_LSB) / left_s
        )
        # A resistance that varies with the signal delays its peaks unequally: hold that to a quarter LSB.
        # The two sides of a differential input cancel its slope, and leave its curvature.
        varying = (ohm_um + ohm_um[::-1]) / 2 if needs.differential else ohm_um
        to_follow = math.pi * needs.rate_hz * farads * np.ptp(varying) * 2 ** (needs.resolution - 1)
        return float(max(to_settle, to_follow))


def tabulated_sampler(process: Process, row: str, supply_v: float) -> Sampler:
    made: type[Sampler] = topology(
        "sampler", "boosted" if process.analog.samplers[row].pump else "bootstrapped"
    )
    return made(row, process, supply_v)


def tabulated_samplers(
    name: str, supply_v: float, process: Process, low_leakage: bool = False
) -> list[Sampler]:
    """The samplers of one topology that serve a supply, from the smallest up."""
    made: type[Sampler] = topology("sampler", name)
    return [
        made(row, process, supply_v)
        for row, sizes in process.analog.samplers.items()
        if (sizes.pump, sizes.low_leakage) == (made.pump, low_leakage) and serves(sizes.supplies_v, supply_v)
    ]


def size_sampler(
    name: str, farads: float, needs: Tracking, supply_v: float, process: Process, low_leakage: bool = False
) -> Sampler:
    """The smallest sampler of a topology that meets `needs` on that capacitance. Raises `TooSlow`.

    For `low_leakage` it is one of that kind, if any of those will do.
    """
    tight = tabulated_samplers(name, supply_v, process, low_leakage) if low_leakage else []
    for each in (*tight, *tabulated_samplers(name, supply_v, process)):
        if each.needed_width_um(farads, needs) <= width_um(each.switch):
            return each
    raise TooSlow("the sampling switches")
