"""Where an array's units and its wall lie."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

from klayout.db import Box, Trans

from adcsmith_cells.layout.cell import Cell, Placement, centred

Place = tuple[int, int]


@dataclass(frozen=True)
class Site:
    """`active` is the box that the working units tile; the dummy ring lies one unit beyond it.

    `spares` are the (row, column) places with no working unit; `trims` those with one finger cut short.
    """

    active: Box
    pitch_x: int
    pitch_y: int
    top: str
    shield: str
    spares: tuple[Place, ...]
    trims: Mapping[Place, int]

    @property
    def columns(self) -> int:
        return self.active.width() // self.pitch_x

    @property
    def rows(self) -> int:
        return self.active.height() // self.pitch_y

    def x(self, column: int) -> int:
        return self.active.left + column * self.pitch_x + self.pitch_x // 2

    def y(self, row: int) -> int:
        return self.active.bottom + row * self.pitch_y + self.pitch_y // 2

    def tile(self, gap: int) -> Box:
        """A unit's own area, centred on the origin, less a gap to its neighbours."""
        return centred(0, 0, self.pitch_x - gap, self.pitch_y - gap)

    def repeat(self, cell: Cell, x: int, y: int, columns: int, rows: int, pitch_y: int = 0) -> Placement:
        return Placement(cell, Trans(x, y), repeat=(columns, rows, self.pitch_x, pitch_y or self.pitch_y))

    def fill(self, usual: Cell, special: Mapping[Place, Cell]) -> list[Placement]:
        """The active area, in as few repeated blocks as the special places allow."""
        placements = []
        rows = [
            [special.get((row, column), usual) for column in range(self.columns)] for row in range(self.rows)
        ]
        for cells, band in groupby(range(self.rows), key=rows.__getitem__):
            first_row, *more_rows = band
            for cell, run in groupby(range(self.columns), key=cells.__getitem__):
                first, *more = run
                placements.append(
                    self.repeat(cell, self.x(first), self.y(first_row), 1 + len(more), 1 + len(more_rows))
                )
        return placements

    def ring(self, dummy: Cell, pitch_y: int) -> list[Placement]:
        """Dummies on all four sides, `pitch_y` apart from bottom to top."""
        low, high = self.active.bottom - pitch_y // 2, self.active.top + pitch_y // 2
        rows = self.active.height() // pitch_y + 2
        sides = [self.repeat(dummy, self.x(column), low, 1, rows, pitch_y) for column in (-1, self.columns)]
        return sides + [self.repeat(dummy, self.x(0), y, self.columns, 1) for y in (low, high)]
