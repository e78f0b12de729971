"""A GDS or OASIS file's top cell as flat, merged polygons. One database unit is one nanometre."""

from difflib import get_close_matches
from pathlib import Path

import klayout.db as db

from adcsmith.core.errors import InputError
from adcsmith_cells.process import Process
from adcsmith_cells.process.masks import Mask

UM_PER_UNIT = 0.001


def to_um(point: db.Point) -> tuple[float, float]:
    return point.x / 1000, point.y / 1000


def point_on(polygon: db.Polygon) -> db.Point:
    """A point that belongs to the polygon, which the centre of a ring or an L does not."""
    return polygon.bbox().center() if polygon.is_box() else polygon.point_hull(0)


class Artwork:
    """Evaluates masks on a layout, each once. The regions it returns are shared: do not change them."""

    def __init__(self, gds: Path, process: Process, top: str | None = None) -> None:
        self.process = process
        self.layout = _read(gds)
        self.top = _top_cell(self.layout, top, gds)
        self._regions: dict[Mask, db.Region] = {}

    def layer_index(self, name: str) -> int:
        return self.layout.layer(*self.process.layers[name])

    def __getitem__(self, mask: Mask) -> db.Region:
        if mask not in self._regions:
            self._regions[mask] = self._evaluate(mask)
        return self._regions[mask]

    def unknown_layers(self) -> dict[str, db.Point]:
        """Layers with polygons of which the process knows nothing, and a place on each."""
        known = set(self.process.layers.values()) | self.process.recognition.annotations
        unknown = {}
        for index in self.layout.layer_indexes():
            info = self.layout.get_info(index)
            if (info.layer, info.datatype) not in known:
                for polygon in db.Region(self.top.begin_shapes_rec(index)).each():
                    unknown[f"{info.layer}/{info.datatype}"] = point_on(polygon)
                    break
        return unknown

    def _evaluate(self, mask: Mask) -> db.Region:
        if mask.operation == "drawn":
            return db.Region(self.top.begin_shapes_rec(self.layer_index(mask.layer))).merged()
        first, last = self[mask.operands[0]], self[mask.operands[-1]]
        if mask.operation == "grown":
            return first.sized(mask.amount).merged()
        if mask.operation == "larger":
            return first.with_area(mask.amount + 1, None, False)
        if last.is_empty():
            return last if mask.operation in ("and", "touching") else first
        match mask.operation:
            case "and":
                return first & last
            case "or":
                return first | last
            case "not":
                return first - last
            case "touching":
                return first.interacting(last)
            case "clear of":
                return first.not_interacting(last)


class PolygonIndex:
    """Finds the polygon of a region that lies at a point."""

    def __init__(self, region: db.Region) -> None:
        self._shapes = db.Shapes()
        self._shapes.insert(region)

    def at(self, point: db.Point) -> db.Polygon | None:
        for shape in self._shapes.each_touching(db.Box(point, point)):
            polygon: db.Polygon = shape.polygon
            if polygon.inside(point):
                return polygon
        return None


def _read(gds: Path) -> db.Layout:
    layout = db.Layout()
    try:
        layout.read(str(gds))
    except RuntimeError as error:
        raise InputError(
            f"{gds} cannot be read as a layout ({error}). Give the path of a whole GDS or OASIS file."
        ) from None
    scale = round(layout.dbu / UM_PER_UNIT, 9)
    if scale != 1:
        layout.transform(db.ICplxTrans(scale))
    layout.dbu = UM_PER_UNIT
    return layout


def _top_cell(layout: db.Layout, name: str | None, gds: Path) -> db.Cell:
    # KLayout keeps its own records in a cell whose name starts with dollar signs.
    tops = sorted(cell.name for cell in layout.top_cells() if not cell.name.startswith("$$$"))
    if name is None and len(tops) != 1:
        raise InputError(
            f"{gds} has {len(tops)} top cells ({', '.join(tops)}). Name the one to check with --top."
        )
    name = name or tops[0]
    if not layout.has_cell(name):
        near = get_close_matches(name, [cell.name for cell in layout.each_cell()])
        similar = f" Similar cells: {', '.join(near)}." if near else ""
        raise InputError(f"{gds} has no cell {name}. Its top cells: {', '.join(tops)}.{similar}")
    top = layout.cell(name)
    for index in top.called_cells():
        if (cell := layout.cell(index)).is_ghost_cell():
            raise InputError(f"{gds} places {cell.name} but does not hold it. Write it with all its cells.")
    if top.bbox().empty():
        raise InputError(f"Cell {name} of {gds} is empty. Name the cell that holds the layout.")
    return top
