"""The field of each MOM unit among its neighbours, solved once for each distinct geometry.

A unit's window is its tile and a margin, between a grounded floor just under its plate and a grounded
ceiling just over its lid. Each net in the tile is driven in turn. The field that reaches the floor or
ceiling is not lost: `walks` follows it to the wires beyond.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from adcsmith.extract.boxes import Floats, Ints, grown, intersection, overlaps
from adcsmith.extract.field import Mask, graded_lines, induced_charge
from adcsmith.extract.scene import Scene
from adcsmith.extract.threads import in_threads
from adcsmith_cells.process.model import Process

FINEST_NM = 20.0
_MAX_CELLS = 1_000_000
_MARGIN_SPACES = 2  # takes in the nearest finger of each neighbour
_MARGIN_COARSENING = 2.5
_LEAK_POINTS = 64
_SIZE_DIGITS = 6  # of a cell's size in nm; mirror images differ beyond them
# The rounds of a build draw mostly the same units.
_SOLVED: dict[tuple[bytes, ...], tuple[Ints, Floats]] = {}
_MOST_REMEMBERED = 100

# Where a box of a window lies, and whether it is the mesh that units share or the unit's own body.
_OUTSIDE, _OTHER_MESH, _OTHER_BODY, _OWN_MESH, _OWN_BODY = range(5)
# The share of a coupling that is taken from the driven side. A body's own solution is the one trusted for
# it, so its value does not depend on whether its neighbours are units or dummies.
_SHARE = {_OWN_MESH: np.array([1, 0.5, 0, 0.5, 0]), _OWN_BODY: np.array([1, 1, 0.5, 1, 0.5])}


@dataclass(frozen=True)
class Leak:
    """Field from the mesh `boxes`, one for each unit, that leaves at `points` from their windows' corners."""

    boxes: Ints
    points: Ints
    farads_per_point: float


@dataclass(frozen=True)
class UnitFields:
    """`farads[i]` lies between the two nets `pairs[i]`. `mesh` marks the scene's top-plate boxes in tiles."""

    pairs: Ints
    farads: Floats
    leaks: list[Leak]
    mesh: Mask
    windows: Ints
    floor: int
    ceiling: int


def solve_units(scene: Scene, process: Process, finest: float = FINEST_NM) -> UnitFields:
    """`finest` is the size of the grid's cells at a conductor's edge."""
    level, heights = process.mom.level, scene.stack.heights
    under, plate, _, lid, over = (heights[metal.name] for metal in process.metals[level - 2 : level + 3])
    floor, ceiling = (under[1] + plate[0]) // 2, (lid[1] + over[0]) // 2
    margin = process.metals[level].space * _MARGIN_SPACES
    windows = grown(scene.tiles, margin)
    mesh = _mesh_boxes(scene, scene.layers.index(process.metals[level].name))
    solver = _Solver(scene, floor, ceiling, margin, finest)
    pairs, farads, leaks = [np.zeros((0, 2), np.int64)], [np.zeros(0)], []
    jobs = [
        (size, rows, rows[:, 6] == net, members)
        for size, rows, members in _alike_windows(scene, windows, mesh)
        for net in np.unique(rows[rows[:, 5] >= _OWN_MESH, 6])
    ]
    solutions = in_threads(lambda job: solver.drive(*job[:3]), jobs)
    for (_, rows, driven, members), (to_boxes, points, leaked) in zip(jobs, solutions, strict=True):
        first = int(np.argmax(driven))
        to_boxes *= _SHARE[rows[first, 5]][rows[:, 5]]
        reached = np.flatnonzero(to_boxes)
        sources = np.repeat(members[:, first], len(reached))
        pairs.append(scene.net[np.column_stack([sources, members[:, reached].ravel()])])
        farads.append(np.tile(to_boxes[reached], len(members)))
        if rows[first, 5] == _OWN_MESH and leaked > 0:
            leaks.append(Leak(members[:, first].copy(), points, leaked / len(points)))
    return UnitFields(np.vstack(pairs), np.concatenate(farads), leaks, mesh, windows, floor, ceiling)


