"""The R-2R converter's controller as a block."""

from typing import TYPE_CHECKING

from adcsmith.blocks.controller.role import Controller
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.r2r.logic import LadderExercise, LadderPorts
from adcsmith.logic.figures import LogicFigures
from adcsmith_cells.process.logic import LogicLibrary

if TYPE_CHECKING:
    from adcsmith.logic.builder import Builder


class LadderController(Controller[LadderPorts]):
    @staticmethod
    def rtl(ports: LadderPorts, library: LogicLibrary) -> "Builder[LadderPorts]":
        from adcsmith.kinds.r2r.rtl import ladder_controller

        return ladder_controller(ports, library)

    def exercise(self, parasitics: Parasitics | None) -> LogicFigures:
        return LadderExercise(
            self.gates, self.ports, self.loads_f, self.process, self.supply_v, parasitics
        ).figures()
