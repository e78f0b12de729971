"""The macro's pins alone, as a Verilog black box for synthesis."""

from typing import Any

from adcsmith.core.ports import bus_of, buses
from adcsmith.design.base import Design
from adcsmith.design.templating import render


def black_box(design: Design[Any]) -> str:
    """The Verilog black box. By convention, the supply pins need `USE_POWER_PINS`."""
    types, ports, supplies = {bus_of(pin): port for pin, port in design.ports.items()}, [], []
    for name, bits in buses(design.ports).items():
        if types[name].is_rail:
            supplies.append(name)
        else:
            ports.append(" ".join(filter(None, (f"{types[name].direction:<6} wire", bits, name))))
    values = {"description": design.spec.description, "top": design.circuit.name}
    return render(__package__, "black_box.v.j2", ports=ports, supplies=supplies, **values)
