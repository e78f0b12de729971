"""Plate units whose top plates meet in a mesh of coarse metal, for which a comb has no room."""

from klayout.db import Box

from adcsmith_cells.layout.arrays.site import Site
from adcsmith_cells.layout.cell import Cell, Shape, centred
from adcsmith_cells.layout.devices.mim import draw_plates
from adcsmith_cells.layout.route.grid import pad_room
from adcsmith_cells.layout.vias import via
from adcsmith_cells.netlist import MimUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import floor_gap

FLOOR_LEVEL = 2


def mesh_ring(site: Site, process: Process) -> Box:
    """The inside of the wall: beyond the dummies, with room for the vias that ground their top plates."""
    beyond = process.metals[process.mim.level + 1].width
    return site.active.enlarged(site.pitch_x + beyond, site.pitch_y + beyond)


def draw_meshed_units(cell: Cell, unit: MimUnit, site: Site, process: Process, exit_y: int) -> Shape:
    """Units, dummies and the mesh; returns the top plate's lead, which passes over the wall."""
    level, floor = process.mim.level, process.metals[FLOOR_LEVEL]
    mesh, working, empty = process.metals[level + 1], Cell(f"{cell.name}_unit"), Cell(f"{cell.name}_spare")
    # A second via's landing would stick out of the dummies' ring, towards the mesh.
    tab = draw_plates(working, unit, process, None, None, one_via=True)
    for below in range(FLOOR_LEVEL, level - 1):
        working.shapes += via(process, below, tab.x, tab.y, None)
        working.add(process.metals[below + 1].name, centred(tab.x, tab.y, *pad_room(process, below + 1)))
    working.add(floor.name, site.tile(floor_gap(unit, process)))
    empty.shapes = [
        shape
        for shape in working.shapes
        if shape.layer not in (process.mim.plate, process.mim.via, mesh.name)
    ]

    lead_row = min(range(site.rows), key=lambda row: abs(site.y(row) - exit_y))
    # The dummies are the working cell, on the wall's floor and under a grounded ring.
    places = Site(
        site.active.enlarged(site.pitch_x, site.pitch_y), site.pitch_x, site.pitch_y, "", "", (), {}
    )
    unused = [*site.spares, (lead_row, site.columns)]
    cell.children += places.fill(working, {(row + 1, column + 1): empty for row, column in unused})

    def line(first: tuple[int, int], last: tuple[int, int], net: str, *past: int) -> Shape:
        ends = Box(site.x(first[1]), site.y(first[0]), site.x(last[1]), site.y(last[0]))
        return cell.add(mesh.name, ends.enlarged(*past or (half, half)), net)

    rows, columns, half = site.rows, site.columns, mesh.width // 2
    past_x, past_y = (min(pitch // 2, pitch - half - mesh.space) for pitch in (site.pitch_x, site.pitch_y))
    for row in range(rows):
        line((row, 0), (row, columns - 1), site.top, past_x, half)
    for column in range(columns):
        line((0, column), (rows - 1, column), site.top, half, past_y)
    line((-1, -1), (rows, -1), site.shield)
    wall = mesh_ring(site, process)
    for row, end in ((-1, lead_row - 1), (rows, lead_row + 1)):
        line((row, columns), (end, columns), site.shield)
        side = line((row, -1), (row, columns), site.shield).box
        # On to the wall, whose top metal is widened to take the via.
        cell.add(mesh.name, Box(wall.left, side.bottom, side.left, side.top), site.shield)
        x, y = wall.left + mesh.width // 2, site.y(row)
        cell.shapes += via(process, level, x, y, site.shield)
        landing = cell.shapes[-3].box
        cell.add(process.metals[level].name, landing + landing.moved(wall.left - x, 0), site.shield)
    y = site.y(lead_row)
    return Shape(
        mesh.name, Box(site.x(columns - 1), y - mesh.width // 2, wall.right, y + mesh.width // 2), site.top
    )
