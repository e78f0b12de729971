"""The straps that cross a macro, its star ground, and the shield under its references."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from klayout.db import Box

from adcsmith_cells.layout.cell import Cell, Shape
from adcsmith_cells.layout.place.rows import RAIL_LEVEL
from adcsmith_cells.layout.route.grid import wide_width
from adcsmith_cells.layout.vias import stitch
from adcsmith_cells.netlist import SUBSTRATE
from adcsmith_cells.process.model import Process

# The router knows the noisy blocks' ground by a name of its own, so that it keeps the two apart.
NOISY_GROUND = f"{SUBSTRATE} (noisy)"
_SHIELD_VIA_PITCH = 2000


class Strap(NamedTuple):
    net: str
    y: int
    shielded: bool = False


def strap_width(process: Process) -> int:
    return 2 * wide_width(process)


def draw_straps(cell: Cell, straps: Sequence[Strap], process: Process) -> list[Shape]:
    """Add the straps and their pins, and return the metal that the router may join.

    Of two ground straps the lower is the noisy one, and the pin is only their junction at the right edge.
    """
    layer, width = process.metals[RAIL_LEVEL].name, strap_width(process)
    drawn = [Shape(layer, Box(0, y, cell.width, y).enlarged(0, width // 2), net) for net, y, _ in straps]
    pins = {shape.net: shape for shape in drawn}
    if shielded := [shape.box for shape, strap in zip(drawn, straps, strict=True) if strap.shielded]:
        _shield(cell, pins[SUBSTRATE].box, sum(shielded, Box()), process)
    if len(grounds := [shape for shape in drawn if shape.net == SUBSTRATE]) == 2:
        noisy, quiet = grounds
        junction = Box(cell.width - width, noisy.box.bottom, cell.width, quiet.box.top)
        pins[SUBSTRATE] = cell.add(layer, junction, SUBSTRATE)
        drawn[drawn.index(noisy)] = noisy._replace(net=NOISY_GROUND)
    cell.shapes += drawn
    cell.pins += pins.values()
    return drawn


def with_noisy_ground(nets: Mapping[str, str]) -> dict[str, str]:
    return {pin: NOISY_GROUND if net == SUBSTRATE else net for pin, net in nets.items()}


def join_grounds(cell: Cell) -> None:
    """Give the noisy ground its true name, once it is routed."""
    cell.labels.pop(NOISY_GROUND, None)
    cell.shapes = [each._replace(net=SUBSTRATE) if each.net == NOISY_GROUND else each for each in cell.shapes]
    cell.children = [
        replace(
            child, nets={pin: SUBSTRATE if net == NOISY_GROUND else net for pin, net in child.nets.items()}
        )
        for child in cell.children
    ]


def _shield(cell: Cell, ground: Box, shielded: Box, process: Process) -> None:
    """A grounded plate under those straps. A wire can then cross them only beneath it."""
    metal = process.metals[RAIL_LEVEL - 1]
    plate = cell.add(metal.name, ground + shielded.enlarged(0, wide_width(process)), SUBSTRATE).box
    cell.keepouts.append(Shape(metal.name, plate.enlarged(0, metal.wide_space - metal.space)))
    stitch(cell, process, RAIL_LEVEL - 1, ground, SUBSTRATE, _SHIELD_VIA_PITCH)
