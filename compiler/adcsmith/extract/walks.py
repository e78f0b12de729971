"""Coupling by floating random walks.

The potential that one net raises at a point is the chance that a random walk from there meets that net
first. Walks that start a small step off a conductor therefore measure the field that each other net puts
on it, with all shielding. A walk hops to the surface of the largest empty cube around it. Coordinates are
integers and every walk is run with its mirror image, so mirrored nets come out equal, not just close.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from adcsmith.extract.boxes import Floats, Ints
from adcsmith.extract.field import Mask
from adcsmith.extract.scene import GATE, PLATE, SILICON, UNDER_PLATE
from adcsmith.extract.space import NO_BOX, Space, nearest

_LONGEST_HOP_NM = 1500
_HOP_TABLE_BITS = 12
_UNIT_BITS = 15
# Field crowds at a convex edge. For the r^(2/3) potential of a right angle, Green's identity counts it
# exactly if each face has a brim this many steps wide, whose walks start a step off the edge itself.
BRIM = 0.3
# The plastic number's low-discrepancy sequence spreads the starting points evenly.
_SPREAD = (0.7548776662466927, 0.5698402909980532)

# For functions that allocate nothing: counting references to their many arrays would cost most of the time.
_uncounted = njit(cache=True, _nrt=False)  # type: ignore[call-overload]


class Walkers(NamedTuple):
    """Arrays by box, down to `density`; then by layer; then the unit windows. The last box is the substrate.

    A box starts `density` walks for each nanometre of (area / step). Of the two boxes at a walk's ends, the
    higher `rank` decides their coupling; equal ranks pool their walks.
    """

    boxes: Ints
    net: Ints
    layer: Ints
    tile: Ints
    in_window: Mask
    plate_bottom: Ints
    rank: Ints
    density: Floats
    heights: Ints
    role: Ints
    step: Ints
    permittivity: Floats
    windows: Ints
    floor: int
    ceiling: int
    hops: Ints


class Batch(NamedTuple):
    """About `repeats` times `counts[i]` walks from box `sources[i]`, drawn from `seeds[i]`.

    `zones[i]` is a box and a least height. Only walks that end inside it count, or else only those outside.
    """

    sources: Ints
    counts: Floats
    seeds: Ints
    zones: Ints
    inside: bool
    repeats: int

    def part(self, rows: Ints) -> "Batch":
        return self._replace(
            sources=self.sources[rows],
            counts=self.counts[rows],
            seeds=self.seeds[rows],
            zones=self.zones[rows],
        )


@cache
def hop_table() -> Ints:
    """Equally likely places, in one quarter of a face, at which a walk from a cube's centre leaves it."""
    side, cells = 1 << _HOP_TABLE_BITS // 2, 1024
    edges = np.linspace(0, 1, cells + 1)
    order = np.arange(1, 16, 2)
    modes = np.cos(np.pi / 2 * np.outer(edges[1:] - 0.5 / cells, order))
    density = modes @ (1 / np.cosh(np.pi / 2 * np.hypot(*np.meshgrid(order, order)))) @ modes.T

    def quantiles(weights: Floats) -> Floats:
        return np.interp(
            (np.arange(side) + 0.5) / side, np.append(0, weights.cumsum() / weights.sum()), edges
        )

    points = [(u, v) for u in quantiles(density.sum(axis=1)) for v in quantiles(density[int(u * cells)])]
    return np.rint(np.array(points) * (1 << _UNIT_BITS)).astype(np.int64)


