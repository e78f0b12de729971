"""Plate units. The top plate is a comb on the metal above, with one tooth between each pair of columns."""

from itertools import product

from klayout.db import Box, Trans

from adcsmith_cells.layout.arrays.site import Site
from adcsmith_cells.layout.cell import Cell, Shape
from adcsmith_cells.layout.devices.mim import bottom_plate, draw_plates
from adcsmith_cells.layout.vias import via
from adcsmith_cells.netlist import MimUnit
from adcsmith_cells.process.model import Process


def mim_ring(unit: MimUnit, site: Site, process: Process) -> Box:
    """The inside of the wall: clear of the dummies' plates, with room for the comb's spine."""
    above = process.metals[process.mim.level + 1]
    beyond = max(process.mim.bottom_space // 2, above.width + above.wide_space)
    return site.active.enlarged(site.pitch_x + beyond, site.pitch_y + beyond)


def draw_mim_units(cell: Cell, unit: MimUnit, site: Site, process: Process, exit_y: int) -> Shape:
    """Units, dummies and the comb; returns the top plate's lead, which ends at the wall."""
    level = process.mim.level
    floor, comb = process.metals[level - 1], process.metals[level + 1]
    half = comb.width // 2
    lift = -bottom_plate(unit, process).center().y // process.grid * process.grid

    working, dummy, plates = Cell(f"{cell.name}_unit"), Cell(f"{cell.name}_dummy"), Cell("plates")
    tab = draw_plates(plates, unit, process, None, None)
    for part in (working, dummy):
        part.absorb(plates, Trans(0, lift))
        part.add(floor.name, site.tile(floor.wide_space))
    # A dummy's top plate is tied to its own bottom plate, on the tab.
    dummy.shapes += via(process, level, tab.x, tab.y + lift, None)
    dummy.add(comb.name, Box(0, tab.y + lift, 0, lift).enlarged(dummy.shapes[-1].box.width() // 2, 0))
    cell.children += site.fill(working, dict.fromkeys(site.spares, dummy))
    cell.children += site.ring(dummy, site.pitch_y)

    # The spine lies beyond the dummies, where it couples to no working unit more than to another.
    ring = site.active.enlarged(site.pitch_x + half, site.pitch_y + half)
    teeth = range(site.active.left + site.pitch_x, site.active.right + 1, 2 * site.pitch_x)
    for x in teeth:
        cell.add(comb.name, Box(x, site.y(-1), x, ring.top).enlarged(half), site.top)
    for row, column in product(range(site.rows), range(site.columns)):
        if (row, column) not in site.spares:
            y = site.y(row) + lift
            cell.add(comb.name, Box(site.x(column), y - half, teeth[column // 2], y + half), site.top)
    cell.add(comb.name, Box(teeth[0], ring.top, ring.right, ring.top).enlarged(half), site.top)
    cell.add(comb.name, Box(ring.right, exit_y, ring.right, ring.top).enlarged(half), site.top)
    wall = mim_ring(unit, site, process)
    return Shape(comb.name, Box(ring.right, exit_y - half, wall.right, exit_y + half), site.top)
