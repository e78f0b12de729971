"""Finger units. Each bottom plate is a box of floor, fingers and lid, with the top plate's mesh inside."""

from klayout.db import Box

from adcsmith_cells.layout.arrays.site import Site
from adcsmith_cells.layout.cell import Cell, Shape, centred, frame
from adcsmith_cells.layout.vias import stitch
from adcsmith_cells.netlist import MomUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import finger_width

VIA_PITCH = 1000
# How far the marker reaches onto the mesh, so that LVS finds the top plate under it.
MARKER_OVERLAP = 50


def mom_ring(unit: MomUnit, site: Site, process: Process) -> Box:
    """The inside of the wall, which stands where the dummies' outermost mesh line would."""
    mesh = process.metals[process.mom.level]
    half = mesh.width // 2 - max(mesh.strap_space - mesh.space, 0)
    return site.active.enlarged(site.pitch_x - half, site.pitch_y // unit.fingers - half)


def draw_mom_units(cell: Cell, unit: MomUnit, site: Site, process: Process, exit_y: int) -> Shape:
    """Units, dummies and the lid over the dummies; returns the top plate's lead, which ends at the wall."""
    floor, mesh, lid = process.metals[process.mom.level - 1 : process.mom.level + 2]
    half, step = mesh.width // 2, site.pitch_y // unit.fingers

    dummy = Cell(f"{cell.name}_dummy")
    for metal in (floor, lid):
        dummy.add(metal.name, centred(0, 0, site.pitch_x - metal.wide_space, step - metal.wide_space))
    _finger(dummy, process, centred(0, 0, unit.length, finger_width(process)))
    special = {
        (row, column): _unit(f"{cell.name}_unit_{row}_{column}", unit, site, process, trim)
        for (row, column), trim in site.trims.items()
    }
    special |= dict.fromkeys(site.spares, _unit(f"{cell.name}_spare", unit, site, process, None))
    cell.children += site.fill(_unit(f"{cell.name}_unit", unit, site, process, 0), special) + site.ring(
        dummy, step
    )

    # The mesh runs on a little between the dummies, so that edge units have the corners of inner ones.
    wall, stub = mom_ring(unit, site, process), mesh.width + mesh.space
    lines = range(site.active.bottom, site.active.top + 1, step)
    lead_y = min(lines, key=lambda y: abs(y - exit_y))
    for x in range(site.active.left, site.active.right + 1, site.pitch_x):
        cell.add(
            mesh.name, Box(x - half, site.active.bottom - stub, x + half, site.active.top + stub), site.top
        )
    for y in lines:
        line = cell.add(
            mesh.name, Box(site.active.left - stub, y - half, site.active.right + stub, y + half), site.top
        )
        cell.add(mesh.name, Box(wall.left, y - half, line.box.left - mesh.space, y + half), site.shield)
        if y != lead_y:
            cell.add(mesh.name, Box(line.box.right + mesh.space, y - half, wall.right, y + half), site.shield)
    for box in frame(wall, site.active.enlarged(lid.wide_space // 2)):
        cell.add(lid.name, box, site.shield)
    return Shape(mesh.name, Box(site.active.right, lead_y - half, wall.right, lead_y + half), site.top)


def _unit(name: str, unit: MomUnit, site: Site, process: Process, trim: int | None) -> Cell:
    """With a `trim` of None, an empty place: only the floor and the mesh."""
    floor, mesh, lid = process.metals[process.mom.level - 1 : process.mom.level + 2]
    cell, step = Cell(name), site.pitch_y // unit.fingers
    cell.add(floor.name, site.tile(floor.wide_space))
    fingers = [
        centred(0, y, unit.length, finger_width(process))
        for y in range((step - site.pitch_y) // 2, site.pitch_y // 2, step)
    ]
    for finger in fingers:
        for box in frame(finger.enlarged(mesh.space + mesh.width), finger.enlarged(mesh.space)):
            cell.add(mesh.name, box)
    if trim is not None:
        fingers[0].right -= trim
        for finger in fingers:
            _finger(cell, process, finger)
        cell.add(lid.name, site.tile(lid.wide_space))
        cell.add(process.mom.marker, site.tile(mesh.width - 2 * MARKER_OVERLAP))
    return cell


def _finger(cell: Cell, process: Process, finger: Box) -> None:
    level = process.mom.level
    cell.add(process.metals[level].name, finger)
    for below in (level - 1, level):
        stitch(cell, process, below, finger, None, VIA_PITCH)
