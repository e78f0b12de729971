"""Finds the conductor nearest to a point, exactly, in the metric whose balls are cubes."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from adcsmith.extract.boxes import Ints, bin_boxes
from adcsmith.extract.scene import Scene

NO_BOX = -1

_MIN_BIN_BITS = 10
_MAX_BINS_PER_LAYER = 1_000_000
_BAND_BITS = 6


class Space(NamedTuple):
    """Boxes binned by layer, row and column. An entry is a box's corners and its number in the scene.

    `by_nearness[z >> _BAND_BITS]` lists (layer, bottom, top, least gap) for that band of heights.
    """

    entries: NDArray[np.int32]
    starts: NDArray[np.int32]
    by_nearness: Ints
    left: int
    bottom: int
    columns: int
    rows: int
    bin_bits: int
    top: int


def index_space(scene: Scene) -> Space:
    origin = scene.boxes[:, :2].min(axis=0)
    boxes = scene.boxes - np.tile(origin, 2)
    extent, bits = boxes[:, 2:].max(axis=0), _MIN_BIN_BITS
    while np.prod((extent >> bits) + 1) > _MAX_BINS_PER_LAYER:
        bits += 1
    columns, rows = ((extent >> bits) + 1).tolist()
    used, layer = np.unique(scene.layer, return_inverse=True)
    starts, members = bin_boxes(boxes, layer, (len(used), rows, columns), 1 << bits)
    entries = np.column_stack([scene.boxes, np.arange(len(boxes))]).astype(np.int32)[members]
    low, high = scene.heights[used].T
    bands = []
    for z in range(0, high.max() + 1, 1 << _BAND_BITS):
        gap = np.maximum(0, np.maximum(low - z - (1 << _BAND_BITS), z - high))
        bands.append(np.column_stack([np.arange(len(used)), low, high, gap])[np.argsort(gap, kind="stable")])
    left, bottom = origin.tolist()
    return Space(
        entries, starts.astype(np.int32), np.array(bands), left, bottom, columns, rows, bits, int(high.max())
    )


@njit(cache=True, inline="always")
def nearest(space: Space, x: int, y: int, z: int, distance: int, box: int) -> tuple[int, int]:
    """The distance to the nearest box and its number, or `distance` and `box` if none is nearer."""
    entries, starts, layers, bits = space.entries, space.starts, space.by_nearness, space.bin_bits
    band = min(max(z, 0), space.top) >> _BAND_BITS
    for k in range(layers.shape[1]):
        if layers[band, k, 3] >= distance:
            break
        dz = max(layers[band, k, 1] - z, z - layers[band, k, 2], 0)
        if dz >= distance:
            continue
        first = max((x - space.left - distance) >> bits, 0)
        last = min((x - space.left + distance) >> bits, space.columns - 1)
        if first > last:
            break
        row = max((y - space.bottom - distance) >> bits, 0)
        while dz < distance and row <= min((y - space.bottom + distance) >> bits, space.rows - 1):
            base = (layers[band, k, 0] * space.rows + row) * space.columns
            for e in range(
                np.uint64(starts[np.uint64(base + first)]), np.uint64(starts[np.uint64(base + last + 1)])
            ):
                gap = max(entries[e, 0] - x, x - entries[e, 2], entries[e, 1] - y, y - entries[e, 3], dz)
                if gap < distance:
                    distance, box = gap, entries[e, 4]
            row += 1
    return distance, box