def _mesh_boxes(scene: Scene, finger_layer: int) -> Mask:
    """In each tile, the boxes of any net that reaches the tile's edge on the fingers' layer."""
    inside = np.flatnonzero(scene.tile >= 0)
    at_edge = (scene.boxes[inside] == scene.tiles[scene.tile[inside]]).any(axis=1)
    key = scene.tile[inside] * len(scene.nets) + scene.net[inside]
    mesh = np.zeros(len(scene.boxes), bool)
    mesh[inside] = np.isin(key, key[at_edge & (scene.layer[inside] == finger_layer)])
    return mesh


def _alike_windows(scene: Scene, windows: Ints, mesh: Mask) -> list[tuple[tuple[int, int], Ints, Ints]]:
    """Windows grouped by content: the tile's size, the content, and each member's boxes in the scene.

    A row of content is a box from the tile's corner, its layer, its place, and which of the tile's nets
    it is on (-1 outside the tile).
    """
    candidates = np.flatnonzero(np.isin(scene.layer, scene.in_unit))
    window, box = overlaps(windows, scene.boxes[candidates])
    box = candidates[box]
    local = intersection(scene.boxes[box], windows[window]) - scene.tiles[window][:, [0, 1, 0, 1]]
    own = scene.tile[box] == window
    place = np.where(scene.tile[box] < 0, _OUTSIDE, np.where(own, _OWN_BODY, _OTHER_BODY) - mesh[box])
    rows = np.column_stack([local, scene.layer[box], place, np.where(own, scene.net[box], -1)])
    order = np.lexsort((*rows.T[:5], ~own, window))
    rows, box = rows[order], box[order]
    bounds = np.searchsorted(window, np.arange(len(windows) + 1))
    groups: dict[tuple[tuple[int, int], bytes], list[Ints]] = defaultdict(list)
    for (left, bottom, right, top), start, end in zip(scene.tiles.tolist(), bounds, bounds[1:], strict=False):
        numbers = {-1: -1}
        content = rows[start:end]
        content[:, 6] = [numbers.setdefault(net, len(numbers)) for net in content[:, 6].tolist()]
        groups[(right - left, top - bottom), content.tobytes()].append(box[start:end])
    return [
        (size, np.frombuffer(content, np.int64).reshape(-1, 7), np.array(members))
        for (size, content), members in groups.items()
    ]


