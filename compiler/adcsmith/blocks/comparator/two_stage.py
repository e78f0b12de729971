"""The two-stage comparator, for a process whose thresholds leave a StrongARM's input pair no headroom."""

from dataclasses import dataclass
from types import MappingProxyType

from adcsmith.blocks.comparator.latched import LatchedComparator
from adcsmith_cells.circuits.comparator.two_stage import two_stage_comparator
from adcsmith_cells.netlist import Circuit


@dataclass(frozen=True)
class TwoStageComparator(LatchedComparator):
    signal_nets = ("drain", "middle", "latch")
    mismatched_pairs = ("input", "latch", "load", "second")
    amplifying_pairs = MappingProxyType({"input": "drain", "second": "middle"})
    first_window_s = 15e-9

    def schematic(self, name: str) -> Circuit:
        return two_stage_comparator(self.process, self.size, name, self.done)

    def is_at_rest(self, last_change_v: float) -> bool:
        """Whether the drains have settled. The first stage goes on charging them after the decision."""
        return last_change_v < self.supply_v / 50
