"""Contacts and vias."""

from klayout.db import Box

from adcsmith_cells.layout.cell import Cell, Shape, centred, round_up
from adcsmith_cells.process.model import Cut, Enclosure, Process


def pad_size(cut: Cut, enclosure: Enclosure, horizontal: bool) -> tuple[int, int]:
    along, across = cut.size + 2 * enclosure.end, cut.size + 2 * enclosure.side
    return (along, across) if horizontal else (across, along)


def pad_around(cuts: Box, enclosure: Enclosure, horizontal: bool) -> Box:
    """The metal that the cuts within a box need."""
    along, across = enclosure.end, enclosure.side
    return cuts.enlarged(along, across) if horizontal else cuts.enlarged(across, along)


def double_via(
    process: Process, level: int, x: int, y: int, net: str | None, horizontal: bool
) -> list[Shape]:
    """Two cuts centred on (x, y), with both pads along the line through them."""
    cut = process.cuts[level]
    half = round_up(cut.size + cut.space, 2 * process.grid) // 2
    one = centred(x, y, cut.size, cut.size)
    cuts = [one.moved(step, 0) if horizontal else one.moved(0, step) for step in (-half, half)]
    below, above = (
        Shape(metal.name, pad_around(cuts[0] + cuts[1], enclosure, horizontal), net)
        for metal, enclosure in zip(process.metals[level : level + 2], (cut.below, cut.above), strict=True)
    )
    return [below, *(Shape(cut.name, box, net) for box in cuts), above]


def via(process: Process, level: int, x: int, y: int, net: str | None) -> list[Shape]:
    """One cut from `level` to the metal above, with each pad along its metal's direction."""
    cut, below, above = process.cuts[level], process.metals[level], process.metals[level + 1]
    # A coarse metal is wider than the via asks.
    landing = centred(x, y, *pad_size(cut, cut.above, above.horizontal)) + centred(
        x, y, above.width, above.width
    )
    return [
        Shape(below.name, centred(x, y, *pad_size(cut, cut.below, below.horizontal)), net),
        Shape(cut.name, centred(x, y, cut.size, cut.size), net),
        Shape(above.name, landing, net),
    ]


def cut_boxes(cut: Cut, area: Box, grid: int, pitch: int = 0) -> list[Box]:
    """As many cuts as fit in `area`, centred in it."""
    pitch = max(pitch, cut.size + cut.space)

    def starts(low: int, high: int) -> range:
        count = (high - low - cut.size) // pitch + 1
        first = low + (high - low - cut.size - (count - 1) * pitch) // (2 * grid) * grid
        return range(first, first + max(count, 0) * pitch, pitch)

    xs, ys = starts(area.left, area.right), starts(area.bottom, area.top)
    return [Box(x, y, x + cut.size, y + cut.size) for x in xs for y in ys]


def stitch(
    cell: Cell, process: Process, level: int, overlap: Box, net: str | None, pitch: int = 0, layer: str = ""
) -> None:
    """Fill with cuts a box that is already metal on `level` and on the one above. `layer` replaces theirs."""
    cut = process.cuts[level]
    side, end = max(cut.below.side, cut.above.side), max(cut.below.end, cut.above.end)
    inside = (
        overlap.enlarged(-end, -side)
        if overlap.width() >= overlap.height()
        else overlap.enlarged(-side, -end)
    )
    for box in cut_boxes(cut, inside, process.grid, pitch):
        cell.add(layer or cut.name, box, net)


def strap_width(process: Process) -> int:
    """The width of a first-metal strap that takes vias from below, and on which the router can land one."""
    lower, upper = process.cuts[:2]
    return max(lower.size + 2 * max(lower.below.side, lower.above.side), upper.size + 2 * upper.below.side)
