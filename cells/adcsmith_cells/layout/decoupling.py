"""Plate capacitors on a routed macro's supplies, in the room left beside its two outer straps.

A column of plates shares a bottom plate that grows out of the supply's strap. Its top plates go to the
nearest ground strap, so the logic's current returns without reaching the analog ground.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from klayout.db import Box

from adcsmith_cells.layout.cell import Cell, Shape, centred, round_up
from adcsmith_cells.layout.place.rows import RAIL_LEVEL
from adcsmith_cells.layout.vias import stitch
from adcsmith_cells.netlist import SUBSTRATE, Capacitor, MimUnit
from adcsmith_cells.process.model import Process

PLATE = MimUnit(5000, 5000)
# More would near the limit on a metal's width, and need slots.
_MOST_IN_COLUMN = 3


class _Column(NamedTuple):
    supply: Shape
    ground: Box
    plates: list[Box]


def decoupling_for(cell: Cell, supplies: tuple[str, ...], process: Process) -> list[Capacitor]:
    """The capacitors that `with_decoupling` would draw."""
    columns = list(_columns(cell, supplies, process))
    counts = {net: sum(len(each.plates) for each in columns if each.supply.net == net) for net in supplies}
    return [Capacitor(f"decoupling_{net}", PLATE, SUBSTRATE, net, n) for net, n in counts.items() if n]


def with_decoupling(macro: Cell, supplies: tuple[str, ...], process: Process) -> Cell:
    cell, mim = replace(macro, shapes=list(macro.shapes), children=list(macro.children)), process.mim
    below, above = process.metals[mim.level : mim.level + 2]
    for supply, ground, plates in _columns(macro, supplies, process):
        span = sum(plates, Box())
        bottom = span.enlarged(mim.metal_around_plate)
        bottom += Box(bottom.left, supply.box.bottom, bottom.right, supply.box.top)
        cell.add(below.name, bottom, supply.net)
        feed = centred(
            span.center().x, span.center().y, _feed_width(process), span.height() - PLATE.length // 2
        )
        landing = Box(feed.left, ground.bottom, feed.right, ground.top)
        cell.add(above.name, feed + landing, SUBSTRATE)
        for level in range(RAIL_LEVEL, mim.level):
            stitch(cell, process, level, bottom & supply.box, supply.net)
            cell.add(process.metals[level + 1].name, landing, SUBSTRATE)
        for level in range(RAIL_LEVEL, mim.level + 1):
            stitch(cell, process, level, landing, SUBSTRATE)
        for plate in plates:
            cell.add(mim.plate, plate, SUBSTRATE)
            stitch(
                cell, process, mim.level, feed & plate.enlarged(-PLATE.length // 4), SUBSTRATE, layer=mim.via
            )
    return cell


def _feed_width(process: Process) -> int:
    return max(process.metals[process.mim.level + 1].width, PLATE.width // 4)


def _columns(cell: Cell, supplies: tuple[str, ...], process: Process) -> Iterator[_Column]:
    mim, names = process.mim, [metal.name for metal in process.metals]
    across = [shape for shape in cell.shapes if shape.box.width() == cell.width]
    straps = sorted(
        (each for each in across if each.layer == names[RAIL_LEVEL]), key=lambda each: each.box.top
    )
    wires = [shape for shape in cell.shapes if shape.box.width() < cell.width]
    taken = _corners(
        [*(child.trans * child.cell.outline for child in cell.children), *(w.box for w in wires)]
    )
    risers = _corners([wire.box for wire in wires if wire.layer in names[RAIL_LEVEL + 1 :]])
    margin, pitch = mim.metal_around_plate + mim.bottom_space, PLATE.length + mim.bottom_space
    reach = PLATE.width // 2 + margin
    for way, (supply, *others) in ((-1, straps), (1, straps[::-1])):
        if supply.net not in supplies:
            continue
        ground = next(each.box for each in others if each.net == SUBSTRATE)
        edge, end = (supply.box.top, cell.height) if way > 0 else (supply.box.bottom, 0)
        crossed = supply.box + ground
        crossing = risers[(risers[:, 1] < crossed.top + margin) & (risers[:, 3] > crossed.bottom - margin)]
        near, far = (way * (taken[:, side] - edge) for side in (1, 3)[::way])
        x = reach
        while x <= cell.width - reach:
            ahead = near[(far > 0) & (taken[:, 0] < x + reach) & (taken[:, 2] > x - reach)]
            room = int(ahead.min(initial=way * (end - edge))) - 2 * margin + mim.bottom_space
            count = min(room // pitch, _MOST_IN_COLUMN)
            if count < 1 or np.any((crossing[:, 0] < x + reach) & (crossing[:, 2] > x - reach)):
                x += process.track_pitch[0]
                continue
            middles = (edge + way * (margin + PLATE.length // 2 + place * pitch) for place in range(count))
            yield _Column(supply, ground, [centred(x, y, PLATE.width, PLATE.length) for y in middles])
            risers = np.vstack([risers, (x - reach // 2, crossed.bottom, x + reach // 2, crossed.top)])
            x += round_up(2 * reach - mim.bottom_space, process.grid)


def _corners(boxes: list[Box]) -> np.ndarray:
    return np.array([(box.left, box.bottom, box.right, box.top) for box in boxes]).reshape(-1, 4)
