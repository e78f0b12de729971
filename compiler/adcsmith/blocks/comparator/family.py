"""A comparator of any size between two tabulated ones of its family.

Sizes and figures both go geometrically from one row to the next.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adcsmith.model.prediction import Floats
from adcsmith.sizing.tables import Table, look_up
from adcsmith_cells.circuits.comparator.latch import ComparatorSize
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process import Process
from adcsmith_cells.process.analog import Size

_PARTS = ("input", "tail", "latch", "load", "reset", "logic_n", "logic_p", "second")
_WIDTH_STEP_NM, _LENGTH_STEP_NM = 20, 10


@cache
def next_row(process: Process, row: str) -> str | None:
    """The next larger row of the same family."""
    family = [name for name in process.analog.comparators if _family(name) == _family(row)]
    return dict(pairwise(family)).get(row)


@dataclass(frozen=True)
class Member:
    """The comparator that is the share `growth` of the way from `row` to the next of its family."""

    process: Process
    row: str
    growth: float

    def blend(self, of_row: Callable[[str], ArrayLike]) -> Floats:
        """A figure of this size, from that of a row. One that changes its sign is interpolated linearly."""
        own = np.asarray(of_row(self.row), dtype=float)
        if not self.growth:
            return own
        larger = np.asarray(of_row(self._larger), dtype=float)
        geometric = np.sign(own) * abs(own) ** (1 - self.growth) * abs(larger) ** self.growth
        return np.where(own * larger > 0, geometric, own + self.growth * (larger - own))

    @property
    def _larger(self) -> str:
        return next_row(self.process, self.row) or self.row


@lru_cache(maxsize=2048)
def table_of(member: Member, supply_v: float) -> Table:
    def figure(name: str) -> Floats:
        return member.blend(lambda row: look_up(member.process, "comparators", row, supply_v)[name])

    own = look_up(member.process, "comparators", member.row, supply_v)
    return {name: figure(name) for name in own} if member.growth else own


@lru_cache(maxsize=2048)
def size_of(member: Member) -> ComparatorSize:
    own = member.process.analog.comparators[member.row]
    fets: dict[str, Any] = {part: _fet(member, part) for part in _PARTS if getattr(own, part)}
    return ComparatorSize(own.polarity, **fets, low_threshold=own.low_threshold, low_latch=own.low_latch)


def _fet(member: Member, part: str) -> FetSize:
    def tabulated(row: str) -> Size:
        size: Size = getattr(member.process.analog.comparators[row], part)
        return size

    if not member.growth:
        return FetSize(*tabulated(member.row))
    width, length, fingers = member.blend(tabulated).tolist()
    total, least, most = (
        width * fingers,
        member.process.front.min_fet_width,
        member.process.analog.widest_finger,
    )
    count = min(max(round(fingers), math.ceil(total / most - 1e-9)), math.floor(total / least + 1e-9))
    return FetSize(
        max(least, _WIDTH_STEP_NM * round(total / count / _WIDTH_STEP_NM)),
        _LENGTH_STEP_NM * round(length / _LENGTH_STEP_NM),
        count,
    )


def _family(row: str) -> str:
    return row.rpartition("_")[0]
