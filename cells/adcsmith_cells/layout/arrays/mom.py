"""Finger units. Each bottom plate is a box, floor, fingers and lid, through which the top plate's mesh runs."""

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
    half = process.metals[process.mom.level].width // 2
    return site.active.enlarged(site.pitch_x - half, site.pitch_y // unit.fingers - half)


def draw_mom_units(cell: Cell, unit: MomUnit, site: Site, process: Process, exit_y: int) -> Shape:
    """Units, dummies and the lid over the dummies; returns the top plate's lead, which ends at the wall."""
    floor, mesh, lid = process.metals[process.mom.level - 1 : process.mom.level + 2]
    half, step = mesh.width // 2, site.pitch_y // unit.fingers

    working, dummy = Cell(f"{cell.name}_unit"), Cell(f"{cell.name}_dummy")
    for metal in (floor, lid):
        working.add(metal.name, site.tile(metal.wide_space))
        dummy.add(metal.name, centred(0, 0, site.pitch_x - metal.wide_space, step - metal.wide_space))
    _finger(dummy, unit, process, 0)
    for y in range((step - site.pitch_y) // 2, site.pitch_y // 2, step):
        around = _finger(working, unit, process, y).enlarged(mesh.space)
        for box in frame(around.enlarged(mesh.width), around):
            working.add(mesh.name, box)
    working.add(process.mom.marker, site.tile(mesh.width - 2 * MARKER_OVERLAP))
    cell.children += [
        site.repeat(working, site.x(0), site.y(0), site.columns, site.rows),
        *site.ring(dummy, step),
    ]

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


def _finger(cell: Cell, unit: MomUnit, process: Process, y: int) -> Box:
    level = process.mom.level
    finger = cell.add(process.metals[level].name, centred(0, y, unit.length, finger_width(process))).box
    for below in (level - 1, level):
        stitch(cell, process, below, finger, None, VIA_PITCH)
    return finger
