"""The SAR controller as a circuit of standard cells."""

import re
from collections.abc import Mapping

from adcsmith.features import PLAIN, Features
from adcsmith.logic.controls import Ports
from adcsmith.logic.exercise import Exercise, random_codes
from adcsmith.schemes.dac import Dac
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process

_TRIAL_CONVERSIONS = 4


def sar_logic(
    dac: Dac, loads_f: Mapping[str, float], process: Process, name: str = "logic", features: Features = PLAIN
) -> Circuit:
    """The controller for `dac`. `loads_f` is the transistor load on each output, wires not counted."""
    # Amaranth is slow to import, and only synthesis needs it.
    from adcsmith.logic.drivers import size_drivers
    from adcsmith.logic.rtl import controller
    from adcsmith.logic.synthesis import synthesise

    library, ports = process.data("cells").LOGIC, Ports(dac, features)
    rtl = controller(ports, library)
    inputs, outputs = ({pin: rtl.pins[pin] for pin in pins} for pins in (ports.inputs, ports.outputs))
    gates = size_drivers(synthesise(rtl.module, inputs, outputs, library), ports, loads_f, process)
    diode = process.cells
    diodes = [
        Gate(f"diode_{re.sub(r'[][]', '', pin)}", diode.diode, {diode.diode_pin: pin}) for pin in inputs
    ]
    rails = ("dvdd", "vss")
    circuit = Circuit(name, (*inputs, *outputs, *rails), [*gates, *diodes], rails=rails)
    trial = Exercise(circuit, ports, loads_f, process, process.supply_v)
    trial.run(random_codes(dac, _TRIAL_CONVERSIONS))
    circuit.busy = {
        net: min(rises / _TRIAL_CONVERSIONS, dac.steps) for net, rises in trial.gates.rises.items()
    }
    return circuit
