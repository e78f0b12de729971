"""The geometry of a unit array that is known before any layout: its pitch, its shape, and who sits where."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from adcsmith_cells.netlist import MimUnit, MomUnit
from adcsmith_cells.process.model import Cut, Process

SHIELD = "vss"


def finger_width(process: Process) -> int:
    """A MOM finger is as narrow as the vias that join it to its plate and its lid allow."""
    below, above = process.cuts[process.mom.level - 1 : process.mom.level + 1]
    return max(below.size + 2 * below.above.side, above.size + 2 * above.below.side)


def is_coarse(process: Process) -> bool:
    """Whether the metal that contacts a MiM's top plate lies above those that carry wires."""
    return process.mim.level >= process.top_level


def tab_cut(process: Process) -> Cut:
    """The via that sizes the tab of a MiM's bottom plate."""
    return process.cuts[process.mim.level - is_coarse(process)]


def tab_length(process: Process) -> int:
    mim, cut = process.mim, tab_cut(process)
    return max(mim.plate_to_via + cut.size + cut.below.end, mim.metal_around_plate)


def mim_dummies(units: Mapping[str, int], columns: int, process: Process) -> int:
    """A ring of them, and one in each spare place. Under a coarse mesh, spare places are empty instead, and
    so is the place in the ring over which the top plate leaves."""
    rows = sum(with_spares(units, columns).values()) // columns
    ring = 2 * (rows + columns + 2)
    return ring - 1 if is_coarse(process) else ring + rows * columns - sum(units.values())


def unit_pitch(unit: MimUnit | MomUnit, process: Process) -> tuple[int, int]:
    if isinstance(unit, MomUnit):
        metal = process.metals[process.mom.level]
        surround = metal.width + 2 * metal.space
        return unit.length + surround, unit.fingers * (finger_width(process) + surround)
    mim, above = process.mim, process.metals[process.mim.level + 1]
    sides = (
        unit.width + 2 * mim.metal_around_plate,
        unit.length + mim.metal_around_plate + tab_length(process),
    )
    # A coarse mesh must run past the edge units' bottom plates, as it does past the inner ones.
    beyond, step = (above.width // 2 + above.space) * is_coarse(process), 2 * process.grid
    x, y = (max(side + mim.bottom_space, -(-side // (2 * step)) * step + beyond) for side in sides)
    return x, y


def floor_gap(unit: MimUnit | MomUnit, process: Process) -> int:
    """Between the floors of two units. Under a coarse mesh they can be so wide that they need the gap which
    the bottom plates keep."""
    meshed = isinstance(unit, MimUnit) and is_coarse(process)
    return process.mim.bottom_space if meshed else process.metals[2].wide_space


def track_offsets(unit: MimUnit | MomUnit, process: Process) -> list[int]:
    """Where bottom-plate tracks may run under a column, from its centre; the middle ones first."""
    metal, cut = process.metals[1], process.cuts[1]
    pad = cut.size + 2 * cut.below.side
    pitch = (pad + metal.width) // 2 + metal.space
    room = unit_pitch(unit, process)[0] - floor_gap(unit, process) - pad
    count = room // pitch + 1
    return sorted(((2 * index - count + 1) * pitch // 2 for index in range(count)), key=abs)


def with_spares(units: Mapping[str, int], columns: int) -> dict[str, int]:
    """The units, and under the shield's name the places that they leave empty in the last row."""
    spare = -sum(units.values()) % columns
    return {**units, SHIELD: spare} if spare else dict(units)


def common_centroid(units: Mapping[str, int], columns: int, tracks: int = 0) -> NDArray[np.int64]:
    """For each (row, column), the index in `units` of the plate that owns it.

    One half is dealt out in the order of an ordered-dither matrix, smallest capacitor first, so that each is
    spread evenly and few of them share a column. The other half is that one turned by 180°. Two capacitors
    of an odd size share one pair of places, next to the centre. With `tracks`, a column that has more
    capacitors than that hands some to its neighbours.
    """
    counts = list(units.values())
    rows = sum(counts) // columns
    if counts == [1]:
        return np.zeros((1, 1), dtype=np.int64)
    odd = [index for index, count in enumerate(counts) if count % 2]
    y, x = np.meshgrid((np.arange(rows) - rows // 2) % rows, np.arange(columns // 2), indexing="ij")
    rank = np.zeros_like(x)
    for bit in range(max(rows, columns).bit_length()):
        rank = 4 * rank + 2 * (((x ^ y) >> bit) & 1) + ((y >> bit) & 1)
    evens = [index for index in np.argsort(counts, kind="stable") for _ in range(counts[index] // 2)]
    order = np.argsort(np.argsort(rank, axis=None)).reshape(rank.shape)
    right, left = (np.array(odd[half::2] + evens)[order] for half in (0, 1))
    for column in range(columns // 2) if tracks else ():
        _relieve(right, left, column, tracks, int(np.argmax(counts)))
    return np.hstack((left[::-1, ::-1], right))


def _relieve(
    right: NDArray[np.int64], left: NDArray[np.int64], column: int, tracks: int, largest: int
) -> None:
    """Swap the column's rarest capacitors with units of the `largest`, as near by as a track is free."""
    while len(owners := Counter(right[:, column].tolist())) > tracks:
        movable = [owner for owner in owners if owner != largest and np.all(left[right == owner] == owner)]
        if not movable:
            return
        rare = min(movable, key=owners.__getitem__)
        across = np.arange(right.shape[1])
        present = np.zeros((right.max() + 1, len(across)), bool)
        present[right, across] = present[rare] = True
        free = (present.sum(axis=0) <= tracks) & (across != column)
        for row in np.flatnonzero(right[:, column] == rare):
            places = np.argwhere((right == largest) & free)
            if not len(places):
                return
            there = tuple(places[np.abs(places - np.array([row, column])).sum(axis=1).argmin()])
            free = across == there[1]
            for half in (right, left):
                half[row, column], half[there] = largest, rare


def choose_columns(
    unit: MimUnit | MomUnit, units: Mapping[str, int], process: Process, aspect: float, most: int = 0
) -> int:
    """The width in units that comes nearest to `aspect`, of those whose columns have tracks enough.

    With `most`, the widest up to that comes first, be it a power of two or not.
    """
    total, (pitch_x, pitch_y) = sum(units.values()), unit_pitch(unit, process)
    if total == 1:
        return 1
    widths = [2**bit for bit in range(1, total.bit_length())]
    widths.sort(key=lambda columns: abs(math.log(columns**2 * pitch_x / (total * pitch_y * aspect))))
    widths = [*range(min(most, total) // 2 * 2, 1, -2), *widths]
    tracks = len(track_offsets(unit, process))

    def fits(columns: int) -> bool:
        owners = common_centroid(with_spares(units, columns), columns, tracks if most else 0)
        return all(len(set(column)) <= tracks for column in owners.T.tolist())

    # The widest has two rows at most, so one always fits.
    return next(filter(fits, widths))
