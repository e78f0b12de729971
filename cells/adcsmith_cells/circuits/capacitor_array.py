"""One array of unit capacitors under a common top plate."""

from collections.abc import Mapping

from adcsmith_cells.netlist import Capacitor, Circuit, MimUnit, MomUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import choose_columns

SHIELD = "vss"


def capacitor_array(
    process: Process,
    unit: MimUnit | MomUnit,
    units: Mapping[str, int],
    *,
    top: str,
    name: str,
    references: tuple[str, ...] = (),
    aspect: float = 1.0,
) -> Circuit:
    """`units` gives the number of units on each bottom plate; those in `references` are never switched."""
    circuit = Circuit(name, (top, *units, SHIELD), rails=(*references, SHIELD))
    circuit.columns = choose_columns(unit, units, process, aspect)
    circuit.devices += [Capacitor(f"c_{net}", unit, top, net, count) for net, count in units.items()]
    if isinstance(unit, MimUnit):
        # Unlike finger dummies, these are devices that any extractor finds.
        ring = 2 * (circuit.columns + sum(units.values()) // circuit.columns + 2)
        circuit.devices.append(Capacitor("c_dummy", unit, SHIELD, SHIELD, ring))
    return circuit
