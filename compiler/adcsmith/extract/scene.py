"""A layout's conductors as solid boxes, cut at the edges of the unit capacitors' tiles."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import klayout.db as kdb
import numpy as np

from adcsmith.extract.boxes import Ints, areas, difference, grown, intersection, overlaps, region_boxes
from adcsmith_cells.process.model import Process
from adcsmith_cells.process.stack import Stack

# What a layer is to the extractor. The capacitance of gate to silicon, of silicon to silicon and of a
# MiM plate to the metal under it is in the device models.
WIRE, GATE, SILICON, PLATE, UNDER_PLATE = range(5)
GATE_LAYER = "gate"  # poly over a channel, taken as solid down to the substrate

# Larger marked capacitors are not array units, and are extracted like wires.
_LARGEST_UNIT_NM2 = 150e6

NetShapes = Mapping[str, Mapping[str, kdb.Region]]


@dataclass(frozen=True)
class Scene:
    """`boxes`, `net`, `layer` and `tile` have a row for each box; `heights` and `role` one for each layer.

    A tile is the ground that one MOM unit stands on. `tile` is -1 for a box outside every tile, or on a
    layer that is not `in_unit`. Net 0 is the substrate's.
    """

    nets: tuple[str, ...]
    boxes: Ints
    net: Ints
    layer: Ints
    tile: Ints
    tiles: Ints
    layers: tuple[str, ...]
    heights: Ints
    role: Ints
    in_unit: Ints
    stack: Stack


def build_scene(
    shapes: NetShapes, substrate: str, markers: kdb.Region, process: Process, stack: Stack
) -> Scene:
    """`shapes` gives each net's regions by layer name. Layers without a height are ignored."""
    front = process.front
    heights = {**stack.heights, GATE_LAYER: (0, stack.heights[front.poly][1])}
    layers = tuple(heights)
    recognition = process.recognition
    roles = dict.fromkeys((front.well, recognition.diffusion, recognition.tap), SILICON)
    roles |= {GATE_LAYER: GATE, process.mim.plate: PLATE, process.metals[process.mim.level].name: UNDER_PLATE}
    nets = (substrate, *sorted(set(shapes) - {substrate}))
    parts = [np.zeros((0, 6), np.int64)]
    for number, net in enumerate(nets):
        for name, region in shapes.get(net, {}).items():
            if name in heights and not region.is_empty():
                boxes = region_boxes(region)
                parts.append(np.hstack([boxes, np.tile((number, layers.index(name)), (len(boxes), 1))]))
    rows = np.vstack(parts)

    level = process.mom.level
    unit_layers = [metal.name for metal in process.metals[level - 1 : level + 2]]
    unit_layers += [cut.name for cut in process.cuts[level - 1 : level + 1]]
    in_unit = np.array([layers.index(name) for name in unit_layers])
    marked = (p.bbox() for p in markers.each_merged() if p.is_box() and p.area() <= _LARGEST_UNIT_NM2)
    tiles = unit_tiles(_corners(marked), process.metals[level].width // 2)
    rows, tile = cut_at(rows, np.isin(rows[:, 5], in_unit), tiles)
    return Scene(
        nets=nets,
        boxes=np.ascontiguousarray(rows[:, :4]),
        net=rows[:, 4].copy(),
        layer=rows[:, 5].copy(),
        tile=tile,
        tiles=tiles,
        layers=layers,
        heights=np.array(list(heights.values())),
        role=np.array([roles.get(name, WIRE) for name in layers]),
        in_unit=in_unit,
        stack=stack,
    )


def unit_tiles(boxes: Ints, reach: int) -> Ints:
    """The boxes, all grown alike by up to `reach`: sideways until two meet, then up and down."""
    boxes = boxes[np.lexsort(boxes.T)]
    i, j = overlaps(grown(boxes, 2 * reach), boxes)
    a, b = boxes[i[i != j]], boxes[j[i != j]]
    x_gap, y_gap = np.maximum(a[:, :2] - b[:, 2:], b[:, :2] - a[:, 2:]).T
    x = x_gap[y_gap < 0].min(initial=2 * reach) // 2
    y = y_gap[x_gap < 2 * x].min(initial=2 * reach) // 2
    return boxes + np.array([-x, -y, x, y])


def cut_at(rows: Ints, chosen: np.ndarray, tiles: Ints) -> tuple[Ints, Ints]:
    """Cut the `chosen` rows' boxes at the tiles' edges. Gives the new rows, and the tile of each or -1."""
    candidates = np.flatnonzero(chosen)
    i, tile = overlaps(rows[candidates, :4], tiles)
    i = candidates[i]
    inside = np.hstack([intersection(rows[i, :4], tiles[tile]), rows[i, 4:]])
    covered = np.bincount(i, areas(inside), len(rows))
    outside = [rows[covered == 0]]
    for row in np.flatnonzero((covered > 0) & (covered < areas(rows))):
        rest = difference(rows[row, :4], inside[slice(*np.searchsorted(i, (row, row + 1)))])
        outside.append(np.hstack([rest, np.tile(rows[row, 4:], (len(rest), 1))]))
    rows = np.vstack([inside, *outside])
    return rows, np.pad(tile, (0, len(rows) - len(tile)), constant_values=-1)


def _corners(boxes: Iterable[kdb.Box]) -> Ints:
    return np.array([(b.left, b.bottom, b.right, b.top) for b in boxes], np.int64).reshape(-1, 4)
