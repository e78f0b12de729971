"""The StrongARM comparator: the input pair stands under the latch, and one tail feeds both."""

from dataclasses import dataclass
from types import MappingProxyType

from adcsmith.blocks.comparator.latched import LatchedComparator
from adcsmith_cells.circuits.comparator.strongarm import strongarm
from adcsmith_cells.netlist import Circuit


@dataclass(frozen=True)
class StrongArm(LatchedComparator):
    signal_nets = ("drain", "latch")
    mismatched_pairs = ("input", "latch", "load")
    amplifying_pairs = MappingProxyType({"input": "drain"})
    first_window_s = 5e-9

    def schematic(self, name: str) -> Circuit:
        return strongarm(self.process, self.size, name, self.done)
