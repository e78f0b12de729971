"""From a net's routed nodes to legal metal."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from klayout.db import Box, EdgePairs, Polygon, Region

from adcsmith_cells.layout.cell import Shape, centred
from adcsmith_cells.layout.route.grid import Grid, pad_room, wide_width
from adcsmith_cells.layout.route.negotiate import Net
from adcsmith_cells.layout.vias import cut_boxes, via
from adcsmith_cells.process.model import Metal, Process


class Patches(NamedTuple):
    """Metal added to a net's wires.

    `windows` are where a patch bridges two corners, or joins two wires into a strap. Only there can it need
    more room than the router kept for the net, or be cut short by another net, so they must be checked once
    all nets are drawn.
    """

    shapes: list[Shape]
    windows: list[Shape]


def draw_net(grid: Grid, net: Net) -> list[Shape]:
    """Wires and vias, as routed."""
    process = grid.process
    shapes: list[Shape] = []
    vias: dict[tuple[int, int, int], bool] = {}
    for path, wide in net.paths:
        points = [grid.locate(node) for node in path]
        for heading, run in groupby(
            pairwise(points), key=lambda step: [a != b for a, b in zip(*step, strict=True)]
        ):
            steps = list(run)
            if heading[0]:
                vias |= {min(step): wide for step in steps if min(step) not in vias}
            else:
                (level, *start), (_, *end) = steps[0][0], steps[-1][1]
                width = wide_width(process) if wide else process.metals[level].width
                shapes.append(
                    Shape(process.metals[level].name, Box(*start, *end).enlarged(width // 2), net.name)
                )
    for (level, x, y), wide in vias.items():
        below, *cuts, above = (_wide_via if wide else via)(process, level, x, y, net.name)
        # Two vias too close together have pads that merge, so one of them serves for both.
        reach = sum((cut.box for cut in cuts), Box()).enlarged(process.cuts[level].space)
        crowded = any(shape.layer == cuts[0].layer and shape.box.overlaps(reach) for shape in shapes)
        shapes += [*([below] if level else []), *([] if crowded else cuts), above]
    return shapes


def patches(
    grid: Grid, net: Net, wires: list[Shape], fixed: list[Shape], around: Mapping[str, list[Shape]]
) -> Patches:
    """The patches that make a net's wires legal against each other and against its `fixed` metal.

    `around` is all the metal in the cell, by layer.
    """
    process, found = grid.process, Patches([], [])
    steps = (step for path, _ in net.paths for step in pairwise(map(grid.locate, path)))
    vias = {min(step) for step in steps if step[0][0] != step[1][0]}
    for level in range(1, process.top_level + 1):
        name = process.metals[level].name
        if new := [shape.box for shape in wires if shape.layer == name]:
            metal = Region(
                [Polygon(box) for box in new + [shape.box for shape in fixed if shape.layer == name]]
            )
            landings = [(x, y) for below, x, y in vias if level in (below, below + 1)]
            barred = partial(_near_others, around[name], net.name, process.metals[level].space)
            boxes, windows = _patch(process, level, metal.merged(), landings, barred)
            found.shapes.extend(Shape(name, box, net.name) for box in boxes)
            found.windows.extend(Shape(name, box, net.name) for box in windows)
    return found


def breaks_rule(rules: Metal, shapes: Iterable[Shape], window: Box) -> bool:
    """Whether the `shapes` of one layer are too narrow or too close anywhere at `window`."""
    reach = window.enlarged(2 * (rules.width + rules.space))
    metal = Region([Polygon(shape.box) for shape in shapes if shape.box.touches(reach)])
    if any(pair.bbox().touches(window) for pair in _violations(metal, rules).each()):
        return True
    if not _makes_strap(rules, window):
        return False
    straps = metal.merged().sized(-rules.width + 1).sized(rules.width - 1).interacting(Region(window))
    others = metal.merged().not_interacting(straps)
    return not straps.separation_check(others, rules.strap_space).is_empty()


def _makes_strap(rules: Metal, patch: Box) -> bool:
    """Whether a patch is long enough for the wider space that some metals ask for beside a strap."""
    return rules.strap_space > rules.space and max(patch.width(), patch.height()) > rules.width + rules.space


def _violations(metal: Region, rules: Metal) -> EdgePairs:
    return metal.space_check(rules.space) + metal.width_check(rules.width)


def _near_others(shapes: Iterable[Shape], net: str, space: int, window: Box) -> Region:
    """Where in `window` new metal would come too near another net's."""
    reach = window.enlarged(space)
    near = [shape.box for shape in shapes if shape.net != net and shape.box.overlaps(reach)]
    return Region([Polygon(box.enlarged(space)) for box in near])


def _wide_via(process: Process, level: int, x: int, y: int, net: str) -> list[Shape]:
    cut, pad = process.cuts[level], centred(x, y, wide_width(process), wide_width(process))
    cuts = cut_boxes(cut, centred(x, y, 2 * cut.size + cut.space, 2 * cut.size + cut.space), process.grid)
    below, above = (Shape(metal.name, pad, net) for metal in process.metals[level : level + 2])
    return [below, *(Shape(cut.name, box, net) for box in cuts), above]


def _patch(
    process: Process,
    level: int,
    metal: Region,
    landings: list[tuple[int, int]],
    barred: Callable[[Box], Region],
) -> tuple[list[Box], list[Box]]:
    """Patches for a net's undersized islands, notches and corner gaps, and the windows around the last."""
    rules = process.metals[level]
    patched, windows = metal.dup(), []
    for island in metal.with_area(0, rules.min_area, False).each():
        for x, y in landings:
            if island.bbox().contains(x, y):
                patched.insert(centred(x, y, *pad_room(process, level)))
    for _ in range(3):
        half = (rules.space - 1) // 2
        patched = patched.sized(half).sized(-half)
        patched += patched.holes().with_area(0, (rules.width + 2 * rules.space) ** 2, False)
        # What remains is corner to corner: a gap, or a neck.
        corners = _violations(patched, rules)
        if corners.is_empty():
            break
        hull = patched.sized(rules.width // 2)
        for pair in corners.each():
            window = _snapped(pair.bbox().enlarged(rules.width // 2), process.grid)
            patched += (hull & Region(window)) - barred(window)
            windows.append(window)
    boxes = [patch.bbox() for patch in (patched - metal).decompose_trapezoids_to_region().each()]
    return boxes, windows + [box for box in boxes if _makes_strap(rules, box)]


def _snapped(box: Box, grid: int) -> Box:
    return Box(*(edge // grid * grid for edge in (box.left, box.bottom, box.right, box.top)))
