"""Capacitances before there is a layout to extract."""

from collections import defaultdict

from adcsmith.parasitics import Parasitics
from adcsmith.schemes.dac import SIDES, Dac, Rail

EDGE_STRAY = 0.5  # units of top-plate stray for each unit on an array's edge
TOP_WIRING_F = 6e-15
MIM_BOTTOM_STRAY = 0.2  # units to ground under each unit: a small plate is mostly edge


def exact_parasitics(dac: Dac, unit_f: float) -> Parasitics:
    """The units and nothing else."""
    return _parasitics([(plate.top, plate.bottom, plate.units * unit_f) for plate in dac.plates])


def estimated_parasitics(dac: Dac, unit_f: float, bottom_stray: float) -> Parasitics:
    """Two square arrays, each unit's bottom plate with `bottom_stray` units to ground."""
    ground = Rail.GROUND.value
    capacitors = [(plate.top, plate.bottom, plate.units * unit_f) for plate in dac.plates]
    capacitors += [(p.bottom, ground, p.units * unit_f * bottom_stray) for p in dac.plates if p.switched]
    for plates in map(dac.side, SIDES):
        on_edge = 4 * (sum(plate.units for plate in plates) ** 0.5 - 1)
        capacitors.append((plates[0].top, ground, on_edge * EDGE_STRAY * unit_f + TOP_WIRING_F))
    return _parasitics(capacitors)


def _parasitics(capacitors: list[tuple[str, str, float]]) -> Parasitics:
    farads: defaultdict[tuple[str, str], float] = defaultdict(float)
    for a, b, value in capacitors:
        farads[min(a, b), max(a, b)] += value
    return Parasitics(dict(farads))
