"""The time-domain comparator: an auto-zeroed pair starves two delay lines, which race."""

from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

from adcsmith.blocks.comparator.role import Comparator
from adcsmith.core.block import Extracted
from adcsmith.core.corner import Corner
from adcsmith.core.results import Result, metrics_of
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.comparator.time_domain import time_comparator
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process

TIME_DOMAIN_ROW = "dual_edge"


@dataclass(frozen=True)
class TimeDomainComparator(Comparator):
    """A comparator that decides on both edges of `compare`.

    `evaluate` also gives its amplifier's `recovery_s`.
    """

    topic: ClassVar[str] = "time_comparators"

    @property
    def input_f(self) -> float:
        """The load on a top plate, including the effect of the amplifier's gain."""
        return float(self.table["coupling_f"] * (1 / self.table["passed"] - 1))

    def schematic(self, name: str) -> Circuit:
        return time_comparator(self.process, name)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        return _delays(self.process, self.supply_v, corner)


@lru_cache(maxsize=256)  # sizing asks for each corner again and again
def _delays(process: Process, supply_v: float, corner: Corner) -> Result:
    scale = Scaling(process, supply_v, corner)
    values = {name: scale.at("time_comparator", name) for name in ("delay_s", "recovery_s")}
    return Result(corner, metrics_of("simulated", **values))
