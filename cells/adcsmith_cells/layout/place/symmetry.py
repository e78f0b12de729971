"""What a mirrored circuit's placement owes to the nets and transistors that lie on both sides of its axis."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, permutations

from klayout.db import Trans

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, round_up
from adcsmith_cells.layout.devices.crossover import strap_distance
from adcsmith_cells.layout.devices.island import centre_from_axis, draw_island, left_of_axis
from adcsmith_cells.netlist import Circuit, Fet
from adcsmith_cells.process.model import Process

Pair = tuple[str, str]


def draw_islands(rows: Sequence[Sequence[Fet]], process: Process, spare_tracks: int) -> list[Cell]:
    """An island for each row, from the bottom up.

    A cross-quad is the innermost twins of two rows, with their nets swapped. The upper row is upside down, so
    that the gates face each other. If it has fewer fingers, they stand so much further out that both
    transistors have their centroids on the axis.
    """
    islands = [draw_island(rows[0], process, spare_tracks)] if rows else []
    for below, row in pairwise(rows):
        ours = left_of_axis(row)[0]
        other = next((fet for fet in below if fet.name == left_of_axis(below)[0].twin), None)
        if other is None or _wiring(other) != _wiring(ours):
            islands.append(draw_island(row, process, spare_tracks))
            continue
        own, far = (centre_from_axis(fet, process, spare_tracks) for fet in (ours, other))
        inset = max(round((far * other.size.fingers / ours.size.fingers - own) / process.grid), 0)
        upright = draw_island(row, process, spare_tracks, inset * process.grid)
        islands.append(Cell(upright.name, upright.width, upright.height))
        islands[-1].absorb(upright, Trans(Trans.M0, 0, upright.height))
    return islands


def _wiring(fet: Fet) -> tuple[object, ...]:
    return fet.model, fet.size.width, fet.size.length, fet.d, fet.g, fet.s


def open_crossings(circuit: Circuit, islands: list[Cell], process: Process, gap: int) -> dict[Pair, int]:
    """Give each pair of nets that changes sides a gap of its own between two islands, and widen those gaps.

    Returns the index of the island below each pair's gap. The islands will be stacked `gap` apart.
    """
    rows: dict[str | None, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for index, island in enumerate(islands):
        for pin in island.pins:
            rows[pin.net][2 * pin.box.center().x > island.width].append(index)
    pairs = [(net, twin) for net, twin in circuit.mirrored.items() if net < twin and all(rows[net])]
    if len(pairs) >= len(islands):
        raise LayoutError(f"{circuit.name}: more pairs of nets change sides than there are gaps between rows")

    def detour(pair: Pair, below: int) -> float:
        """By how many rows the wires on the two sides grow."""
        return sum(max(min(side) - below - 0.5, below + 0.5 - max(side), 0) for side in rows[pair[0]])

    gaps = min(
        permutations(range(len(islands) - 1), len(pairs)),
        key=lambda choice: sum(detour(pair, below) ** 2 for pair, below in zip(pairs, choice, strict=True)),
    )
    for below in gaps:
        lower, upper = islands[below : below + 2]
        apart = lower.height - ring_straps(lower)[1] + gap + ring_straps(upper)[0]
        lower.height += round_up(max(strap_distance(process) - apart, 0), process.track_pitch[1])
    return dict(zip(pairs, gaps, strict=True))


def ring_straps(island: Cell) -> tuple[int, int]:
    """The heights of the straps on the bottom and the top of an island's guard ring."""
    heights = [pin.box.center().y for pin in island.pins]
    return min(heights), max(heights)
