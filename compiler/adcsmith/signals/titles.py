"""The rows above a table's numbers: which of them name the columns, and in what units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from adcsmith.signals.cells import plain
from adcsmith.signals.recording import VOLTS

SECONDS = (
    dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0)
    | dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3)
    | dict.fromkeys(("us", "μs", "usec", "microseconds"), 1e-6)
    | {"ns": 1e-9, "min": 60.0, "minutes": 60.0, "h": 3600.0, "hours": 3600.0}
)
_TIME_NAMES = ("t", "time", "seconds", "elapsed time", "timestamp", "time stamp", "datetime", "date time")
_COUNTER_NAMES = ("", "n", "#", "index", "sample", "sample #", "sample number")
_CLOCK_FORMAT = re.compile(r"[hm:]+:ss\S*")
_UNITS = VOLTS | SECONDS


@dataclass(frozen=True)
class Title:
    """`name` is as written but for a unit in brackets; `stem` lacks a unit at its end too."""

    name: str
    stem: str
    unit: str = ""

    @classmethod
    def read(cls, cell: str) -> "Title":
        """`ecg (mV)`, `ecg [mV]`, `ecg_mV`, `ecg/mV` and `ecg in mV` are alike."""
        text = plain(cell)
        # v(out) is SPICE's name for a node, not a quantity with a unit.
        if (found := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", text)) and not re.match(r"[vV]\(", text):
            return cls(found[1], found[1], found[2].strip())
        if (found := re.fullmatch(r"(?:(.+?)(?: in |[_/ ]+))?([^_/ ]+)", text)) and is_unit(found[2]):
            return cls(text, found[1] or text, found[2])
        return cls(text, text)

    @property
    def is_time(self) -> bool:
        return self.stem.lower().replace("_", " ") in _TIME_NAMES

    @property
    def is_counter(self) -> bool:
        return self.stem.lower().replace("_", " ") in _COUNTER_NAMES


def is_unit(text: str) -> bool:
    return text.lower() in _UNITS


def titles_row(rows: Sequence[Sequence[str]], columns: Sequence[int]) -> int | None:
    """Which of `rows` names `columns`: the last that names a time, or else the last that is not of units."""
    full = [index for index, row in enumerate(rows) if _fills(row, columns)]
    named = [index for index in full if units_in(rows[index]) is None]
    timed = [index for index in named if any(Title.read(cell).is_time for cell in rows[index])]
    return next((each[-1] for each in (timed, named, full) if each), None)


def units_in(row: Sequence[str]) -> list[str] | None:
    """The units that a row under the titles gives, if that is what it does."""
    units = [plain(cell).strip("()[]").removeprefix("-") for cell in row]
    known = [is_unit(unit) or bool(_CLOCK_FORMAT.fullmatch(unit)) for unit in units if unit]
    return (
        units
        if any(known) and not any(Title.read(unit).is_time for unit in units if not is_unit(unit))
        else None
    )


def _fills(row: Sequence[str], columns: Sequence[int]) -> bool:
    """The first of several columns may be an index without a name."""
    return all(column < len(row) and row[column].strip() for column in columns if column or len(columns) == 1)
