"""The R-2R ladder as a DAC block. Its own strips are most of its capacitive load."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import SIDES
from adcsmith.blocks.dac import DacBlock
from adcsmith.core.block import Extracted, per_layout
from adcsmith.core.corner import Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Result, metrics_of
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.ladder import LadderSize, ladder
from adcsmith_cells.netlist import Circuit, Resistor
from adcsmith_cells.process.model import Process

SETTLED_LSB = 0.15


def strips_f(unit: Resistor, process: Process) -> float:
    resistor = process.resistor
    return unit.strips * unit.parallel * resistor.farad_per_um * (unit.length + resistor.head) * 1e-3


def time_constant_s(
    size: LadderSize, load_f: float, process: Process, wire_f: Callable[[str], float] | None = None
) -> float:
    """The ladder's slowest time constant, with each resistor in two halves and the switches as shorts.

    `wire_f` gives each node's extracted wire.
    """
    units = size.units()
    nets = dict.fromkeys(net for unit in units for net in (unit.a, unit.b) if not net.startswith("drive"))
    index = {name: number for number, name in enumerate((*nets, *(unit.name for unit in units)))}
    siemens, farads = np.zeros((len(index) + 1,) * 2), np.zeros(len(index) + 1)
    farads[: len(nets)] = [
        (wire_f(net) if wire_f else process.fits.ladder_wire_f) + load_f * (net == "out") for net in nets
    ]
    for unit in units:
        for net in (unit.a, unit.b):
            ends = [index[unit.name], index.get(net, -1)]
            siemens[np.ix_(ends, ends)] += np.array([[2, -2], [-2, 2]]) / unit.ohms(process)
            farads[ends] += strips_f(unit, process) / 4
    root = np.sqrt(farads[:-1])
    return float(1 / np.linalg.eigvalsh(siemens[:-1, :-1] / np.outer(root, root))[0])


@dataclass(frozen=True, eq=False)
class ResistorLadder(DacBlock):
    """One of the two ladders, which drives `load_f`.

    That load is the sampling capacitors of the `slices`, each with a comparator's `input_f` on its top plate.
    """

    size: LadderSize
    resolution: int
    load_f: float
    slices: tuple[str, ...]
    input_f: float
    process: Process
    supply_v: float

    @property
    def capacitance_f(self) -> float:
        return sum(strips_f(unit, self.process) for unit in self.size.units()) + self.load_f

    def schematic(self, name: str) -> Circuit:
        return ladder(self.process, self.size, name)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        time_constants = math.log(2 ** (self.resolution - 1) / SETTLED_LSB)
        resistance = Scaling(self.process, self.supply_v, corner).at("timer", "resistor")
        return Result(
            corner,
            metrics_of("estimated", settling_s=time_constants * self.time_constant_s(layout) * resistance),
        )

    @per_layout
    def time_constant_s(self, layout: Extracted | None) -> float:
        """The slower ladder's time constant, at its nominal resistance."""
        if layout is None:
            return time_constant_s(self.size, self.load_f, self.process)
        return max(self._extracted_s(side, layout.parasitics) for side in SIDES)

    def _extracted_s(self, side: str, parasitics: Parasitics) -> float:
        plate, tops = f"plate_{side}", [f"{name}_{side}" for name in self.slices]
        floating_f = sum(
            parasitics.between(plate, t) ** 2 / (parasitics.total(t) + self.input_f) for t in tops
        )
        load_f = (
            parasitics.total(plate)
            - floating_f
            + parasitics.total(f"dac_{side}")
            + self.process.fits.ladder_plate_wire_f
        )
        return time_constant_s(
            self.size, load_f, self.process, lambda net: parasitics.total(f"ladder_{side}/{net}")
        )
