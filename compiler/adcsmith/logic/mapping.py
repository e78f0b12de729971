"""Any controller's RTL as a circuit of standard cells."""

import re
from collections.abc import Callable, Mapping
from dataclasses import astuple
from typing import TYPE_CHECKING, Any, TypeVar

from adcsmith.logic.drivers import size_drivers
from adcsmith.logic.ports import LogicPins
from adcsmith.logic.synthesis import synthesise
from adcsmith.runtime.cache import remembered
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process
from adcsmith_cells.process.logic import LogicLibrary

if TYPE_CHECKING:
    from adcsmith.logic.builder import Builder

Pins = TypeVar("Pins", bound=LogicPins)


def mapped(
    controller: Callable[[Pins, LogicLibrary], "Builder[Pins]"],
    ports: Pins,
    loads_f: Mapping[str, float],
    process: Process,
    name: str,
) -> Circuit:
    """The controller's gates, with drivers sized to `loads_f` and an antenna diode on each input.

    `controller` must depend on its arguments alone: it is not called if their gates are cached.
    """
    cells, library, rails = process.cells, process.logic, ("dvdd", "vss")

    def synthesised() -> list[tuple[Any, ...]]:
        rtl = controller(ports, library)
        inputs, outputs = ({pin: rtl.pins[pin] for pin in pins} for pins in (ports.inputs, ports.outputs))
        return [astuple(gate) for gate in synthesise(rtl.module, inputs, outputs, library)]

    rows, _ = remembered(
        ("gates", controller.__module__, controller.__qualname__, ports, library), synthesised
    )
    gates = size_drivers([Gate(*row) for row in rows], ports, loads_f, process)
    diodes = [
        Gate(f"diode_{re.sub(r'[][]', '', pin)}", cells.diode, {cells.diode_pin: pin}) for pin in ports.inputs
    ]
    return Circuit(name, (*ports.inputs, *ports.outputs, *rails), [*gates, *diodes], rails=rails)
