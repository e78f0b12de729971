"""A controller's gates with their wires and loads, and the energy that both take."""

import math
from collections.abc import Mapping

from adcsmith.core.parasitics import Parasitics
from adcsmith.logic.activity import Activity
from adcsmith.logic.loads import net_loads, wires
from adcsmith.logic.ports import LogicPins
from adcsmith.sizing.cell_tables import cell_figures
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process

OUT_OF_RESET = (("rst_n", 0), ("en", 1), ("rst_n", 1))


class LoadedGates(Activity):
    def __init__(
        self,
        circuit: Circuit,
        ports: LogicPins,
        loads_f: Mapping[str, float],
        process: Process,
        supply_v: float,
        parasitics: Parasitics | None,
    ) -> None:
        library, tables = process.logic, cell_figures(process, supply_v)
        gates = [gate for gate in circuit.devices if isinstance(gate, Gate) and gate.cell in library.cells]
        wires_f = wires(gates, ports, process.fits, parasitics)
        super().__init__(gates, library, tables, net_loads(gates, ports, wires_f, loads_f, library, tables))
        self.instances, self._supply_v = gates, supply_v
        self._driven_f = {net: farads + loads_f.get(net, 0.0) for net, farads in wires_f.items()}
        self.leakage_w = sum(tables[gate.cell].leakage_w for gate in gates)

    def restart_energy(self) -> None:
        self.joules = 0.0
        self.rises.clear()

    def energy_j(self) -> float:
        wire_f = sum(self.rises[net] * farads for net, farads in self._driven_f.items())
        return self.joules + wire_f * self._supply_v**2

    def restart_timing(self) -> None:
        self.setup_s = self.hold_s = math.inf

    def read(self, *pins: str) -> int:
        """The number on those pins, MSB first."""
        return int("".join(str(self.levels[pin]) for pin in pins), 2)
