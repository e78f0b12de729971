"""The apnea monitor's logic as a block."""

from typing import TYPE_CHECKING

from adcsmith.blocks.controller.role import Controller
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.apnea_monitor.logic import MonitorExercise, MonitorPorts
from adcsmith.kinds.apnea_monitor.sizing import NOMINAL_TRIM
from adcsmith.logic.figures import LogicFigures
from adcsmith_cells.process.logic import LogicLibrary

if TYPE_CHECKING:
    from adcsmith.logic.builder import Builder


class MonitorController(Controller[MonitorPorts]):
    @staticmethod
    def rtl(ports: MonitorPorts, library: LogicLibrary) -> "Builder[MonitorPorts]":
        from adcsmith.kinds.apnea_monitor.rtl import monitor_controller

        return monitor_controller(ports, library)

    def at_trim(self, trim: int, parasitics: Parasitics | None) -> MonitorExercise:
        """A simulation of its gates just out of reset, with that trim."""
        return MonitorExercise(self.gates, self.ports, trim, self.process, self.supply_v, parasitics)

    def exercise(self, parasitics: Parasitics | None) -> LogicFigures:
        return self.at_trim(NOMINAL_TRIM, parasitics).figures()
