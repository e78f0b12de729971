"""The SAR controller as a circuit of standard cells."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.exercise import Exercise, random_codes
from adcsmith.blocks.sar_logic.features import PLAIN, Features
from adcsmith.logic.mapping import mapped
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process
from adcsmith_cells.process.logic import LogicLibrary

if TYPE_CHECKING:
    from adcsmith.logic.builder import Builder

_TRIAL_CONVERSIONS = 4


def sar_logic(
    dac: Dac, loads_f: Mapping[str, float], process: Process, name: str = "logic", features: Features = PLAIN
) -> Circuit:
    """The controller for `dac`. `loads_f` is the transistor load on each output, wires not counted."""
    ports = Ports(dac, features)
    circuit = mapped(_controller, ports, loads_f, process, name)
    trial = Exercise(circuit, ports, loads_f, process, process.supply_v)
    trial.run(random_codes(dac, _TRIAL_CONVERSIONS))
    circuit.busy = {
        net: min(rises / _TRIAL_CONVERSIONS, dac.steps) for net, rises in trial.gates.rises.items()
    }
    return circuit


def _controller(ports: Ports, library: LogicLibrary) -> "Builder[Ports]":
    # Amaranth is slow to import, and only synthesis needs it.
    from adcsmith.blocks.sar_logic.rtl import controller

    return controller(ports, library)
