"""Drivers sized to their loads."""

from collections.abc import Mapping
from dataclasses import replace

from adcsmith.logic.loads import net_loads, wires
from adcsmith.logic.ports import LogicPins
from adcsmith.logic.synthesis import gate_name
from adcsmith.sizing.cell_tables import cell_figures
from adcsmith_cells.netlist import Gate
from adcsmith_cells.process import Process
from adcsmith_cells.process.logic import LogicLibrary


def size_drivers(
    gates: list[Gate], ports: LogicPins, loads_f: Mapping[str, float], process: Process
) -> list[Gate]:
    """Strengthen or buffer every overloaded gate.

    A net is never split: all that it drives see the same edge, on which the hold margins rest.
    """
    library, figures = process.logic, cell_figures(process, process.supply_v)
    while True:
        loads = net_loads(gates, ports, wires(gates, ports, process.fits), loads_f, library, figures)
        sized = [new for gate in gates for new in _strengthened(gate, loads, library)]
        if sized == gates:
            return gates
        gates = sized


def _strengthened(gate: Gate, loads: Mapping[str, float], library: LogicLibrary) -> list[Gate]:
    cell = library.cells[gate.cell]
    net = gate.nets[cell.output]
    if loads[net] <= cell.max_load:
        return [gate]

    def weakest(family: tuple[str, ...]) -> str | None:
        return next((name for name in family if loads[net] <= library.cells[name].max_load), None)

    if cell.name in library.inverters and (inverter := weakest(library.inverters)):
        return [replace(gate, cell=inverter)]
    buffer = library.cells[weakest(library.buffers) or library.buffers[-1]]
    if cell.name in library.buffers:
        return [replace(gate, cell=buffer.name)]
    weak = gate_name(net).removeprefix("g_") + "_weak"
    return [
        Gate(gate_name(weak), cell.name, {**gate.nets, cell.output: weak}),
        Gate(gate.name, buffer.name, {buffer.inputs[0]: weak, buffer.output: net}),
    ]
