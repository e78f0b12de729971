"""The routing grid of one cell: its tracks, and what the fixed metal leaves free."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from klayout.db import Box
from numba import njit

from adcsmith_cells.layout.cell import Shape, round_up
from adcsmith_cells.layout.route.search import BLOCKED, FREE, PAD, WIDE, WIRE, Field, Ints
from adcsmith_cells.layout.vias import pad_size
from adcsmith_cells.process.model import Metal, Process


def wide_width(process: Process) -> int:
    """The width of a wide wire: enough for two cuts by two between any of the routing metals."""
    cuts = process.cuts[1 : process.top_level]
    return max(2 * cut.size + cut.space + 2 * max(cut.below.end, cut.above.end) for cut in cuts)


def pad_room(process: Process, level: int) -> tuple[int, int]:
    """The room that a via takes on a metal: its pad to either neighbour, grown to the minimum area."""
    metal = process.metals[level]
    below, above = process.cuts[level - 1], process.cuts[level]
    pads = [pad_size(below, below.above, True), (metal.width, metal.width)]
    if level < process.top_level:
        pads.append(pad_size(above, above.below, True))
    across = max(pad[1] for pad in pads)
    along = max(*(pad[0] for pad in pads), round_up(-(-metal.min_area // across), 2 * process.grid))
    return (along, across) if metal.horizontal else (across, along)


def _beside_strap(metal: Metal) -> int:
    return max(metal.space, metal.strap_space)


def _edges(box: Box) -> tuple[int, int, int, int]:
    return box.left, box.bottom, box.right, box.top


@njit(cache=True)
def _claim(owner: Ints, windows: Ints, nets: Ints) -> None:
    """A node in the windows of one net is that net's, and one in those of two is blocked."""
    for index, net in enumerate(nets):
        left, bottom, right, top = windows[index]
        for row in range(bottom, min(top, owner.shape[0])):
            for column in range(left, min(right, owner.shape[1])):
                owner[row, column] = net if owner[row, column] in (FREE, net) else BLOCKED


