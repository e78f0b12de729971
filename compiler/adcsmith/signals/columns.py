"""A recording in a text table: a column for each channel, and perhaps one for time."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from adcsmith.core.errors import InputError
from adcsmith.model.prediction import Floats
from adcsmith.signals.cells import clock_seconds, is_value
from adcsmith.signals.recording import BLOCK, VOLTS, Recording, pick_channel
from adcsmith.signals.table import Table
from adcsmith.signals.titles import SECONDS

_GAP_STEPS = 1.75  # rounded times stay under this, and one lost row does not
_LATEST_S = 1e11  # a count since 1970 that is beyond this is not in seconds
_GARBLED_VOLTS = re.compile(r"(?=.*[^ -~]|\?)\S{1,3}V", re.IGNORECASE)


def open_table(path: Path, channel: str | None) -> Recording:
    table = Table(path, has_columns=channel is not None)
    clock = _time_column(table, channel)
    column = _signal_column(table, clock, channel)
    title, read = table.titles[column], table.reader(column)
    if title.unit.lower() not in VOLTS and _GARBLED_VOLTS.fullmatch(title.unit):
        raise InputError(f"{path}: the unit '{title.unit}' is garbled. Write it as uV, or save as UTF-8.")

    def blocks() -> Iterator[Floats]:
        rows = table.rows()
        while block := [read(line, cells) for line, cells in islice(rows, BLOCK)]:
            yield np.array(block)

    rate_hz, length = (None, sum(1 for _ in table.rows())) if clock is None else _pace(table, clock)
    return Recording(title.name, title.unit or "V", rate_hz, length, blocks)


def _time_column(table: Table, channel: str | None) -> int | None:
    """By its title; or the first column, if it rises and has a unit of time, or no title at all."""
    timed = [column for column, title in enumerate(table.titles) if title.is_time]
    if timed:
        return next((column for column in timed if column in table.numeric), timed[0])
    first = table.titles[0]
    if len(table.titles) == 1 or table.numeric[0]:
        return None
    if _has_clock_times(table, 0):
        return 0
    if first.is_counter or first.unit.lower() in VOLTS or not _rises(table):
        return None
    if not table.titled or first.unit.lower() in SECONDS:
        return 0
    if channel is None:
        raise InputError(
            f"{table.path}: the first column, '{first.name}', only rises. If it is time, title it "
            "'time (s)'; if not, name the signal with --channel."
        )
    return None


def _signal_column(table: Table, clock: int | None, channel: str | None) -> int:
    others = [column for column in range(len(table.titles)) if column != clock]
    columns = [column for column in others if not table.titles[column].is_counter]
    columns = columns or [column for column in others if table.titles[column].stem.lower() == "sample"]
    if channel is None and (filled := [column for column in columns if _has_numbers(table, column)]):
        return filled[0]
    titles, wanted = [table.titles[column] for column in columns], (channel or "").strip().casefold()
    by_stem = wanted not in [title.name.casefold() for title in titles]
    names = [each.stem if by_stem and each.stem.casefold() == wanted else each.name for each in titles]
    return columns[pick_channel(names, channel, table.path)]


def _has_numbers(table: Table, column: int) -> bool:
    cells = (row[column] for _, row in table.head if column < len(row))
    return any(map(is_value, cells)) and not _has_clock_times(table, column)


def _has_clock_times(table: Table, column: int) -> bool:
    return clock_seconds(table.cell(*table.head[0], column)) is not None


def _rises(table: Table) -> bool:
    """A repeated or missing time is a fault of the time column, to be named; it does not make it a signal."""
    read = table.reader(0)
    values = np.array([read(*row) for row in table.head])
    steps = np.diff(values[np.isfinite(values)])
    return bool(np.all(steps >= 0) and 2 * np.count_nonzero(steps) >= len(steps))


def _seconds_reader(table: Table, column: int) -> Callable[[int, list[str]], float]:
    line, cells = table.head[0]
    unit, first = table.titles[column].unit.lower(), table.cell(line, cells, column)
    if _has_clock_times(table, column):

        def read_clock(line: int, cells: list[str]) -> float:
            seconds = clock_seconds(table.cell(line, cells, column))
            return math.nan if seconds is None else seconds

        return read_clock
    if ":" in first:
        raise InputError(
            f"{table.path}:{line}: the time '{first}' is not understood; give it in seconds, "
            "or like 2024-01-31 10:00:00.250."
        )
    if unit and unit not in SECONDS:
        raise InputError(f"{table.path}: time in '{unit}' is not understood; give it in s, ms or us.")
    read, scale = table.reader(column), SECONDS.get(unit, 1.0)
    if not unit and _LATEST_S < read(line, cells) < math.inf:
        raise InputError(f"{table.path}:{line}: {first} is no time in seconds; title the column 'time (ms)'.")
    return lambda line, cells: scale * read(line, cells)


def _pace(table: Table, column: int) -> tuple[float | None, int]:
    """The sample rate that a time column gives, and the number of rows."""
    read = _seconds_reader(table, column)
    untitled = "" if table.titled else " If the first column is no time, add a row of titles."
    first = last = longest = 0.0
    count = gap_line = 0
    for count, (line, cells) in enumerate(table.rows(), 1):
        time = read(line, cells)
        if not math.isfinite(time):
            raise InputError(f"{table.path}:{line}: '{cells[column]}' is no time. Mend that line.{untitled}")
        if count > 1 and time <= last:
            raise InputError(
                f"{table.path}:{line}: time does not advance. Sort the rows, or add digits.{untitled}"
            )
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
            f"{table.path}:{gap_line}: time jumps by {longest:.6g} s, where rows are about "
            f"{step:.3g} s apart. Cut the recording at that gap, or resample it evenly.{untitled}"
        )
    return float(f"{1 / step:.5g}"), count
