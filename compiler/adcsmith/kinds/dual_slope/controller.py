"""The dual-slope converter's controller as a block."""

from typing import TYPE_CHECKING

from adcsmith.blocks.controller.role import Controller
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.dual_slope.logic import SlopeExercise, SlopePorts
from adcsmith.logic.figures import LogicFigures
from adcsmith_cells.process.logic import LogicLibrary

if TYPE_CHECKING:
    from adcsmith.logic.builder import Builder


class SlopeController(Controller[SlopePorts]):
    @staticmethod
    def rtl(ports: SlopePorts, library: LogicLibrary) -> "Builder[SlopePorts]":
        from adcsmith.kinds.dual_slope.rtl import slope_controller

        return slope_controller(ports, library)

    def exercise(self, parasitics: Parasitics | None) -> LogicFigures:
        return SlopeExercise(
            self.gates, self.ports, self.loads_f, self.process, self.supply_v, parasitics
        ).figures()
