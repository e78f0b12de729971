"""A macro wrapped for a shuttle."""

from collections.abc import Mapping

from adcsmith_cells.netlist import Capacitor, Circuit, Gate, Link, MimUnit
from adcsmith_cells.process.shuttle import Template

CORE = "core"


def tile(
    name: str,
    macro: Circuit,
    template: Template,
    nets: Mapping[str, str],
    ties: Mapping[str, str],
    decoupling: tuple[MimUnit, int],
) -> Circuit:
    """`nets` gives the tile's pin for each of the macro's, and `ties` the rail for each idle output."""
    supplies = (template.ground, template.power)
    circuit = Circuit(name, (*supplies, *template.pins), template=template, fill=macro.fill)
    circuit.add(CORE, macro, **nets)
    circuit.rails = references(macro, nets, template)
    analog = [pin for pin in nets.values() if pin not in supplies and template.pins[pin][1] == 0]
    circuit.sensitive = tuple(pin for pin in analog if pin not in circuit.rails)
    for number, (pin, rail) in enumerate(ties.items()):
        left, _, right, _ = template.pins[pin]
        circuit.devices.append(Link(f"tie{number}", pin, rail, template.level(pin), right - left))
    for number, cell in enumerate(template.ballast):
        circuit.devices.append(Gate(f"ballast{number}", cell, {}, template.power, template.ground))
    unit, count = decoupling
    if count:
        circuit.devices.append(Capacitor("decoupling", unit, template.power, template.ground, count))
    return circuit


def references(macro: Circuit, nets: Mapping[str, str], template: Template) -> tuple[str, ...]:
    """The tile's pins that feed a strap of the macro."""
    return tuple(nets[rail] for rail in macro.rails if nets[rail] in template.pins)
