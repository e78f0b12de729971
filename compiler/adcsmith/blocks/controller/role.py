"""The interface of a controller in standard cells."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from adcsmith.core.block import Block, Extracted, parasitics_of, per_layout
from adcsmith.core.corner import Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Result, metrics_of
from adcsmith.logic.figures import LogicFigures
from adcsmith.logic.loads import INSTANCE
from adcsmith.logic.mapping import mapped
from adcsmith.logic.pins import digital_pins
from adcsmith.logic.ports import LogicPins
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process
from adcsmith_cells.process.logic import LogicLibrary

if TYPE_CHECKING:  # Amaranth is slow to import, and only synthesis needs it
    from adcsmith.logic.builder import Builder

Pins = TypeVar("Pins", bound=LogicPins)

_CLOCK_WEIGHT = 4.0
ANTENNA_WEIGHT = 100.0  # which makes the placer keep the net short


@dataclass(frozen=True, eq=False)
class Controller(Block, Generic[Pins]):
    """RTL for `ports`, mapped to gates whose drivers are sized for the transistor loads `loads_f`.

    Its parent names the instance `logic`. The placer keeps the parent's `antenna_nets` short.
    """

    ports: Pins
    loads_f: Mapping[str, float]
    process: Process
    supply_v: float
    antenna_nets: tuple[str, ...] = ()

    @staticmethod
    @abstractmethod
    def rtl(ports: Any, library: LogicLibrary) -> "Builder[Any]":
        """The Amaranth module. It must depend on its arguments alone, since its gates are cached by them."""

    @abstractmethod
    def exercise(self, parasitics: Parasitics | None) -> LogicFigures:
        """The logic's figures, from a gate-level simulation of its normal operation."""

    @property
    def driven_f(self) -> Mapping[str, float]:
        """The load that each output's driver is sized for, besides a usual wire."""
        return self.loads_f

    @cached_property
    def gates(self) -> Circuit:
        return mapped(self.rtl, self.ports, self.driven_f, self.process, INSTANCE)

    def net_weights(self) -> dict[str, float]:
        """The placer's weight for each net that should be shorter than usual."""
        inner = (net.removeprefix(f"{INSTANCE}/") for net in self.antenna_nets)
        return {"clock": _CLOCK_WEIGHT} | dict.fromkeys(inner, ANTENNA_WEIGHT)

    def schematic(self, name: str) -> Circuit:
        return replace(self.gates, name=name, net_weights=self.net_weights())

    @per_layout
    def figures(self, layout: Extracted | None) -> LogicFigures:
        return self.exercise(parasitics_of(layout))

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The gates' settling time, and the least setup and hold times that they keep."""
        figures, scale = self.figures(layout), Scaling(self.process, self.supply_v, corner).gates
        times = {"settling_s": figures.half_clock_s, "setup_s": figures.setup_s, "hold_s": figures.hold_s}
        return Result(corner, metrics_of("estimated", **{name: time * scale for name, time in times.items()}))

    def pin_timing(self, layout: Extracted) -> dict[str, dict[str, Any]]:
        """The report's `digital_pins`."""
        return digital_pins(
            self.gates, self.ports, self.figures(layout), layout.parasitics, self.process, self.supply_v
        )
