"""Ground under and beside a mirrored pair of routed leads.

The floor is on the metal that the router never uses, and joins the substrate rings that it meets. Fences
stand on it wherever the wires have left room. Both are made for the left half and mirrored.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from klayout.db import Box, Point, Polygon, Region, Trans

from adcsmith_cells.layout.cell import Cell, Shape, centred, mirrored_at
from adcsmith_cells.layout.route.grid import pad_room
from adcsmith_cells.layout.vias import via
from adcsmith_cells.netlist import SUBSTRATE
from adcsmith_cells.process.model import Process

# From a lead to its fence: any nearer adds more to the stray, and other wires keep twice as far.
FENCE_GAP = 1000
_FLOOR_REACH = 1600
_SHORTEST_FENCE, _POST_STEP = 2500, 500
_MOST_TRIMS = 3


def add_shields(cell: Cell, nets: Collection[str], process: Process) -> None:
    flip, names = mirrored_at(cell.width), [metal.name for metal in process.metals[: process.top_level + 1]]
    leads = [shape for shape in cell.shapes if shape.net in nets and shape.layer in names[1:]]
    flat = list(cell.flat_shapes())
    floor = _floor(cell, nets, flat, process)
    cell.shapes += [Shape(names[0], box, SUBSTRATE) for box in _boxes(floor)]

    barred: dict[str, Region] = defaultdict(Region)
    near = floor.bbox().enlarged(_FLOOR_REACH)

    def bar(shapes: Iterable[Shape]) -> None:
        for layer, box, _ in shapes:
            if layer in names[1:] and box.touches(near):
                grown = box.enlarged(process.metals[names.index(layer)].wide_space)
                barred[layer].insert(grown)
                barred[layer].insert(flip * grown)

    bar([*flat, *cell.flat_keepouts()])
    # The two halves' fences keep their space from each other too.
    left = Region(Box(0, 0, (cell.width // 2 - FENCE_GAP) // process.grid * process.grid, cell.height))
    ground = (floor & left) - _both_halves((lead.box.enlarged(FENCE_GAP) for lead in leads), flip)
    for lead in leads:
        if (level := names.index(lead.layer)) < 2:
            continue
        for lane in _lanes(lead.box, _fence_width(process, level)):
            blocked = Region(lane) - (ground - barred[lead.layer])
            across = (0, FENCE_GAP) if lane.width() > lane.height() else (FENCE_GAP, 0)
            for fence in _boxes(Region(lane) - blocked.sized(*across, 2)):
                if post := _post(fence, level, floor, barred, process):
                    shapes = [Shape(lead.layer, fence, SUBSTRATE), *post]
                    cell.shapes += [*shapes, *(each._replace(box=flip * each.box) for each in shapes)]
                    bar(shapes)


def _floor(cell: Cell, nets: Collection[str], flat: list[Shape], process: Process) -> Region:
    """The pieces that reach a substrate ring. They keep out of every ring and off every well."""
    rules, flip = process.metals[0], mirrored_at(cell.width)
    rings = Region([Polygon(box) for layer, box, net in flat if (layer, net) == (rules.name, SUBSTRATE)])
    rings = rings.hulls()
    solid = rings & rings.transformed(flip)
    # The blocks' own parts of the leads count too, as far as their rings.
    leads = _both_halves((box for _, box, net in flat if net in nets), flip) - solid
    wanted = leads.sized(_FLOOR_REACH) & Region(cell.outline)
    others = _both_halves(
        (box for layer, box, _ in flat if layer in (rules.name, process.front.well)), flip
    ).hulls()
    barred = (others - solid).sized(rules.wide_space)
    floor = (wanted + solid).sized(rules.wide_space).sized(-rules.wide_space) & wanted.sized(rules.wide_space)
    for _ in range(_MOST_TRIMS):
        floor = (floor + solid - barred).sized(-rules.width).sized(rules.width) - solid
        floor = floor.interacting(solid)
        if (faults := _faults(floor, solid, process)).is_empty():
            return floor
        barred += (faults + faults.transformed(flip)).sized(rules.width)
    return floor.not_interacting(faults + faults.transformed(flip))


def _faults(floor: Region, solid: Region, process: Process) -> Region:
    rules, metal = process.metals[0], (floor + solid).merged()
    pairs = metal.space_check(rules.wide_space) + metal.width_check(rules.width)
    return pairs.extents(rules.width).snapped(process.grid, process.grid).interacting(floor)


def _fence_width(process: Process, level: int) -> int:
    cut = process.cuts[level - 1]
    return max(cut.size + 2 * cut.above.side, process.metals[level].width)


def _lanes(lead: Box, width: int) -> Iterator[Box]:
    """Where a fence may stand on each side of a long piece of wire."""
    if lead.width() >= _SHORTEST_FENCE:
        yield Box(lead.left, lead.top + FENCE_GAP, lead.right, lead.top + FENCE_GAP + width)
        yield Box(lead.left, lead.bottom - FENCE_GAP - width, lead.right, lead.bottom - FENCE_GAP)
    elif lead.height() >= _SHORTEST_FENCE:
        yield Box(lead.right + FENCE_GAP, lead.bottom, lead.right + FENCE_GAP + width, lead.top)
        yield Box(lead.left - FENCE_GAP - width, lead.bottom, lead.left - FENCE_GAP, lead.top)


def _post(fence: Box, level: int, floor: Region, barred: dict[str, Region], process: Process) -> list[Shape]:
    """A stack of vias from the floor up to the fence, as near its middle as there is room. Empty if none."""
    length, middle = max(fence.width(), fence.height()), fence.center()
    middle = Point(*(each // process.grid * process.grid for each in (middle.x, middle.y)))
    reach = (length // 2 - _POST_STEP) // _POST_STEP * _POST_STEP
    for step in sorted(range(-reach, reach + 1, _POST_STEP), key=abs) if length >= _SHORTEST_FENCE else ():
        x, y = (middle.x + step, middle.y) if fence.width() == length else (middle.x, middle.y + step)
        pads = [
            Shape(process.metals[each].name, centred(x, y, *pad_room(process, each)), SUBSTRATE)
            for each in range(1, level)
        ]
        if (Region(pads[0].box) - floor).is_empty() and all(
            (Region(pad.box) & barred[pad.layer]).is_empty() for pad in pads
        ):
            return [*pads, *(via(process, each, x, y, SUBSTRATE)[1] for each in range(level))]
    return []


def _both_halves(boxes: Iterable[Box], flip: Trans) -> Region:
    region = Region([Polygon(box) for box in boxes])
    return (region + region.transformed(flip)).merged()


def _boxes(region: Region) -> list[Box]:
    return sorted(each.bbox() for each in region.decompose_trapezoids_to_region().each())
