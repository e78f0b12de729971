"""Any controller's RTL as a circuit of standard cells."""

import re
from collections.abc import Mapping

from adcsmith.logic.builder import Builder, Pins
from adcsmith.logic.drivers import size_drivers
from adcsmith.logic.synthesis import synthesise
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process


def mapped(rtl: Builder[Pins], loads_f: Mapping[str, float], process: Process, name: str) -> Circuit:
    """With drivers sized to `loads_f`, and an antenna diode on each input."""
    ports, cells, rails = rtl.ports, process.cells, ("dvdd", "vss")
    inputs, outputs = ({pin: rtl.pins[pin] for pin in pins} for pins in (ports.inputs, ports.outputs))
    gates = size_drivers(synthesise(rtl.module, inputs, outputs, rtl.library), ports, loads_f, process)
    diodes = [
        Gate(f"diode_{re.sub(r'[][]', '', pin)}", cells.diode, {cells.diode_pin: pin}) for pin in inputs
    ]
    return Circuit(name, (*inputs, *outputs, *rails), [*gates, *diodes], rails=rails)