class _Solver:
    """Solves windows. The answers are remembered by the metal's shape alone."""

    def __init__(self, scene: Scene, floor: int, ceiling: int, margin: int, finest: float) -> None:
        self.scene, self.floor, self.ceiling, self.margin, self.finest = scene, floor, ceiling, margin, finest
        if len(_SOLVED) > _MOST_REMEMBERED:
            _SOLVED.clear()

    def drive(self, size: tuple[int, int], rows: Ints, driven: Mask) -> tuple[Floats, Ints, float]:
        """Farads from the `driven` rows to each row; points where the rest leaves, and how much that is."""
        lines = z, y, x = self._grid(size, rows)
        way_out = len(rows)
        owner = np.full([len(axis) - 1 for axis in lines], -1, np.int32)
        owner[[0, -1]] = way_out
        spans = (self.scene.heights[rows[:, 4]], rows[:, [1, 3]], rows[:, [0, 2]])
        cells = [
            np.abs(axis - span[..., None]).argmin(axis=2) for axis, span in zip(lines, spans, strict=True)
        ]
        for number, (zs, ys, xs) in enumerate(zip(*cells, strict=True)):
            owner[slice(*zs), slice(*ys), slice(*xs)] = number
        metal, source = owner >= 0, np.append(driven, [False, False])[owner]
        permittivity = np.array([self.scene.stack.across(*z[k : k + 2]) for k in range(len(z) - 1)])
        cell, charge = _charged_cells(lines, permittivity, metal, source)
        receiver = owner.ravel()[cell]
        totals = np.bincount(receiver, charge, way_out + 1).astype(float)
        leaving = receiver == way_out
        if not leaving.any():
            return totals[:-1], np.zeros((0, 3), np.int64), 0.0
        quantiles = (np.arange(_LEAK_POINTS) + 0.5) / _LEAK_POINTS * totals[-1]
        chosen = cell[leaving][np.searchsorted(np.cumsum(charge[leaving]), quantiles)]
        k, j, i = np.unravel_index(chosen, owner.shape)
        points = [(x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2, np.where(k, self.ceiling, self.floor)]
        from_corner = np.rint(np.column_stack(points)).astype(np.int64) + np.array(
            [self.margin, self.margin, 0]
        )
        return totals[:-1], from_corner, totals[-1]

    def _grid(self, size: tuple[int, int], rows: Ints) -> tuple[Floats, ...]:
        """Across the tile, only its own metal sets the lines, so that equal units have equal grid errors."""
        levels = sorted({self.floor, self.ceiling, *self.scene.heights[self.scene.in_unit].ravel().tolist()})
        tile = np.array([[0, 0, *size]])
        own = _true_edges(tile[0], rows[rows[:, 5] >= _OWN_MESH])
        around = _true_edges(grown(tile, self.margin)[0], rows)
        finest = self.finest
        while True:
            z = np.concatenate([[self.floor - 1], graded_lines(levels, finest), [self.ceiling + 1]])
            lines = z, _axis(own[1], around[1], finest), _axis(own[0], around[0], finest)
            if np.prod([len(axis) for axis in lines]) <= _MAX_CELLS or finest > self.margin:
                return lines
            finest *= 1.25


def _charged_cells(
    lines: tuple[Floats, ...], permittivity: Floats, metal: Mask, driven: Mask
) -> tuple[Ints, Floats]:
    """Their numbers and their charges. A window and its three mirror images share one solution."""
    dz, dy, dx = (np.round(np.diff(axis), _SIZE_DIGITS) for axis in lines)

    def key(y: int, x: int) -> tuple[bytes, ...]:
        shapes = np.packbits([metal[:, ::y, ::x], driven[:, ::y, ::x]])
        return tuple(part.tobytes() for part in (dz, dy[::y], dx[::x], permittivity, shapes))

    least, y, x = min((key(y, x), y, x) for y in (1, -1) for x in (1, -1))
    if (solution := _SOLVED.get(least)) is None:
        turned = tuple(np.append(0, sizes.cumsum()) for sizes in (dz, dy[::y], dx[::x]))
        charge = induced_charge(turned, permittivity, metal[:, ::y, ::x], driven[:, ::y, ::x]).ravel()
        solution = _SOLVED[least] = np.flatnonzero(charge > 0), charge[charge > 0]
    cell = np.arange(metal.size).reshape(metal.shape)[:, ::y, ::x].ravel()[solution[0]]
    order = np.argsort(cell)
    return cell[order], solution[1][order]


def _axis(own: Ints, around: Ints, finest: float) -> Floats:
    before = graded_lines([*around[around < own[0]], own[0]], finest * _MARGIN_COARSENING)
    after = graded_lines([own[-1], *around[around > own[-1]]], finest * _MARGIN_COARSENING)
    return np.concatenate([before[:-1], graded_lines(own, finest), after[1:]])


def _true_edges(frame: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """The x and y of `frame` and of each change in the metal within it, however that was cut into boxes."""
    x, y = (np.union1d(rows[:, [axis, axis + 2]], frame[axis::2]) for axis in (0, 1))
    layers = np.zeros((len(x) - 1, len(y) - 1), np.int64)
    for left, bottom, right, top, layer in rows[:, :5]:
        columns, lines = np.searchsorted(x, (left, right)), np.searchsorted(y, (bottom, top))
        layers[slice(*columns), slice(*lines)] |= 1 << layer
    changes = [np.diff(layers, axis=axis).any(axis=1 - axis) for axis in (0, 1)]
    return x[np.r_[True, changes[0], True]], y[np.r_[True, changes[1], True]]
