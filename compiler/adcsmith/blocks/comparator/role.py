"""The interface of a clocked differential comparator."""

from dataclasses import dataclass
from typing import ClassVar

from adcsmith.core.block import Block
from adcsmith.sizing.tables import Table, look_up
from adcsmith_cells.process import Process


@dataclass(frozen=True)
class ComparatorKnobs:
    """A comparator's knobs. `noise_scale` multiplies the noise allowed.

    `speed_factor` divides the time allowed. `least_gate_um2` is the input pair's least gate area, for the
    antenna rules.
    """

    noise_scale: float = 1.0
    speed_factor: float = 1.0
    least_gate_um2: float = 0.0


@dataclass(frozen=True)
class Comparator(Block):
    """One row of a process's tables, at one supply. `evaluate` gives the slowest decision's `delay_s`."""

    row: str
    process: Process
    supply_v: float

    topic: ClassVar[str]

    @property
    def table(self) -> Table:
        return look_up(self.process, self.topic, self.row, self.supply_v)
