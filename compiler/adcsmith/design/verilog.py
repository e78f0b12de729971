"""The frame of a behavioural Verilog model."""

from collections.abc import Mapping
from typing import Any

from adcsmith.core.block import Extracted
from adcsmith.core.ports import Port, Signal, bus_of, buses
from adcsmith.design.base import Design
from adcsmith.design.templating import render


def verilog_module(
    package: str | None,
    template: str,
    design: Design[Any],
    layout: Extracted,
    *,
    ports: Mapping[str, Port] | None = None,
    wired_outputs: bool = False,
    **values: Any,
) -> str:
    """Render a template that extends `module.v.j2`. Analog pins are `real`, in volts.

    `ports` replace the design's own. Digital outputs are registers, unless an inner module drives them.
    """
    ports, conditions = ports or design.ports, design.assess(layout).conditions or design.conditions
    types = {bus_of(pin): _declaration(port, wired_outputs) for pin, port in ports.items()}
    return render(
        package,
        template,
        description=design.spec.description,
        interface={"top": design.circuit.name, **conditions.section()},
        ports=[" ".join(filter(None, (types[name], bits, name))) for name, bits in buses(ports).items()],
        **values,
    )


def _declaration(port: Port, wired_outputs: bool) -> str:
    if port.is_rail:
        return "inout  wire"
    if port.signal is Signal.DIGITAL:
        return (
            "input  wire" if port.direction == "input" else "output wire" if wired_outputs else "output reg"
        )
    # An array's top plate is what its model computes.
    computed = port.direction == "output" or (port.direction, port.signal) == ("inout", Signal.TOP_PLATE)
    return "output real" if computed else "input  real"
