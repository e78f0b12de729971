"""The substrate ring around a block of standard cells, which collects what their switching injects."""

from collections.abc import Iterable

from klayout.db import Box

from adcsmith_cells.layout.cell import Cell
from adcsmith_cells.layout.devices.guard_ring import draw_guard_ring, ring_half_width, strap_ring
from adcsmith_cells.layout.devices.standard_cell import overhang
from adcsmith_cells.process.model import Process


def ring_distance(process: Process, cells: Iterable[str]) -> tuple[int, int]:
    """From the rows of those cells to the ring's centre line, in x and in y: the least that is legal."""
    front, names = process.front, {*cells, *process.cells.fills}
    spaces = dict.fromkeys(front.implant.values(), front.implant_space + front.implant_around_tap)
    spaces |= {front.well: front.well_around_diffusion, front.diffusion: front.diffusion_space}
    x, y = (
        ring_half_width(process)
        + max(
            overhang(process, name, layer)[axis] + space for name in names for layer, space in spaces.items()
        )
        for axis in (0, 1)
    )
    return x, y


def ring_reach(process: Process) -> int:
    """How far the ring extends beyond its centre line."""
    return ring_half_width(process) + process.front.implant_around_tap


def draw_logic_ring(cell: Cell, process: Process, core: Box, path: Box, ground: str) -> None:
    """A ring along `path`, joined to both ends of each ground rail of the rows in `core`."""
    library, local = process.cells, process.metals[0]
    draw_guard_ring(cell, process, path, "n", ground)
    for y in range(core.bottom, core.top + 1, 2 * library.height):
        for ends in ((path.left, core.left), (core.right, path.right)):
            cell.add(local.name, Box(ends[0], y, ends[1], y).enlarged(0, local.width // 2), ground)
    # Where the lowest metal resists too much to be the cells' rails, it does for the long sides too.
    if library.rail_level:
        for y in (path.bottom, path.top):
            strap_ring(cell, process, path, y, ground)
