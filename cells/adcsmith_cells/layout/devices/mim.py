"""The foundry's plate capacitor."""

import math
from itertools import product

from klayout.db import Box, Point, Trans

from adcsmith_cells.layout.cell import Cell, Shape, centred, round_up
from adcsmith_cells.layout.route.grid import pad_room
from adcsmith_cells.layout.vias import cut_boxes, pad_size, via
from adcsmith_cells.netlist import MimUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import is_coarse, tab_cut, tab_length


def _tab_offset(process: Process) -> int:
    """From the plate's edge to the centre of a via on the bottom metal: none may lie under the plate."""
    return process.mim.plate_to_via + tab_cut(process).size // 2


def bottom_plate(unit: MimUnit, process: Process) -> Box:
    """The bottom metal of a plate centred on the origin, with a tab below it for vias."""
    metal = centred(0, 0, unit.width, unit.length).enlarged(process.mim.metal_around_plate)
    metal.bottom = -unit.length // 2 - tab_length(process)
    return metal


def draw_plates(
    cell: Cell, unit: MimUnit, process: Process, top: str | None, bottom: str | None, one_via: bool = False
) -> Point:
    """A capacitor on the origin, from the metal above it to the metal below; returns the tab's via."""
    mim, cut = process.mim, process.cuts[process.mim.level]
    plate = cell.add(mim.plate, centred(0, 0, unit.width, unit.length), top).box
    cell.add(process.metals[mim.level].name, bottom_plate(unit, process), bottom)
    # A few vias in the middle are enough, and keep the metal above narrow.
    length = cut.size if one_via else 3 * (cut.size + cut.space)
    middle = plate.enlarged(-mim.plate_around_via) & centred(0, 0, cut.size, length)
    landing = Box()
    for box in cut_boxes(cut, middle, process.grid, pitch=2 * (cut.size + cut.space)):
        landing += cell.add(mim.via, box, top).box
    above = process.metals[mim.level + 1]
    cell.add(above.name, landing.enlarged(cut.above.end) + centred(0, 0, above.width, above.width), top)
    tab = Point(0, plate.bottom - _tab_offset(process))
    cell.shapes += via(process, mim.level - 1, tab.x, tab.y, bottom)
    return tab


def draw_mim(unit: MimUnit, process: Process, top: str, bottom: str, count: int = 1) -> Cell:
    """A square `count` of plates on one bottom plate, with both pins on the metal below and clearance all
    round."""
    mim, (pitch_x, pitch_y) = process.mim, process.track_pitch
    below, plate_metal, above = process.metals[mim.level - 1 : mim.level + 2]
    drawn = Cell("mim")
    plate, across = unit, math.isqrt(count)
    unit = MimUnit(
        *(across * (side + mim.bottom_space) - mim.bottom_space for side in (plate.width, plate.length))
    )
    tab = draw_plates(drawn, unit, process, top, bottom)
    if count > 1:
        _divide(drawn, plate, across, process, top)
    clear = bottom_plate(unit, process).enlarged(mim.bottom_space)
    drawn.keepouts.append(Shape(plate_metal.name, clear.enlarged(-plate_metal.space)))

    # The top plate comes down beyond the tab, as close as the bottom plate allows other metal.
    cut = process.cuts[mim.level]
    coarse = is_coarse(process)
    wire = pad_size(cut, cut.below if coarse else cut.above, horizontal=False)[0]
    drop = -round_up(-clear.bottom + wire // 2, pitch_y)
    drawn.add(above.name, Box(0, drop, 0, 0).enlarged(max(wire, above.width) // 2), top)
    island = round_up(plate_metal.min_area // wire + 1, 2 * process.grid)
    drawn.add(plate_metal.name, centred(0, drop, max(island, plate_metal.width), wire), top)
    for level in (mim.level - 1, mim.level):
        drawn.shapes += via(process, level, 0, drop, top)
    lower = process.cuts[mim.level - 1]
    half_x, half_y = (side // 2 for side in pad_size(lower, lower.below, below.horizontal))
    half_x = max(half_x, pad_room(process, mim.level - 1)[0] // 2) if below.horizontal else half_x
    tab_track = -round_up(-tab.y, pitch_y)
    drawn.pins.append(drawn.add(below.name, Box(0, drop, 0, drop).enlarged(half_x, half_y), top))
    drawn.pins.append(drawn.add(below.name, Box(0, tab_track, 0, tab.y).enlarged(half_x, half_y), bottom))

    left = round_up(clear.right - pitch_x // 2, pitch_x) + pitch_x // 2
    # Coarse metal keeps half its space inside the outline, as the next capacitor's does.
    under = (
        -drop + (round_up((above.width + above.space) // 2, pitch_y) if coarse else pitch_y) + pitch_y // 2
    )
    cell = Cell("mim", 2 * left, round_up(under + clear.top, pitch_y))
    cell.absorb(drawn, Trans(left, under))
    return cell


def _divide(cell: Cell, plate: MimUnit, across: int, process: Process, top: str) -> None:
    """Put small plates in the place of the large one, under a comb whose spine is on the axis."""
    mim, cut = process.mim, process.cuts[process.mim.level]
    cell.shapes = [shape for shape in cell.shapes if shape.layer not in (mim.plate, mim.via)]
    xs, ys = (
        [(2 * place - across + 1) * (side + mim.bottom_space) // 2 for place in range(across)]
        for side in (plate.width, plate.length)
    )
    for x, y in product(xs, ys):
        cell.add(mim.plate, centred(x, y, plate.width, plate.length), top)
        lane = centred(
            x, y, min(4 * (cut.size + cut.space), plate.width - 2 * mim.plate_around_via), cut.size
        )
        for box in cut_boxes(cut, lane, process.grid):
            cell.add(mim.via, box, top)
    above, tooth = process.metals[mim.level + 1], 2 * (cut.size + cut.space)
    if is_coarse(process) and plate.length + mim.bottom_space < tooth + above.space:
        # There is no room for a comb of such metal: one sheet covers the plates.
        sheet = Box(xs[0], ys[0], xs[-1], ys[-1]).enlarged(
            lane.width() // 2 + cut.above.end, cut.size + cut.space
        )
        cell.add(above.name, sheet, top)
        return
    reach = tooth + cut.above.end
    for wire in (*(Box(xs[0], y, xs[-1], y) for y in ys), Box(0, ys[0], 0, ys[-1])):
        cell.add(above.name, wire.enlarged(reach, tooth // 2), top)
