"""Dummy metal in the room between blocks, and the marks that keep the foundry's off an array."""

from itertools import groupby

import numpy as np
from klayout.db import Box, Trans

from adcsmith_cells.layout.cell import Cell, Placement, centred
from adcsmith_cells.layout.vias import via
from adcsmith_cells.process.model import Process

SIDE, PITCH = 3000, 4000
CLEARANCE = 2000


def bar_fill(cell: Cell, process: Process) -> Cell:
    """Mark all that the array's wall encloses, on every metal that has such a mark."""
    wall = process.metals[process.mom.level].name
    box = max((shape.box for shape in cell.keepouts if shape.layer == wall), key=Box.area)
    for metal in process.metals:
        if metal.no_fill:
            cell.add(metal.no_fill, box)
    return cell


def add_fill(cell: Cell, process: Process) -> None:
    """Floating stacks of all wiring metals, clear of every block, wire and pin."""
    stack = Cell(f"{cell.name}_fill")
    for level in range(1, process.top_level + 1):
        stack.add(process.metals[level].name, centred(0, 0, SIDE, SIDE))
    # Joined, the plates of a stack are one floating net for extraction, not four.
    for level in range(1, process.top_level):
        stack.shapes += via(process, level, 0, 0, None)

    reach = SIDE // 2 + CLEARANCE
    half = (cell.width // 2 - reach) // PITCH
    xs = cell.width // (2 * process.grid) * process.grid + PITCH * np.arange(-half, half + 1)
    ys = np.arange(reach, cell.height - reach + 1, PITCH)
    free = np.ones((len(ys), len(xs)), dtype=bool)
    taken: list[Box] = [child.trans * child.cell.outline for child in cell.children]
    for box in (each.enlarged(reach) for each in (*taken, *(shape.box for shape in cell.shapes))):
        free[np.ix_((box.bottom < ys) & (ys < box.top), (box.left < xs) & (xs < box.right))] = False
    for y, row in zip(ys.tolist(), free, strict=True):
        for is_free, run in groupby(range(len(xs)), key=row.__getitem__):
            first, *more = run
            if is_free:
                cell.children.append(
                    Placement(stack, Trans(int(xs[first]), y), repeat=(1 + len(more), 1, PITCH, PITCH))
                )
