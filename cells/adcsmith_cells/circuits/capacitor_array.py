"""One array of unit capacitors under a common top plate."""

from collections.abc import Mapping
from dataclasses import replace

from adcsmith_cells.netlist import Capacitor, Circuit, MimUnit, MomUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import SHIELD, choose_columns, mim_dummies, with_spares


def capacitor_array(
    process: Process,
    unit: MimUnit | MomUnit,
    units: Mapping[str, int],
    *,
    top: str,
    name: str,
    references: tuple[str, ...] = (),
    trims_f: Mapping[str, float] | None = None,
    aspect: float = 1.0,
    most_columns: int = 0,
) -> Circuit:
    """`units` gives the number of units on each bottom plate; those in `references` are never switched."""
    if isinstance(unit, MomUnit):
        units, unit = {net: count * unit.copies for net, count in units.items()}, replace(unit, copies=1)
    circuit = Circuit(name, (top, *units, SHIELD), rails=(*references, SHIELD))
    circuit.columns = choose_columns(unit, units, process, aspect, most_columns)
    if most_columns:
        # Any width leaves many places over, and empty ones would change their neighbours: ground whole units.
        units = with_spares(units, circuit.columns)
    trims = {net: _trim(unit, farads, process) for net, farads in (trims_f or {}).items() if net in units}
    circuit.devices += [
        Capacitor(f"c_{net}", unit, top, net, count, trims.get(net, 0)) for net, count in units.items()
    ]
    if isinstance(unit, MimUnit):
        # Unlike finger dummies, these are devices that any extractor finds.
        dummies = mim_dummies(units, circuit.columns, process)
        circuit.devices.append(Capacitor("c_dummy", unit, SHIELD, SHIELD, dummies))
    return circuit


def largest_trim_f(unit: MimUnit | MomUnit, process: Process) -> float:
    """Half of one finger. A plate cannot be cut."""
    step = 2 * process.grid
    return (
        0.0
        if isinstance(unit, MimUnit)
        else unit.length // (2 * step) * step * process.mom.farad_per_um / 1000
    )


def _trim(unit: MimUnit | MomUnit, farads: float, process: Process) -> int:
    """How much of a finger to cut off to lose that capacitance."""
    step = 2 * process.grid
    return (
        int(min(farads, largest_trim_f(unit, process)) / process.mom.farad_per_um * 1000 / step + 0.5) * step
    )
