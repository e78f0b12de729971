"""A common-centroid array inside a grounded wall.

Every unit stands on a floor that belongs to its bottom plate. The tracks that feed the floors run beneath
them, so the top plate sees none of the routing, and a unit is the same whichever capacitor it is part of.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from klayout.db import Box, Trans

from adcsmith_cells.layout.arrays.mim import draw_mim_units, mim_ring
from adcsmith_cells.layout.arrays.mim_mesh import draw_meshed_units, mesh_ring
from adcsmith_cells.layout.arrays.mom import draw_mom_units, mom_ring
from adcsmith_cells.layout.arrays.site import Place, Site
from adcsmith_cells.layout.cell import Cell, Shape, centred, frame, round_up
from adcsmith_cells.layout.devices.guard_ring import draw_guard_ring, strap_ring
from adcsmith_cells.layout.doubling import double_cuts
from adcsmith_cells.layout.route.grid import pad_room, wide_width
from adcsmith_cells.layout.vias import double_via, pad_size, stitch, via
from adcsmith_cells.netlist import Capacitor, Circuit, MimUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import (
    SHIELD,
    common_centroid,
    floor_gap,
    is_coarse,
    track_offsets,
    unit_pitch,
    with_spares,
)

TRACK_LEVEL, FLOOR_LEVEL = 1, 2
WALL_WIDTH = 600
WALL_VIA_PITCH = 2000
# The top plate leaves this far above the lowest row at most: clear of the buses, yet near the comparator.
EXIT_HEIGHT = 8000


def lay_out_array(circuit: Circuit, process: Process) -> Cell:
    """Bottom plates end on buses below the array; the top plate leaves on the right, on the top metal."""
    plates = [device for device in circuit.devices if isinstance(device, Capacitor) and device.top != SHIELD]
    unit, units = (
        plates[0].unit,
        with_spares({plate.bottom: plate.count for plate in plates}, circuit.columns),
    )
    offsets = track_offsets(unit, process)
    owners = np.array(list(units))[common_centroid(units, circuit.columns, len(offsets))]

    def places(net: str) -> list[Place]:
        return [(row, column) for row, column in np.argwhere(owners == net).tolist()]

    pitch_x, pitch_y = unit_pitch(unit, process)
    site = Site(
        Box(0, 0, circuit.columns * pitch_x, len(owners) * pitch_y),
        pitch_x,
        pitch_y,
        top=plates[0].top,
        shield=SHIELD,
        spares=() if any(plate.bottom == SHIELD for plate in plates) else tuple(places(SHIELD)),
        trims={places(plate.bottom)[0]: plate.trim for plate in plates if plate.trim},
    )
    drawn, exit_y = Cell(circuit.name), min(EXIT_HEIGHT, site.y(site.rows // 2))
    if isinstance(unit, MimUnit) and is_coarse(process):
        inner, lead = mesh_ring(site, process), draw_meshed_units(drawn, unit, site, process, exit_y)
    elif isinstance(unit, MimUnit):
        inner, lead = mim_ring(unit, site, process), draw_mim_units(drawn, unit, site, process, exit_y)
    else:
        inner, lead = mom_ring(unit, site, process), draw_mom_units(drawn, unit, site, process, exit_y)
    outer = _wall(drawn, site, process, inner, lead, floor_gap(unit, process))

    # Shift everything so that the buses, which start two tracks up, and the top plate's pin fall on tracks.
    track_y = process.track_pitch[1]
    buses, y = {}, track_y // 2
    for net in sorted(units, key=units.__getitem__, reverse=True):
        half = (wide_width(process) if net in circuit.rails else pad_room(process, FLOOR_LEVEL)[1]) // 2
        y += round_up(half + process.metals[FLOOR_LEVEL].space // 2, track_y)
        buses[net] = (y, half)
        y += round_up(half + process.metals[FLOOR_LEVEL].space // 2, track_y)
    clear = max(metal.wide_space for metal in process.metals[: process.top_level + 1])
    lead_y = round_up(y + clear + lead.box.center().y - outer.bottom, track_y) + track_y // 2
    shift = Trans(clear - outer.left, lead_y - lead.box.center().y)
    cell = Cell(circuit.name)
    cell.absorb(drawn, shift)
    cell.children = [replace(child, trans=shift * child.trans) for child in drawn.children]
    site, outer = replace(site, active=shift * site.active), shift * outer

    _feed(cell, site, process, offsets, owners.T.tolist(), buses, pitch_y - floor_gap(unit, process))
    _top_pin(cell, process, lead._replace(box=shift * lead.box), outer.right + clear)
    cell.height = round_up(outer.top + clear, 2 * track_y)
    _shield_pins(cell, process, outer)
    # Only the buses' vias are left to double. The units' own shapes are not known here.
    double_cuts(cell, process, cell.shapes, {}, Box(0, 0, cell.width, outer.bottom))
    for metal in process.metals[TRACK_LEVEL : process.top_level + 1]:
        cell.keepouts.append(Shape(metal.name, outer.enlarged(metal.wide_space - metal.space)))
    cell.labels = {str(pin.net): pin for pin in cell.pins}
    return cell


def _wall(cell: Cell, site: Site, process: Process, inner: Box, lead: Shape, gap: int) -> Box:
    """A wall from the floors to the top metal, on a substrate ring, with a window for the lead."""
    outer, floor = inner.enlarged(WALL_WIDTH), process.metals[FLOOR_LEVEL]
    for box in frame(outer, site.active.enlarged(gap // 2)):
        cell.add(floor.name, box, SHIELD)
    bottom, top, left, right = frame(outer, inner)
    window = lead.box.enlarged(process.metals[process.top_level].wide_space)
    pieces = [bottom, top, left, Box(right.left, right.bottom, right.right, window.bottom)]
    pieces.append(Box(right.left, window.top, right.right, right.top))
    for level in range(FLOOR_LEVEL + 1, process.top_level + 1):
        metal = process.metals[level].name
        for box in pieces if metal == lead.layer else [*pieces, right]:
            cell.add(metal, box, SHIELD)
        for box in pieces:
            # Short of the corners, where two sides' vias would meet.
            lane = (
                box.enlarged(-WALL_WIDTH, 0) if box.width() > box.height() else box.enlarged(0, -WALL_WIDTH)
            )
            stitch(cell, process, level - 1, lane, SHIELD, WALL_VIA_PITCH)
    path = inner.enlarged(WALL_WIDTH // 2)
    draw_guard_ring(cell, process, path, "n", SHIELD)
    stitch(
        cell,
        process,
        TRACK_LEVEL,
        strap_ring(cell, process, path, path.top, SHIELD).box,
        SHIELD,
        WALL_VIA_PITCH,
    )
    return outer


def _feed(
    cell: Cell,
    site: Site,
    process: Process,
    offsets: list[int],
    columns: list[list[str]],
    buses: dict[str, tuple[int, int]],
    floor_height: int,
) -> None:
    """One track per capacitor under each column, from its highest unit there down to its bus.

    A unit has two cuts if its floor covers them.
    """
    track, floor, cut = process.metals[TRACK_LEVEL], process.metals[FLOOR_LEVEL], process.cuts[TRACK_LEVEL]
    pad = pad_size(cut, cut.below, horizontal=False)
    # Even a bus with one track is long enough for the router to find a way down to it.
    spans: dict[str, Box] = defaultdict(
        lambda: centred(site.active.center().x // process.grid * process.grid, 0, 4 * wide_width(process), 0)
    )
    for column, owners in enumerate(columns):
        for net, offset in zip(dict.fromkeys(owners), offsets, strict=False):
            x = site.x(column) + offset
            stops = [buses[net][0], *(site.y(row) for row, owner in enumerate(owners) if owner == net)]
            cell.add(track.name, Box(x, stops[0], x, stops[-1]).enlarged(track.width // 2), net)
            for y in stops:
                pair = double_via(process, TRACK_LEVEL, x, y, net, horizontal=False)
                if y != stops[0] and pair[-1].box.height() <= floor_height:
                    cell.shapes += pair
                    continue
                cell.add(cut.name, centred(x, y, cut.size, cut.size), net)
                for metal in (track, floor):
                    cell.add(metal.name, centred(x, y, *pad), net)
            spans[net] += centred(x, 0, pad[1], 0)
    for net, (y, half) in buses.items():
        cell.pins.append(
            cell.add(floor.name, Box(spans[net].left, y - half, spans[net].right, y + half), net)
        )


def _top_pin(cell: Cell, process: Process, lead: Shape, clear_x: int) -> None:
    """Bring the lead out through the wall and up to the top metal.

    The pin is on the top metal alone, so the huge plate meets no gate until the last layer is etched.
    """
    pitch_x, level = process.track_pitch[0], process.top_level
    top, y = process.metals[level], lead.box.center().y
    from_above = lead.layer == process.metals[level + 1].name
    rise_x = clear_x + (process.metals[level + 1].width if from_above else top.width)
    beyond = process.metals[level + 1].width if from_above else 2 * (top.width + top.space)
    pin_x = round_up(rise_x + beyond, pitch_x) + pitch_x // 2
    start = len(cell.shapes)
    cell.add(lead.layer, Box(lead.box.left, lead.box.bottom, rise_x, lead.box.top), lead.net)
    if from_above:
        cell.shapes += via(process, level, rise_x, y, lead.net)
    elif lead.layer != top.name:
        cell.shapes += double_via(process, level - 1, rise_x + top.width, y, lead.net, horizontal=True)
    cell.keepouts += [shape._replace(net=None) for shape in cell.shapes[start:] if shape.layer != top.name]
    cell.add(top.name, Box(rise_x, y, pin_x, y).enlarged(top.width // 2), lead.net)
    cell.pins.append(Shape(top.name, Box(pin_x, y, pin_x, y).enlarged(top.width // 2), lead.net))
    cell.width = round_up(pin_x + top.width, pitch_x)


def _shield_pins(cell: Cell, process: Process, outer: Box) -> None:
    """A wide tab from each lower corner of the wall, across the ends of the buses."""
    pitch_x, width = process.track_pitch[0], wide_width(process)
    metal = process.metals[process.top_level].name
    for edge in (outer.left + width, outer.right - width - pitch_x):
        x = round_up(edge - pitch_x // 2, pitch_x) + pitch_x // 2
        cell.add(metal, Box(x - width // 2, 0, x + width // 2, outer.bottom), SHIELD)
        cell.pins.append(Shape(metal, Box(x - width // 2, 0, x + width // 2, 2 * width), SHIELD))
