"""Laying matched transistors out about a common centre, and matched resistors between dummies."""

from collections import defaultdict
from dataclasses import replace

from adcsmith_cells.netlist import Circuit, Fet, FetSize, Resistor

_MOST_PASSES, _MOST_FOLDS = 4, 3
_LONGEST_ROW, _STRIP = 130_000, 500
_LONGEST_DUMMY = 2000  # what an edge does to its neighbour does not reach further


def interleaved(circuit: Circuit) -> Circuit:
    """Each row of like transistors is cut into pieces in the order A B B A, between two dummies.

    A transistor with an odd number of fingers has its odd one in the middle. A row that holds transistors of
    different finger sizes, or only one, stays as it is.
    """
    rows: dict[object, list[Fet]] = defaultdict(list)
    for device in circuit.devices:
        if isinstance(device, Fet):
            rows[device.row, device.model, device.b].append(device)
    fets = [piece for row in rows.values() for part in _folded(row) for piece in _pieces(part)]
    return replace(circuit, devices=[*fets, *(each for each in circuit.devices if not isinstance(each, Fet))])


def cross_quad(circuit: Circuit, pair: str = "input") -> Circuit:
    """A mirrored circuit with one `pair`, which has a row to itself, as A B over B A between dummies.

    A B B A in one row would not be its own mirror image, and neither would its wires. Narrower fingers
    would have another threshold, so a pair of single fingers only gets the dummies.
    All nets that change sides do so in balanced crossovers.
    """
    fets = {device.name: device for device in circuit.devices if isinstance(device, Fet)}
    left, right = fets[f"{pair}_l"], fets[f"{pair}_r"]
    size = left.size
    quad = replace(
        circuit,
        devices=[device for device in circuit.devices if device not in (left, right)],
        mirrored=dict(circuit.mirrored),
        crossovers=True,
    )
    dummy = FetSize(size.width, min(size.length, _LONGEST_DUMMY))
    for part, (a, b) in enumerate([(left, right), (right, left)][: size.fingers]):
        row, piece = f"{left.row}_{part}", replace(size, fingers=(size.fingers + 1 - part) // 2)
        quad.pair(f"{pair}_{part}", a.model, piece, d=(a.d, b.d), g=(a.g, b.g), s=(a.s, b.s), row=row)
        quad.pair(f"{pair}_{part}_dummy", a.model, dummy, d=a.b, g=a.b, s=a.b, row=row)
    return quad


def between_dummies(resistors: list[Resistor], row: str) -> list[Resistor]:
    """One matched row, with a grounded strip at each end."""
    left, right = (
        Resistor(f"{row}_{end}", "vss", "vss", 1, resistors[0].length) for end in ("left", "right")
    )
    return [replace(each, row=row) for each in (left, *resistors, right)]


def folds(row: list[Fet]) -> int:
    """Into how many rows a long one is cut. Each gets at least one pair of every transistor's fingers."""
    length = sum(fet.size.fingers * (fet.size.length + _STRIP) for fet in row)
    return max(min(-(-length // _LONGEST_ROW), _MOST_FOLDS, *(fet.size.fingers // 2 for fet in row)), 1)


def _folded(row: list[Fet]) -> list[list[Fet]]:
    if (count := folds(row)) == 1:
        return [row]

    def share(fet: Fet, part: int) -> Fet:
        fingers = 2 * ((fet.size.fingers // 2 + part) // count) + fet.size.fingers % 2 * (part == 0)
        return replace(
            fet,
            name=f"{fet.name}_row{part}",
            row=f"{fet.row}_{part}",
            size=replace(fet.size, fingers=fingers),
        )

    return [[share(fet, part) for fet in row] for part in range(count)]


def _pieces(row: list[Fet]) -> list[Fet]:
    if len(row) == 1 or len({(fet.size.width, fet.size.length) for fet in row}) > 1:
        return row
    # Finer cuts even out a curved gradient too, but cost wires; a piece keeps at least four fingers.
    passes = _MOST_PASSES // 2 if sorted(fet.size.fingers for fet in row)[-2] >= 4 * _MOST_PASSES else 1
    half: list[tuple[Fet, int]] = []
    for turn in range(passes):
        shares = [(fet, (fet.size.fingers // 2 + turn) // passes) for fet in row]
        half += shares[:: -1 if turn % 2 else 1]
    order = [*half, *((fet, fet.size.fingers % 2) for fet in row), *reversed(half)]
    first = row[0]
    dummy = replace(first, name=f"{first.row}_{first.model.polarity}_dummy", d=first.b, g=first.b, s=first.b)
    dummy = replace(dummy, size=replace(first.size, length=min(first.size.length, _LONGEST_DUMMY)))
    return [
        replace(fet, name=f"{fet.name}_{place}", size=replace(fet.size, fingers=fingers))
        for place, (fet, fingers) in enumerate([(dummy, 1), *order, (dummy, 1)])
        if fingers
    ]
