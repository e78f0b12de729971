"""What a mirrored circuit's placement owes to the nets and transistors that lie on both sides of its axis."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, round_up
from adcsmith_cells.layout.devices.crossover import strap_distance
from adcsmith_cells.layout.devices.island import centre_from_axis, left_of_axis
from adcsmith_cells.netlist import Circuit, Fet
from adcsmith_cells.process.model import Process

Pair = tuple[str, str]


def centroid_insets(rows: Sequence[Sequence[Fet]], process: Process, spare_tracks: int) -> list[int]:
    """How far each row's halves must stand back from the axis, for a cross-quad's centroids to lie on it.

    A cross-quad is the innermost twins of two rows, with their nets swapped. Where one row has fewer of
    the fingers, they stand further out.
    """
    insets = [0] * len(rows)
    inner = [left_of_axis(row)[0] for row in rows]
    for (index, ours), (other, theirs) in permutations(enumerate(inner), 2):
        twin = next((fet for fet in rows[other] if fet.name == theirs.twin), None)
        if twin and _wiring(twin) == _wiring(ours) and ours.size.fingers < twin.size.fingers:
            own, far = (centre_from_axis(fet, process, spare_tracks) for fet in (ours, twin))
            wanted = far * twin.size.fingers / ours.size.fingers
            insets[index] = round((wanted - own) / process.grid) * process.grid
    return insets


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
