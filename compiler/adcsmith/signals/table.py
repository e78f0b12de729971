"""A recording in a text table: a column for each channel, and perhaps one for time."""

import csv
import math
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from adcsmith.errors import InputError
from adcsmith.model.prediction import Floats
from adcsmith.signals.recording import BLOCK, VOLTS, Recording, pick_channel

_SECONDS = {"": 1.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
_TIME_NAMES = ("t", "time", "seconds", "elapsed time", "timestamp")
_COUNTER_NAMES = ("", "n", "index", "sample", "sample #")
_MISSING = ("", "-", "na", "n/a", "null")
_GAP_STEPS = 1.75  # rounded times stay under this, and one lost row does not


class Table:
    """`names` and `units` describe the columns; `rows()` gives each line of numbers with its line number."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with path.open("rb") as stream:
            self._encoding = "utf-16" if stream.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        sample = "".join(line for _, line in islice(self._lines(), 20))
        self._delimiter = next((mark for mark in "\t;," if mark in sample), ",")
        head = list(islice(self._cells(), 2))
        if not head:
            raise InputError(f"{path} is empty. Choose another file.")
        titles = [cell.strip(" '") for cell in head[0][1]]
        self._skipped = int(not all(map(self._is_number, titles)))
        self.names, self.units = [str(number + 1) for number in range(len(titles))], [""] * len(titles)
        if self._skipped:
            self.names, self.units = map(list, zip(*map(_name_and_unit, titles), strict=True))
            second = [cell.strip(" '()[]") for cell in head[-1][1]]
            if len(head) > 1 and any(cell and cell.lower() in VOLTS | _SECONDS for cell in second):
                self.units, self._skipped = second + [""] * len(titles), 2

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        return islice(self._cells(), self._skipped, None)

    def number(self, line: int, cells: list[str], column: int) -> float:
        if len(cells) != len(self.names) and any(
            cell.strip() for cell in cells[len(self.names) :] or ["short"]
        ):
            raise InputError(
                f"{self.path}:{line}: {len(cells)} columns, not {len(self.names)}. Mend that line."
            )
        try:
            return self._parse(cells[column])
        except ValueError:
            raise InputError(
                f"{self.path}:{line}: '{cells[column]}' is not a number. Mend that line."
            ) from None

    def _parse(self, cell: str) -> float:
        try:
            return float(cell)
        except ValueError:
            cell = cell.strip(" '")
            return math.nan if cell.lower() in _MISSING else float(cell.replace(",", ".").replace("−", "-"))

    def _is_number(self, cell: str) -> bool:
        try:
            self._parse(cell)
        except ValueError:
            return False
        return True

    def _lines(self) -> Iterator[tuple[int, str]]:
        with self.path.open(encoding=self._encoding, errors="replace") as stream:
            for number, line in enumerate(stream, 1):
                if line.strip() and not line.startswith("#"):
                    yield number, line

    def _cells(self) -> Iterator[tuple[int, list[str]]]:
        mark = self._delimiter
        for number, line in self._lines():
            yield (
                number,
                next(csv.reader([line], delimiter=mark)) if '"' in line else line.rstrip("\n").split(mark),
            )


def _name_and_unit(title: str) -> tuple[str, str]:
    """`ecg (mV)`, `ecg [mV]` and `ecg_mV` are alike."""
    if found := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", title):
        return found[1], found[2].strip()
    name, _, suffix = title.rpartition("_")
    return (title, suffix) if name and suffix.lower() in VOLTS | _SECONDS else (title, "")


def open_table(path: Path, channel: str | None) -> Recording:
    table = Table(path)
    bare = [
        name.lower().removesuffix(f"_{unit.lower()}")
        for name, unit in zip(table.names, table.units, strict=False)
    ]
    clock = next((column for column, name in enumerate(bare) if name in _TIME_NAMES), None)
    if table.names[0] == "1" and len(bare) > 1 and _rises(table):
        clock = 0
    columns = [column for column, name in enumerate(bare) if column != clock and name not in _COUNTER_NAMES]
    column = columns[pick_channel([table.names[column] for column in columns], channel, path)]

    def blocks() -> Iterator[Floats]:
        rows = table.rows()
        while block := [table.number(line, cells, column) for line, cells in islice(rows, BLOCK)]:
            yield np.array(block)

    rate_hz, length = (None, sum(1 for _ in table.rows())) if clock is None else _pace(table, clock)
    return Recording(table.names[column], table.units[column] or "V", rate_hz, length, blocks)


def _rises(table: Table) -> bool:
    """Without titles, a first column that only ever rises is time."""
    return bool(
        np.all(np.diff([table.number(line, cells, 0) for line, cells in islice(table.rows(), 100)]) > 0)
    )


def _pace(table: Table, column: int) -> tuple[float | None, int]:
    """The sample rate that a time column gives, and the number of rows."""
    unit = table.units[column].lower()
    if unit not in _SECONDS:
        raise InputError(f"{table.path}: time in '{unit}' is not understood; give it in s, ms or us.")
    first = last = longest = 0.0
    count = gap_line = 0
    for count, (line, cells) in enumerate(table.rows(), 1):
        time = table.number(line, cells, column)
        if math.isnan(time) or (count > 1 and time <= last):
            raise InputError(f"{table.path}:{line}: time does not advance. Sort the rows, or mend that line.")
        if count == 1:
            first = time
        elif time - last > longest:
            longest, gap_line = time - last, line
        last = time
    if count < 2:
        return None, count
    step = (last - first) / (count - 1)
    if longest > _GAP_STEPS * step:
        raise InputError(
            f"{table.path}:{gap_line}: time jumps by {longest * _SECONDS[unit]:.6g} s, where rows are about "
            f"{step * _SECONDS[unit]:.3g} s apart. Cut the recording at that gap, or resample it evenly."
        )
    return float(f"{1 / (step * _SECONDS[unit]):.5g}"), count
