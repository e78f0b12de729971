"""Sizes and tabulated figures of single transistors."""

from adcsmith.sizing.tables import Table, look_up
from adcsmith_cells.netlist import Circuit, Fet, FetSize, Instance
from adcsmith_cells.process import Process


def width_um(size: FetSize) -> float:
    return size.width * size.fingers * 1e-3


def fet_table(flavour: str, supply_v: float, process: Process) -> Table:
    return look_up(process, "switches", flavour, supply_v)


def gate_load_f(circuit: Circuit, net: str, supply_v: float, process: Process) -> float:
    """The capacitance of all gates on a net, those in subcircuits included."""
    farads = 0.0
    for device in circuit.devices:
        if isinstance(device, Instance):
            pins = (pin for pin, outer in device.nets.items() if outer == net)
            farads += sum(gate_load_f(device.circuit, pin, supply_v, process) for pin in pins)
        elif isinstance(device, Fet) and device.g == net:
            farads += width_um(device.size) * _gate_f_per_um(device, supply_v, process)
    return farads


def _gate_f_per_um(fet: Fet, supply_v: float, process: Process) -> float:
    """The gate capacitance per µm of width, scaled by length from a tabulated switch.

    The overlap is scaled too, so a long gate errs high.
    """
    model = fet.model
    alike = (
        name
        for name in process.analog.switches
        if (process.fets[name].polarity, process.fets[name].min_length) == (model.polarity, model.min_length)
    )
    tabulated = next(alike, model.polarity)
    per_um = float(fet_table(tabulated, supply_v, process)["gate_f_per_um"])
    return per_um * (fet.size.length / process.fets[tabulated].min_length)
