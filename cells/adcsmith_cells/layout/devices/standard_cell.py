"""A foundry standard cell as the router needs it: its metal, and where its pins can be contacted."""

from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

import klayout.db as db

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, Shape, centred
from adcsmith_cells.layout.route.grid import pad_room
from adcsmith_cells.layout.vias import pad_size, via
from adcsmith_cells.process.library import cell_pins, cell_sites
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class Access:
    """Track crossings on `level` from which a pin is reached, after drawing `patch` over the cell."""

    level: int
    points: tuple[db.Point, ...]
    patch: tuple[Shape, ...] = ()


@cache
def read_source(gds: Path) -> db.Layout:
    """A file of the PDK, which may hold one cell or all of them. Do not change it."""
    layout = db.Layout()
    layout.read(str(gds))
    return layout


def _shapes(process: Process, name: str, layer: str) -> db.RecursiveShapeIterator:
    layout = read_source(process.cells.file(name, ".gds"))
    index = layout.find_layer(*process.layers[layer])
    cell = layout.cell(process.cells.prefix + name)
    return db.RecursiveShapeIterator(layout, cell, [] if index is None else [index])


@cache
def overhang(process: Process, name: str, layer: str) -> tuple[int, int]:
    """How far a layer of a cell reaches beyond its outline, in x and in y."""
    outline = db.Box(0, 0, cell_sites(process.cells, name) * process.cells.site, process.cells.height)
    whole = outline + db.Region(_shapes(process, name, layer)).bbox()
    return max(-whole.left, whole.right - outline.right), max(-whole.bottom, whole.top - outline.top)


@cache
def may_abut(process: Process, name: str) -> bool:
    """False where the poly opening meets the sides unlike a filler's: a neighbour could leave a slit."""
    library, opening = process.cells, process.front.poly_opening
    if opening is None:
        return True

    def at_sides(cell: str) -> list[tuple[int, int]]:
        shapes, width = db.Region(_shapes(process, cell, opening)), cell_sites(library, cell) * library.site
        boxes = [(shapes & db.Region(db.Box(x, 0, x + 1, library.height))).bbox() for x in (0, width - 1)]
        return [(box.bottom, box.top) for box in boxes]

    return at_sides(name) == at_sides(library.fills[-1])


@cache
def standard_cell(process: Process, name: str) -> tuple[Cell, dict[str, Access]]:
    """The cell, whose nets are named after its pins, and the access to each signal pin."""
    library, (local, metal), cut = process.cells, process.metals[:2], process.cuts[0]
    source = library.file(name, ".gds")
    cell = Cell(
        library.prefix + name, cell_sites(library, name) * library.site, library.height, source=source
    )
    locals_, cuts, metals = (
        db.Region(_shapes(process, name, layer.name)).merged() for layer in (local, cut, metal)
    )
    texts = db.Texts(_shapes(process, name, local.label))
    signals = [pin for pin in cell_pins(library, name) if pin not in library.power_pins + library.ground_pins]
    on_local = {pin: locals_.interacting(texts.with_text(pin, False)) for pin in signals}
    on_metal = {pin: metals.interacting(cuts.interacting(shapes)) for pin, shapes in on_local.items()}
    for layer, whole, on_pins in ((local, locals_, on_local), (metal, metals, on_metal)):
        for pin, shapes in [*on_pins.items(), (None, whole - sum(on_pins.values(), db.Region()))]:
            for part in shapes.decompose_trapezoids_to_region().each():
                cell.add(layer.name, part.bbox(), pin)
    for hole in cuts.each():
        cell.add(cut.name, hole.bbox())

    access = {}
    for pin in signals:
        others = (metals - on_metal[pin]).sized(metal.space)
        access[pin] = _access(process, cell, pin, on_local[pin], on_metal[pin], others)
    return cell, access | _raised(process, access)


def _raised(process: Process, access: dict[str, Access]) -> dict[str, Access]:
    """Pins too close for their pads to lie side by side: those stand upright, and go a level up."""
    (along, across), space = pad_room(process, 1), process.metals[1].space
    only = {pin: each.points[0] for pin, each in access.items() if each.level == 0 and len(each.points) == 1}
    raised = {}
    for pin, at in only.items():
        if any(other.y == at.y and 0 < abs(other.x - at.x) < along + space for other in only.values()):
            pads = ((1, (across, along)), (2, pad_room(process, 2)))
            patch = [
                Shape(process.metals[level].name, centred(at.x, at.y, *size), pin) for level, size in pads
            ]
            patch += [via(process, level, at.x, at.y, pin)[1] for level in (0, 1)]
            raised[pin] = Access(2, (at,), tuple(patch))
    return raised


def _access(
    process: Process, cell: Cell, pin: str, local: db.Region, metal: db.Region, barred: db.Region
) -> Access:
    (pitch_x, pitch_y), cut, room = process.track_pitch, process.cuts[0], pad_room(process, 1)
    first_x, first_y = process.cells.first_track
    crossings = product(range(first_x or pitch_x, cell.width, pitch_x), range(first_y, cell.height, pitch_y))
    free = [db.Point(x, y) for x, y in crossings if (barred & db.Region(centred(x, y, *room))).is_empty()]

    def within(shapes: db.Region, point: db.Point, *size: int) -> bool:
        return (db.Region(centred(point.x, point.y, *size)) - shapes).is_empty()

    def takes_via(point: db.Point) -> bool:
        return any(within(local, point, *pad_size(cut, cut.below, level)) for level in (False, True))

    wire = process.metals[1].width
    if points := tuple(point for point in free if within(metal, point, wire, wire)):
        return Access(1, points)
    if points := tuple(filter(takes_via, free)):
        return Access(0, points)
    # No crossing lies on the pin: contact it as near to one as can be, and bridge the rest.
    steps = range(-pitch_y // 2, pitch_y // 2 + 1, process.grid)
    nearby = [point for point in free if local.bbox().enlarged(pitch_x).contains(point)]
    for step in sorted(
        [db.Vector(d, 0) for d in steps] + [db.Vector(0, d) for d in steps], key=db.Vector.length
    ):
        for point in nearby:
            if takes_via(point + step):
                _, hole, pad = via(process, 0, point.x + step.x, point.y + step.y, pin)
                bridge = pad._replace(box=pad.box + centred(point.x, point.y, *room))
                if (barred & db.Region(bridge.box)).is_empty():
                    return Access(1, (point,), (hole, bridge))
    raise LayoutError(f"pin {pin} of {cell.name} cannot be reached")
