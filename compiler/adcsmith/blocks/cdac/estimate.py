"""Capacitances before there is a layout to extract."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import get_args

from adcsmith.blocks.cdac.division import expected_sub_stray_f, matched_bridge_f
from adcsmith.blocks.cdac.schemes.dac import SIDES, Dac, Node, Plate, Rail
from adcsmith.blocks.cdac.unit import top_stray_f
from adcsmith.core.parasitics import Parasitics
from adcsmith_cells.process import Process

_TRACKS_POWER = 0.2  # from the extracted split arrays of 11 and 12 bits


def exact_parasitics(dac: Dac, unit_f: float) -> Parasitics:
    """The capacitances of the units and bridges alone, with no strays."""
    capacitors = [(plate.top, plate.bottom, plate.units * unit_f) for plate in dac.plates]
    return _parasitics(capacitors + [(b.top, b.sub, b.units * unit_f) for b in dac.bridges])


def estimated_parasitics(
    dac: Dac, unit_f: float, bottom_stray: float, process: Process, reset_f: float = 0.0
) -> Parasitics:
    """The expected capacitances of square arrays with trimmed bridges.

    Each unit's bottom plate has a stray of `bottom_stray` units, and more for its track. Most of that is to
    the other plates, and costs energy only when they move apart.
    """
    ground, fits = Rail.GROUND.value, process.fits
    unit_stray_f = unit_f * bottom_stray * fits.track_factor
    capacitors = [(plate.top, plate.bottom, plate.units * unit_f) for plate in dac.plates]
    grounded_f = unit_stray_f * fits.grounded_stray
    capacitors += [
        (p.bottom, ground, p.units * grounded_f + fits.bottom_wire_f) for p in dac.plates if p.switched
    ]
    for side, node in product(SIDES, get_args(Node)):
        capacitors += _between_plates(dac.side(side, node), unit_stray_f * fits.neighbour_stray)
    for side in SIDES:
        units = sum(plate.units for plate in dac.side(side, "top"))
        capacitors.append((f"top_{side}", ground, top_stray_f(units, unit_f, process)))
    for bridge in dac.bridges:
        stray_f = expected_sub_stray_f(dac, unit_f, process)
        capacitors.append((bridge.sub, ground, stray_f))
        capacitors.append((bridge.top, bridge.sub, matched_bridge_f(dac, unit_f, stray_f + reset_f)))
    return _parasitics(capacitors)


def _between_plates(plates: Sequence[Plate], unit_stray_f: float) -> Iterator[tuple[str, str, float]]:
    """In a common-centroid array, a capacitor's units lie evenly among those of the others.

    An array of more capacitors than a binary one has more tracks under each column.
    """
    units = sum(plate.units for plate in plates)
    unit_stray_f *= max(len(plates) / max(units.bit_length(), 1), 1.0) ** _TRACKS_POWER
    for a, b in combinations(plates, 2):
        if a.bottom != b.bottom:
            yield a.bottom, b.bottom, unit_stray_f * a.units * b.units / (units - max(a.units, b.units))


def _parasitics(capacitors: list[tuple[str, str, float]]) -> Parasitics:
    farads: defaultdict[tuple[str, str], float] = defaultdict(float)
    for a, b, value in capacitors:
        farads[min(a, b), max(a, b)] += value
    return Parasitics(dict(farads))
