"""One array of unit capacitors under a common top plate."""

from collections.abc import Mapping

from adcsmith_cells.netlist import Capacitor, Circuit, MimUnit, MomUnit


def capacitor_array(unit: MimUnit | MomUnit, units: Mapping[str, int], top: str, name: str) -> Circuit:
    """`units` gives the number of units on each bottom plate; one plate may be the shield's net, `vss`."""
    plates = [net for net in units if net != "vss"]
    circuit = Circuit(name, (top, *plates, "vss"), rails=("vss",))
    circuit.sides = {top: "right", **dict.fromkeys(plates, "bottom")}
    circuit.devices += [Capacitor(f"c_{net}", unit, top, net, count) for net, count in units.items()]
    return circuit