@njit(cache=True, inline="always")
def _scramble(state: np.uint64) -> np.uint64:
    """The output function of the SplitMix64 generator."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@njit(cache=True, inline="always")
def _fraction(seed: int, which: int) -> float:
    return float(_scramble(np.uint64(seed + which)) >> np.uint64(11)) / 2.0**53


@_uncounted
def _walk(
    space: Space, w: Walkers, x: int, y: int, z: int, box: int, seed: int, mirror: int, confined: bool
) -> tuple[int, int, int, bool]:
    """The box on which a walk from beside `box` ends, its x and y there, and whether it is still `confined`.

    A confined walk is one that has not yet reached the unit windows' floor or ceiling.
    """
    state, substrate = _scramble(np.uint64(seed)), len(w.boxes) - 1
    half = 1 << _UNIT_BITS - 1
    far = 20 * (space.top + ((space.columns + space.rows) << space.bin_bits))
    while True:
        if z - space.top >= _LONGEST_HOP_NM:
            if z > far:
                return substrate, x, y, False
            hop, box = z - space.top, NO_BOX
        else:
            hop = min(z, _LONGEST_HOP_NM)
            confined = confined and w.floor < z < w.ceiling
            if confined:
                hop = min(hop, z - w.floor, w.ceiling - z)
            if box != NO_BOX:  # the last nearest box is a good first guess
                low, high = w.heights[w.layer[box], 0], w.heights[w.layer[box], 1]
                gap = max(w.boxes[box, 0] - x, x - w.boxes[box, 2], w.boxes[box, 1] - y, y - w.boxes[box, 3])
                gap = max(gap, low - z, z - high)
                if gap <= 0:
                    return box, x, y, confined
                hop = min(hop, gap)
            if z <= 0:
                return substrate, x, y, False
            hop, box = nearest(space, x, y, z, hop, box)
            if hop == 0:
                return box, x, y, confined
        state += np.uint64(0x9E3779B97F4A7C15)
        bits: Any = np.int64(_scramble(state) >> np.uint64(1))
        place = (bits >> 3) & ((1 << _HOP_TABLE_BITS) - 1)
        u = ((w.hops[place, 0] * hop + half) >> _UNIT_BITS) * (2 * (bits & 1) - 1)
        v = ((w.hops[place, 1] * hop + half) >> _UNIT_BITS) * ((bits & 2) - 1)
        hop *= ((bits & 4) >> 1) - 1
        axis = ((bits >> 31) * 3) >> 32
        x += mirror * (hop if axis == 0 else u)
        y += hop if axis == 1 else (u if axis == 0 else v)
        z += hop if axis == 2 else v


@_uncounted
def _is_metal(space: Space, x: int, y: int, z: int) -> bool:
    return nearest(space, x, y, z, 1, NO_BOX)[0] == 0


@njit(cache=True, inline="always")
def _in_window(w: Walkers, box: int, x: int, y: int) -> bool:
    tile = w.tile[box]
    return (
        tile >= 0
        and w.windows[tile, 0] <= x <= w.windows[tile, 2]
        and w.windows[tile, 1] <= y <= w.windows[tile, 3]
    )


@njit(cache=True, inline="always")
def _in_device_model(w: Walkers, a: int, b: int) -> bool:
    first, second = w.role[w.layer[a]], w.role[w.layer[b]]
    return (first == GATE and second == SILICON) or (
        first == PLATE and second == UNDER_PLATE and w.plate_bottom[a] == w.net[b]
    )


@njit(cache=True, inline="always")
def _along(fraction: float, size: int, brim: float) -> tuple[int, int]:
    """A place along one side of a face, and -1 or 1 if it fell on the brim beyond that end."""
    place = fraction * (size + 2 * brim) - brim
    return min(max(int(place + 0.5), 0), size), int(place > size) - int(place < 0)


@_uncounted
def _start(space: Space, w: Walkers, box: int, s: float, t: float, mirror: int) -> tuple[int, int, int]:
    """The point a step off `box` that (s, t) in the unit square picks; z is -1 where no walk starts."""
    left, bottom, right = w.boxes[box, 0], w.boxes[box, 1], w.boxes[box, 2]
    low, step = w.heights[w.layer[box], 0], w.step[w.layer[box]]
    sx, sy, sz = right - left, w.boxes[box, 3] - bottom, w.heights[w.layer[box], 1] - low
    brim = BRIM * step
    wx, wy, wz = sx + 2 * brim, sy + 2 * brim, sz + 2 * brim
    s *= 2 * (wx * wy + wx * wz + wy * wz)
    for face in range(6):
        area = wy * wz if face < 2 else (wx * wz if face < 4 else wx * wy)
        if s < area:
            break
        s -= area
    s, far_side, outward = min(s / area, 1.0), face & 1, 2 * (face & 1) - 1
    px, dx = (sx * far_side, outward) if face < 2 else _along(s, sx, brim)
    py, dy = (sy * far_side, outward) if 2 <= face < 4 else _along(s if face < 2 else t, sy, brim)
    pz, dz = (sz * far_side, outward) if face >= 4 else _along(t, sz, brim)
    x, y, z, dx = left + px if mirror > 0 else right - px, bottom + py, low + pz, dx * mirror
    # Each face that meets here must be bare, or this is only a seam between two boxes.
    if (
        z + dz < 0
        or (dx != 0 and _is_metal(space, x + dx, y - dy, z - dz))
        or (dy != 0 and _is_metal(space, x - dx, y + dy, z - dz))
        or (dz != 0 and _is_metal(space, x - dx, y - dy, z + dz))
    ):
        return 0, 0, -1
    step = int(step / np.sqrt(dx * dx + dy * dy + dz * dz) + 0.5)
    return x + step * dx, y + step * dy, max(z + step * dz, 0)


@njit(cache=True, nogil=True)
def walk_from_surfaces(space: Space, w: Walkers, batch: Batch, to_net: Floats) -> None:
    """Add the farads that the batch's walks find to `to_net`."""
    for i, box in enumerate(batch.sources):
        left, bottom, right, top, lowest = batch.zones[i]
        seed: Any = np.int64(_scramble(np.uint64(batch.seeds[i])))
        s0, t0 = _fraction(seed, 1), _fraction(seed, 2)
        for k in range(int(batch.repeats * batch.counts[i] / 2 + _fraction(seed, 3))):
            s, t = (s0 + k * _SPREAD[0]) % 1.0, (t0 + k * _SPREAD[1]) % 1.0
            for mirror in (1, -1):
                x, y, z = _start(space, w, box, s, t, mirror)
                if z < 0:
                    continue
                end, end_x, end_y, confined = _walk(
                    space, w, x, y, z, box, seed + 4 + k, mirror, w.in_window[box]
                )
                if w.net[end] == w.net[box] or w.rank[end] > w.rank[box]:
                    continue
                in_zone = (
                    left < end_x < right and bottom < end_y < top and w.heights[w.layer[end], 0] >= lowest
                )
                if in_zone != batch.inside:
                    continue
                if confined and (_in_window(w, box, end_x, end_y) or _in_window(w, end, x, y)):
                    continue  # the unit's field solution holds this path
                if _in_device_model(w, box, end) or _in_device_model(w, end, box):
                    continue
                density = w.density[box] + (w.density[end] if w.rank[end] == w.rank[box] else 0.0)
                to_net[w.net[end]] += w.permittivity[w.layer[box], w.layer[end]] / density / batch.repeats


@njit(cache=True)
def walk_from_leak(
    space: Space, w: Walkers, sources: Ints, points: Ints, farads: float, to_net: Floats
) -> None:
    """Follow the field that leaves the windows of the mesh boxes `sources` at `points`."""
    for box in sources:
        tile = w.tile[box]
        for k in range(len(points)):
            x, y = w.windows[tile, 0] + points[k, 0], w.windows[tile, 1] + points[k, 1]
            seed = tile * len(points) + k
            end = _walk(space, w, x, y, points[k, 2], np.int64(NO_BOX), seed, np.int64(1), np.bool_(False))[0]
            # What comes back to a unit is dropped, so that equal units stay exactly equal.
            if w.tile[end] < 0 and w.net[end] != w.net[box]:
                to_net[w.net[end]] += farads / (2 if w.rank[end] == w.rank[box] else 1)
