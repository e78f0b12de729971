"""The router's inner loops, compiled. A node is (level * rows + row) * columns + column."""

import heapq
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

WIRE, PAD, WIDE = 0, 1, 2
FREE, BLOCKED = -1, -2
WRONG_WAY, VIA_COST = 3.0, 3.0

Ints = NDArray[np.int64]


class Field(NamedTuple):
    """The routing grid. `owner` and `pressure` are indexed by (kind of shape, node).

    `owner` says which net alone may put that shape there, given the fixed metal; `pressure` counts the
    routed shapes it would be too close to; `reach[level, a, b]` is how many tracks that is, in x and y.
    """

    columns: int
    rows: int
    row_cost: float
    horizontal: NDArray[np.bool_]
    stride: Ints
    axis_gap: Ints
    reach: Ints
    owner: NDArray[np.int32]
    no_cut: NDArray[np.bool_]
    pressure: NDArray[np.int32]
    history: NDArray[np.float32]
    avoid: NDArray[np.float32]


@njit(cache=True)
def stamp(field: Field, claims: Ints, change: int) -> None:
    """Add or remove the pressure of routed shapes, each a row of (kind, node)."""
    plane = field.columns * field.rows
    for index in range(len(claims)):
        kind, node = claims[index]
        level, row, column = node // plane, node % plane // field.columns, node % field.columns
        for other in range(3):
            reach_x, reach_y = field.reach[level, kind, other]
            for y in range(max(row - reach_y, 0), min(row + reach_y + 1, field.rows)):
                start = level * plane + y * field.columns
                for x in range(max(column - reach_x, 0), min(column + reach_x + 1, field.columns)):
                    field.pressure[other, start + x] += change


@njit(cache=True, inline="always")
def _node_cost(field: Field, kind: int, node: int | np.int64, net: int, twin: int, crowding: float) -> float:
    """A shape's routing cost beyond its length, with its mirror image for a twin; negative if blocked."""
    extra = 0.0
    for image in range(2 if twin >= 0 else 1):
        if image:
            beyond = field.columns - 1 - 2 * (node % field.columns)
            level = node // (field.columns * field.rows)
            if beyond < (0 if twin == net else field.axis_gap[level, kind]):
                return -1.0
            node, net = node + beyond, twin
        if field.owner[kind, node] != FREE and field.owner[kind, node] != net:
            return -1.0
        extra += field.history[node]
        if field.pressure[kind, node] > 0:
            extra += crowding * (1.0 + field.history[node])
    return extra


@njit(cache=True)
def find_path(
    field: Field,
    sources: Ints,
    targets: Ints,
    rules: tuple[int, int, bool, bool, int, int],
    crowding: float,
    best: NDArray[np.float32],
    came_from: Ints,
) -> Ints:
    """A* from any source to any target; empty if there is no way.

    `rules` is (net, twin or -1, wide, heeds `avoid`, lowest level, highest level). `best` is scratch, all
    infinite before and after.
    """
    net, twin, wide, heeds_avoid, lowest, highest = rules
    columns, plane = field.columns, field.columns * field.rows
    wire, pad = (WIDE, WIDE) if wide else (WIRE, PAD)
    xs, ys = targets % columns, targets % plane // columns
    left, right, bottom, top = xs.min(), xs.max(), ys.min(), ys.max()
    goals = set(targets)
    heap = [(0.0, 0.0, np.int64(0)) for _ in range(0)]
    touched = [np.int64(0) for _ in range(0)]
    for node in sources:
        x, y = node % columns, node % plane // columns
        best[node], came_from[node] = 0.0, -1
        touched.append(node)
        ahead = max(left - x, x - right, 0) + max(bottom - y, y - top, 0) * field.row_cost
        heapq.heappush(heap, (ahead, 0.0, node))

    path = [np.int64(0) for _ in range(0)]
    while heap:
        _, spent, node = heapq.heappop(heap)
        if np.float32(spent) > best[node]:
            continue
        if node in goals:
            while node >= 0:
                path.append(node)
                node = came_from[node]
            break
        level, y, x = node // plane, node % plane // columns, node % columns
        for move in range(6):
            step = 1 if move % 2 else -1
            to_x, to_y = x + (step if move < 2 else 0), y + (step if 2 <= move < 4 else 0)
            to_level = level + (step if move >= 4 else 0)
            if not (0 <= to_x < columns and 0 <= to_y < field.rows):
                continue
            to = to_level * plane + to_y * columns + to_x
            if move < 4:
                if level < lowest or level > highest:
                    continue
                cost = 1.0 if move < 2 else field.row_cost
                if field.horizontal[level] != (move < 2):
                    cost *= WRONG_WAY
                elif not wide and (y if move < 2 else x - columns // 2) % field.stride[level]:
                    continue
                extra = _node_cost(field, wire, to, net, twin, crowding)
            else:
                # Only a pin may lie below the lowest level.
                if to_level > highest or to_level < 0 or (to_level < lowest and to not in goals):
                    continue
                if field.no_cut[int(wide), min(node, to)]:
                    continue
                cost = VIA_COST
                extra, here = (
                    _node_cost(field, pad, to, net, twin, crowding),
                    _node_cost(field, pad, node, net, twin, crowding),
                )
                extra = -1.0 if min(extra, here) < 0 else extra + here
            if extra < 0:
                continue
            total = spent + cost + extra + (field.avoid[to] if heeds_avoid else 0.0)
            if np.float32(total) < best[to]:
                best[to], came_from[to] = total, node
                touched.append(to)
                ahead = max(left - to_x, to_x - right, 0) + max(bottom - to_y, to_y - top, 0) * field.row_cost
                heapq.heappush(heap, (total + ahead, total, to))
    for node in touched:
        best[node] = np.inf
    return np.array(path, dtype=np.int64)
