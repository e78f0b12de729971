"""Giving each single via of a wired cell a second cut, where the rules leave room for one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from klayout.db import Box, Polygon, Region, Vector

from adcsmith_cells.layout.cell import Cell, Shape, mirrored_at
from adcsmith_cells.layout.vias import pad_around, pad_size
from adcsmith_cells.process.model import Cut, Enclosure, Metal, Process


class _Pair(NamedTuple):
    """Two cuts that replace one, and the pads that they need beyond the metal that is there."""

    cuts: list[Shape]
    pads: list[Shape]


class _Layer:
    """The shapes of one layer, searchable by place."""

    def __init__(self, shapes: Iterable[Shape]) -> None:
        self.shapes = list(shapes)
        self.edges = np.array([_edges(shape.box) for shape in self.shapes], np.int32).reshape(-1, 4).T.copy()

    def near(self, box: Box, reach: int) -> list[Shape]:
        left, bottom, right, top = _edges(box.enlarged(reach))
        lefts, bottoms, rights, tops = self.edges
        found = np.flatnonzero((lefts <= right) & (bottoms <= top) & (rights >= left) & (tops >= bottom))
        return [self.shapes[index] for index in found.tolist()]

    def add(self, shape: Shape) -> None:
        self.shapes.append(shape)
        self.edges = np.column_stack([self.edges, np.array(_edges(shape.box), np.int32)])


def double_cuts(
    cell: Cell, process: Process, around: Iterable[Shape], mirrored: Mapping[str, str], within: Box
) -> None:
    """Double the cell's own single cuts `within` a box. `around` is all that it and its children draw.

    Twin cuts of `mirrored` nets are doubled as mirror images, or not at all. A cut under a keep-out stays.
    """
    room, flip = _Room(process, around, cell.flat_keepouts(), within), mirrored_at(cell.width)
    singles = dict.fromkeys(shape for shape in cell.shapes if room.is_single(shape))
    replaced: set[Shape] = set()
    added: list[Shape] = []
    for single in list(singles):
        if single not in singles:
            continue
        image = single.moved(flip, mirrored)
        has_twin = image in singles
        for each in (single, image):
            singles.pop(each, None)
        for pair in room.pairs(single):
            shapes = [*pair.cuts, *pair.pads]
            if has_twin:
                twins = _Pair(*([shape.moved(flip, mirrored) for shape in part] for part in pair))
                if image == single and set(twins.cuts) != set(pair.cuts):
                    continue
                if image != single:
                    shapes += [*twins.cuts, *twins.pads]
                    if not room.takes_twin(image, pair, twins):
                        continue
            room.add(shapes)
            added += shapes
            replaced |= {single, image} if has_twin else {single}
            break
    cell.shapes = [shape for shape in cell.shapes if shape not in replaced] + added


class _Room:
    """What is drawn around the vias, and what more fits there."""

    def __init__(
        self, process: Process, around: Iterable[Shape], keepouts: Iterable[Shape], outline: Box
    ) -> None:
        self.process, self.outline = process, outline
        self.levels = {cut.name: level for level, cut in enumerate(process.cuts[: process.top_level])}
        self.metals = {metal.name: metal for metal in process.metals[: process.top_level + 1]}
        # The lowest metal is described in pieces, so any of it may be wide.
        self.widest_pad = {
            name: level and max(pad_size(cut, o, True)[0] for cut, o in _overlaps(process, level))
            for level, name in enumerate(self.metals)
        }
        self.keepouts = list(keepouts)
        by_layer = defaultdict(list)
        for shape in (*around, *self.keepouts):
            by_layer[shape.layer].append(shape)
        self.layers = {name: _Layer(by_layer[name]) for name in (*self.levels, *self.metals)}

    def add(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            self.layers[shape.layer].add(shape)

    def is_single(self, shape: Shape) -> bool:
        if shape.layer not in self.levels or shape.net is None or not shape.box.inside(self.outline):
            return False
        level = self.levels[shape.layer]
        metals = [metal.name for metal in self.process.metals[level : level + 2]]
        if any(each.layer in metals and each.box.overlaps(shape.box) for each in self.keepouts):
            return False
        near = self.layers[shape.layer].near(shape.box, self.process.cuts[level].space)
        return all(other.box == shape.box or other.net != shape.net for other in near)

    def pairs(self, single: Shape) -> Iterator[_Pair]:
        """The legal ways to double a cut, those that add the least metal first."""
        level = self.levels[single.layer]
        cut, metals = self.process.cuts[level], self.process.metals[level : level + 2]
        step = cut.size + cut.space
        half = step // (2 * self.process.grid) * self.process.grid
        near = [self.layers[m.name].near(single.box, step + cut.size + 2 * m.wide_space) for m in metals]
        reach = single.box.enlarged(step + max(cut.below.end, cut.above.end))
        own = [
            [box for _, box, net in shapes if net == single.net and box.overlaps(reach)] for shapes in near
        ]
        options = []
        for x, y in ((1, 0), (0, 1)):
            for first in (0, -step, -half):
                boxes = [single.box.moved(Vector(x, y) * shift) for shift in (first, first + step)]
                pads = [
                    _by_new_area(
                        [pad_around(boxes[0] + boxes[1], overlap, flat) for flat in (True, False)], ours
                    )
                    for overlap, ours in zip((cut.below, cut.above), own, strict=True)
                ]
                options.append((pads[0][0][0] + pads[1][0][0], boxes, pads))
        for _, boxes, pads in sorted(options, key=lambda option: option[0]):
            chosen = []
            for metal, shapes, choices in zip(metals, near, pads, strict=True):
                pad = next((box for _, box in choices if self._fits(metal, box, single, shapes)), None)
                if pad is None:
                    break
                chosen.append(Shape(metal.name, pad, single.net))
            else:
                cuts = [single._replace(box=box) for box in boxes]
                if self._cuts_fit(single, cuts):
                    yield _Pair(cuts, chosen)

    def takes_twin(self, image: Shape, pair: _Pair, twins: _Pair) -> bool:
        """Whether the mirror image of a pair fits too, beside the pair itself."""
        for pad, twin in zip(pair.pads, twins.pads, strict=True):
            metal = self.metals[twin.layer]
            near = [*self.layers[twin.layer].near(twin.box, 2 * metal.wide_space), pad]
            if not self._fits(metal, twin.box, image, near):
                return False
        return self._cuts_fit(image, twins.cuts, pair.cuts)

    def _cuts_fit(self, single: Shape, cuts: list[Shape], more: Iterable[Shape] = ()) -> bool:
        space, both = self.process.cuts[self.levels[single.layer]].space, cuts[0].box + cuts[1].box
        others = (*self.layers[single.layer].near(both, space), *more)
        return all(other.box == single.box or not _closer(other.box, both, space) for other in others)

    def _fits(self, metal: Metal, pad: Box, single: Shape, near: list[Shape]) -> bool:
        own = [shape.box for shape in near if shape.net == single.net]
        if any(pad.inside(box) for box in own):
            return True
        beside_strap = max(metal.space, metal.strap_space)
        wide = any(self._is_wide(box, metal) and box.touches(pad) for box in own)
        if not pad.enlarged(metal.space // 2).inside(self.outline) or any(
            _closer(box, pad, beside_strap if wide or self._is_wide(box, metal) else metal.space)
            for _, box, net in near
            if net != single.net
        ):
            parts = [box & pad for box in own if box.overlaps(pad)]
            return sum(map(Box.area, parts)) >= pad.area() and _merged(parts).area() == pad.area()
        # Boxes that all hold the cut leave no notch between them.
        if all(single.box.inside(box) or not _closer(box, pad, beside_strap) for box in own):
            return True
        merged, window = _merged([pad, *own]), pad.enlarged(metal.space)
        faults = merged.space_check(metal.space) + merged.width_check(metal.width)
        return not any(fault.bbox().touches(window) for fault in faults.each()) and merged.holes().is_empty()

    def _is_wide(self, box: Box, metal: Metal) -> bool:
        """Whether a box may be a strap or a plate, rather than a wire or a via's pad."""
        return min(box.width(), box.height()) > self.widest_pad[metal.name]


def _overlaps(process: Process, level: int) -> list[tuple[Cut, Enclosure]]:
    """The cuts of the wiring that land on a metal, each with that metal's enclosure."""
    cuts = process.cuts[: process.top_level]
    return [(cuts[level - 1], cuts[level - 1].above), *((cut, cut.below) for cut in cuts[level : level + 1])]


def _by_new_area(pads: list[Box], own: list[Box]) -> list[tuple[float, Box]]:
    """Pads with about the area that each adds to the `own` metal, least first."""
    areas = [(pad.area() - max(((pad & box).area() for box in own), default=0), pad) for pad in pads]
    return sorted(areas, key=lambda each: each[0])


def _merged(boxes: list[Box]) -> Region:
    return Region([Polygon(box) for box in boxes]).merged()


def _closer(one: Box, other: Box, space: int) -> bool:
    return one.enlarged(space).overlaps(other)


def _edges(box: Box) -> tuple[int, int, int, int]:
    return box.left, box.bottom, box.right, box.top
