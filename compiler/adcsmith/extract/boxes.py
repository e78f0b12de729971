"""Plane geometry as arrays of boxes, one row (left, bottom, right, top) each, in nanometres."""

import klayout.db as kdb
import numpy as np
from numba import njit
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_STAIR_NM = 50
_SEARCH_BIN_NM = 4000
_PUNCTUATION = str.maketrans("(),;", "    ")


def region_boxes(region: kdb.Region) -> Ints:
    """Disjoint boxes that cover `region`. A region mirrored left to right gives the mirrored boxes."""
    edges = region.edges()
    # Parsing one string is many times quicker than visiting each edge from Python.
    text = edges.to_s(edges.count() + 1).translate(_PUNCTUATION)
    points = np.array(text.split(), dtype=np.int64).reshape(-1, 4)
    points = points[points[:, 1] != points[:, 3]]
    upright = points[:, 0] == points[:, 2]
    return _sweep(np.concatenate([points[upright][:, [0, 1, 3]], *map(_staircase, points[~upright])]))


def grown(boxes: Ints, by: int) -> Ints:
    return boxes + np.array([-by, -by, by, by])


def intersection(a: Ints, b: Ints) -> Ints:
    """Row by row; the rows must overlap."""
    return np.hstack([np.maximum(a[:, :2], b[:, :2]), np.minimum(a[:, 2:], b[:, 2:])])


def areas(boxes: Ints) -> Ints:
    return (boxes[:, 2] - boxes[:, 0]) * (boxes[:, 3] - boxes[:, 1])


def difference(box: Ints, holes: Ints) -> Ints:
    """What is left of one box once `holes` are cut out."""
    return _sweep(np.vstack([box[[0, 1, 3]], box[[2, 3, 1]], holes[:, [0, 3, 1]], holes[:, [2, 1, 3]]]))


def overlaps(a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """Row numbers in `a`, ascending, and in `b` of every pair of boxes that share some area."""
    if len(a) == 0 or len(b) == 0:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    origin = np.tile(np.minimum(a.min(axis=0), b.min(axis=0))[:2], 2)
    a, b = a - origin, b - origin
    columns, rows = np.maximum(a.max(axis=0), b.max(axis=0))[2:] // _SEARCH_BIN_NM + 1
    starts, members = bin_boxes(b, np.zeros(len(b), np.int64), (1, rows, columns), _SEARCH_BIN_NM)
    pairs = _pairs(a, b, starts, members, columns)
    return pairs[:, 0], pairs[:, 1]


@njit(cache=True)
def bin_boxes(boxes: Ints, layers: Ints, shape: tuple[int, int, int], size: int) -> tuple[Ints, Ints]:
    """Sort boxes into a (layer, row, column) grid; flat bin i holds `members[starts[i] : starts[i + 1]]`."""
    starts = np.zeros(shape[0] * shape[1] * shape[2] + 2, np.int64)
    members = np.zeros(0, np.int64)
    for filling in range(2):
        for i in range(len(boxes)):
            for row in range(boxes[i, 1] // size, boxes[i, 3] // size + 1):
                for column in range(boxes[i, 0] // size, boxes[i, 2] // size + 1):
                    flat = (layers[i] * shape[1] + row) * shape[2] + column
                    if filling:
                        members[starts[flat + 1]] = i
                    starts[flat + 2 - filling] += 1
        if not filling:
            for flat in range(1, len(starts)):
                starts[flat] += starts[flat - 1]
            members = np.zeros(starts[-1], np.int64)
    return starts, members


@njit(cache=True)
def _pairs(a: Ints, b: Ints, starts: Ints, members: Ints, columns: int) -> Ints:
    found = []
    last_seen_by = np.full(len(b), -1)
    for i in range(len(a)):
        first, last = a[i, 0] // _SEARCH_BIN_NM, a[i, 2] // _SEARCH_BIN_NM
        for row in range(a[i, 1] // _SEARCH_BIN_NM, a[i, 3] // _SEARCH_BIN_NM + 1):
            for j in members[starts[row * columns + first] : starts[row * columns + last + 1]]:
                apart = a[i, 0] >= b[j, 2] or b[j, 0] >= a[i, 2] or a[i, 1] >= b[j, 3] or b[j, 1] >= a[i, 3]
                if not apart and last_seen_by[j] != i:
                    last_seen_by[j] = i
                    found.append(i)
                    found.append(j)
    return np.array(found, np.int64).reshape(-1, 2)


def _staircase(edge: Ints) -> Ints:
    x0, y0, x1, y1 = edge
    steps = -(-min(abs(y1 - y0), abs(x1 - x0)) // _STAIR_NM)
    y = np.rint(np.linspace(y0, y1, steps + 1))
    x = np.rint(x0 + (x1 - x0) * (np.arange(steps) + 0.5) / steps)
    return np.column_stack([x, y[:-1], y[1:]]).astype(np.int64)


def _sweep(sides: Ints) -> Ints:
    """Boxes from upright sides (x, from y, to y) that have the inside on their right hand."""
    low, high = sides[:, 1:].min(axis=1), sides[:, 1:].max(axis=1)
    table = np.column_stack([sides[:, 0], low, high, np.sign(sides[:, 2] - sides[:, 1])])
    return _strips(table[np.lexsort((sides[:, 0], low))], np.unique(sides[:, 1:]))


@njit(cache=True)
def _strips(sides: Ints, levels: Ints) -> Ints:
    """The widest horizontal runs at each level, each joined to an equal run just below it."""
    boxes = [0][:0]
    live, merged = np.empty(len(sides), np.int64), np.empty(len(sides), np.int64)
    below, current = np.empty(len(sides), np.int64), np.empty(len(sides), np.int64)
    live_count = below_count = fresh = 0
    for level in range(len(levels) - 1):
        y, count, old = levels[level], 0, 0
        while True:
            begins = fresh < len(sides) and sides[fresh, 1] == y
            if begins and (old == live_count or sides[fresh, 0] < sides[live[old], 0]):
                side, fresh = fresh, fresh + 1
            elif old < live_count:
                side, old = live[old], old + 1
            else:
                break
            if sides[side, 2] > y:
                merged[count] = side
                count += 1
        live, merged, live_count = merged, live, count
        winding = runs = old = left = 0
        inside = False
        for k in range(count):
            x = sides[live[k], 0]
            winding += sides[live[k], 3]
            if (k + 1 < count and sides[live[k + 1], 0] == x) or inside == (winding > 0):
                continue
            inside = not inside
            if inside:
                left = x
                continue
            while old < below_count and boxes[below[old]] < left:
                old += 1
            if old < below_count and boxes[below[old]] == left and boxes[below[old] + 2] == x:
                current[runs] = below[old]
            else:
                current[runs] = len(boxes)
                for value in (left, y, x, y):
                    boxes.append(value)
            boxes[current[runs] + 3] = levels[level + 1]
            runs += 1
        below, current, below_count = current, below, runs
    return np.array(boxes, np.int64).reshape(-1, 4)