class Grid:
    """Tracks lie half a pitch inside the outline, so a mirrored cell stays on them."""

    def __init__(self, process: Process, outline: Box) -> None:
        self.process = process
        self.pitch = np.array(process.track_pitch)
        self.columns, self.rows = outline.width() // self.pitch[0], outline.height() // self.pitch[1]
        metals = process.metals[: process.top_level + 1]
        self.levels = {metal.name: level for level, metal in enumerate(metals)}
        self.shape = (len(metals), int(self.rows), int(self.columns))

        # size[level, kind] is a shape's (width, height). Level 0 is never wired: it only holds pins.
        self.size = np.zeros((len(metals), 3, 2), dtype=np.int64)
        for level in range(1, len(metals)):
            self.size[level] = [
                [metals[level].width] * 2,
                pad_room(process, level),
                [wide_width(process)] * 2,
            ]
        space = np.array([0, *(metal.space for metal in metals[1:])])
        clearance = (self.size[:, :, None] + self.size[:, None, :]) // 2 + space[:, None, None, None]
        more = np.array([_beside_strap(metal) - metal.space for metal in metals])[:, None, None]
        clearance[:, WIDE] += more
        clearance[:, :WIDE, WIDE] += more
        across = [int(metal.horizontal) for metal in metals]
        nodes = int(np.prod(self.shape))
        self.field = Field(
            columns=self.shape[2],
            rows=self.shape[1],
            row_cost=float(self.pitch[1] / self.pitch[0]),
            horizontal=np.array([metal.horizontal for metal in metals]),
            stride=np.array(
                [-(-(m.width + m.space) // self.pitch[a]) for m, a in zip(metals, across, strict=True)]
            ),
            axis_gap=-(-(self.size[:, :, 0] + space[:, None]) // self.pitch[0]),
            reach=(clearance - 1) // self.pitch,
            owner=np.full((3, nodes), FREE, dtype=np.int32),
            no_cut=np.zeros((2, nodes), dtype=np.bool_),
            pressure=np.zeros((3, nodes), dtype=np.int32),
            history=np.zeros(nodes, dtype=np.float32),
            avoid=np.zeros(nodes, dtype=np.float32),
        )
        owner = self.field.owner.reshape(3, *self.shape)
        for level in range(1, len(metals)):
            for kind in range(3):
                inside = self._window(outline.enlarged(*(-self.size[level, kind] // 2).tolist()))
                owner[kind, level] = BLOCKED
                owner[kind, level][inside] = FREE

    def _window(self, box: Box) -> tuple[slice, slice]:
        """The rows and columns whose nodes are in `box`, edges included."""
        if box.empty():
            return slice(0, 0), slice(0, 0)
        left, bottom, right, top = self._nodes(np.array([_edges(box)]), 0)[0].tolist()
        return slice(bottom, top), slice(left, right)

    def _nodes(self, boxes: Ints, margin: Ints | int) -> Ints:
        """The first column and row in each box, grown by `margin`, and those just past it."""
        first = -((self.pitch // 2 - boxes[:, :2] + margin) // self.pitch)
        past = (boxes[:, 2:] + margin - self.pitch // 2) // self.pitch + 1
        return np.maximum(np.hstack([first, past]), 0)

    def add_obstacles(self, shapes: Iterable[Shape], net_ids: Mapping[str, int]) -> None:
        """Keep other nets clear of each metal shape, and every new cut clear of the cuts that exist."""
        process = self.process
        owner, no_cut = self.field.owner.reshape(3, *self.shape), self.field.no_cut.reshape(2, *self.shape)
        cut_levels = {cut.name: level for level, cut in enumerate(process.cuts[: process.top_level])}
        rows: dict[str, list[tuple[int, ...]]] = defaultdict(list)
        for layer, box, net in shapes:
            if (self.levels.get(layer) or layer in cut_levels) and not box.empty():
                rows[layer].append((*_edges(box), net_ids.get(net, BLOCKED) if net else BLOCKED))
        for layer, listed in rows.items():
            boxes, nets = np.hsplit(np.array(listed), [4])
            if level := self.levels.get(layer):
                metal, narrow = process.metals[level], (boxes[:, 2:] - boxes[:, :2]).min(1, keepdims=True)
                strap = narrow > self.size[level, PAD].min() + 2 * process.grid
                for kind, size in enumerate(self.size[level]):
                    space = np.where(strap | (kind == WIDE), _beside_strap(metal), metal.space) - 1
                    _claim(owner[kind, level], self._nodes(boxes, size // 2 + space), nets.flatten())
                continue
            cut = process.cuts[cut_levels[layer]]
            for wide, size in enumerate((cut.size, 2 * cut.size + cut.space)):
                barred = no_cut[wide, cut_levels[layer]]
                for left, bottom, right, top in self._nodes(boxes, size // 2 + cut.space - 1).tolist():
                    barred[bottom:top, left:right] = True

    def discourage(self, box: Box, cost: float) -> None:
        """Make each node in `box` cost at least this much more, on every level."""
        window = self.field.avoid.reshape(self.shape)[(slice(None), *self._window(box))]
        np.maximum(window, cost, out=window)

    def penalise(self, layer: str, box: Box, cost: float) -> None:
        """Add to the routing cost, for every net, of each node on `layer` whose via pad would touch `box`."""
        level = self.levels[layer]
        self.field.history[self.nodes(level, box.enlarged(*(self.size[level, PAD] // 2).tolist()))] += cost

    def nodes(self, level: int, box: Box) -> Ints:
        rows, columns = self._window(box)
        ys, xs = np.arange(self.shape[1])[rows], np.arange(self.shape[2])[columns]
        return ((level * self.shape[1] + ys[:, None]) * self.shape[2] + xs).ravel()

    def nodes_on(self, pin: Shape, wide: bool) -> Ints:
        """The nodes at which a wire's end lies wholly on the pin."""
        level = self.levels[pin.layer]
        return self.nodes(level, pin.box.enlarged(-int(self.size[level, WIDE if wide else WIRE, 0]) // 2))

    def locate(self, node: int) -> tuple[int, int, int]:
        """A node's level and its position."""
        level, rest = divmod(int(node), self.shape[1] * self.shape[2])
        row, column = divmod(rest, self.shape[2])
        pitch_x, pitch_y = self.process.track_pitch
        return level, column * pitch_x + pitch_x // 2, row * pitch_y + pitch_y // 2

    def axis(self, levels: range) -> Ints:
        """The nodes of the middle column."""
        _, rows, columns = self.shape
        return np.arange(levels.start * rows, levels.stop * rows) * columns + columns // 2

    def onto_axis(self, node: int) -> Ints:
        """The nodes on the axis within a few tracks of a node's height, on its level."""
        level, _, y = self.locate(node)
        axis = self.shape[2] * self.process.track_pitch[0] // 2
        return self.nodes(level, Box(axis, y, axis, y).enlarged(0, 8 * self.process.track_pitch[1]))

    def mirror(self, nodes: Ints) -> Ints:
        return nodes + self.shape[2] - 1 - 2 * (nodes % self.shape[2])
