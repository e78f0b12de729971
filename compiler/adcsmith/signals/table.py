"""A text table: its separator, where its numbers begin, and what its columns are called."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path

from adcsmith.core.errors import InputError
from adcsmith.signals.cells import Mark, evident_mark, is_missing, is_value, marks_that_fit, number
from adcsmith.signals.titles import Title, is_unit, titles_row, units_in
from adcsmith.spec.encoding import encoding_of

LONGEST_LINE = 100_000
HEAD_LINES = 1000  # the numbers must begin within these
_SAMPLE_LINES = 20
_SPACES, _ONE_COLUMN = " ", "\t"
_SEPARATORS = ("\t", ";", _SPACES, ",", "|")  # of two that find as many numbers, the earlier wins
_NO_DATA = re.compile(r"""[\s,;"\x1a]*$|```""")

Row = tuple[int, list[str]]


class Table:
    """`rows()` gives each line of numbers with its line number; `head` holds the first of them.

    `has_columns` says that there are several, where commas could as well be decimal marks.
    """

    def __init__(self, path: Path, has_columns: bool = False) -> None:
        self.path = path
        with path.open("rb") as stream:
            self._encoding = encoding_of(stream.read(1 << 16))
        lines = list(islice(self._lines(), HEAD_LINES))
        comments = [line.lstrip("# ") for _, line in lines if _is_comment(line)]
        lines = [(number, line) for number, line in lines if not _is_comment(line)]
        if lines and (told := re.fullmatch(r'"?sep=(.)"?', lines[0][1])):
            self._separator, lines = told[1], lines[1:]
        else:
            self._separator = self._likely_separator([line for _, line in lines], has_columns)
        if not lines:
            raise InputError(f"{path} is empty. Choose another file.")
        rows = [(number, _split(line, self._separator)) for number, line in lines]
        self.numeric = _numeric_columns(rows)
        start = next((n for n, (_, cells) in enumerate(rows) if self._is_data(cells)), len(rows))
        titles, start = self._titles_above(rows, start)
        self.head = rows[start:]
        if not self.head:
            cause = (
                "no samples"
                if len(lines) < HEAD_LINES // 2
                else f"no numbers in its first {HEAD_LINES:,} lines"
            )
            raise InputError(f"{path} holds {cause}. Choose another file.")
        titles = titles or self._titles_in(comments)
        self.titled = bool(titles)
        self.titles = titles or [Title(str(n), str(n)) for n in range(1, _width(self.head[0][1]) + 1)]

    def rows(self) -> Iterator[Row]:
        first, separator = self.head[0][0], self._separator
        for line, text in self._lines():
            if line >= first and not _is_comment(text):
                yield line, _split(text, separator)

    def cell(self, line: int, cells: list[str], column: int) -> str:
        count = len(self.titles)
        if len(cells) != count and (len(cells) < count or _width(cells) > count):
            raise InputError(f"{self.path}:{line}: {len(cells)} columns, not {count}. Mend that line.")
        return cells[column]

    def reader(self, column: int) -> Callable[[int, list[str]], float]:
        """From a row to that column's number, which is NaN where it is missing."""
        mark = self._decimal_mark(column)

        def read(line: int, cells: list[str]) -> float:
            cell = self.cell(line, cells, column)
            try:
                return number(cell, mark)
            except ValueError:
                remedy = "Mend that line"
                if marks_that_fit(cell):
                    remedy = f"The other rows have '{mark}' as their decimal mark"
                elif re.fullmatch(r"\s*[-+\d.,]+\s*[^\W\d]+\s*", cell):
                    remedy = "Put the unit in the title, as in 'ecg (mV)'"
                raise InputError(f"{self.path}:{line}: '{cell[:40]}' is not a number. {remedy}.") from None

        return read

    def _decimal_mark(self, column: int) -> Mark:
        """The column's own, or its neighbours'. Where all could part thousands, the separator tells."""

        def cells() -> Iterator[tuple[int, str]]:
            return ((line, row[column]) for line, row in self.rows() if column < len(row))

        if mark := evident_mark(cell for _, cell in cells()):
            return mark
        if mark := evident_mark(cell for _, row in self.head for cell in row):
            return mark
        line, doubtful = next(((n, c) for n, c in cells() if re.search("[.,]", c) and is_value(c)), (0, ""))
        semicolons, commas = self._separator == ";", "," in doubtful
        # 980 beside 1,020 speaks for thousands.
        hundreds = doubtful and any(re.fullmatch(r"\s*-?\d{3}\s*", cell) for _, cell in cells())
        if hundreds if semicolons else commas:
            raise InputError(
                f"{self.path}:{line}: '{doubtful}' is ambiguous: the mark could be for decimals or for "
                "thousands. Save the file without thousands separators, and with four decimals or none."
            )
        return "," if commas else "."

    def _likely_separator(self, lines: list[str], has_columns: bool) -> str:
        best = max(_SEPARATORS, key=lambda separator: _merit(separator, lines[-_SAMPLE_LINES:]))
        start = next((n for n, line in enumerate(lines) if "," in marks_that_fit(line)), len(lines))
        body = lines[start:]
        if best != "," or not body or not all("," in marks_that_fit(n) or is_missing(n) for n in body):
            return best
        # Each line is both two whole numbers and one number with a decimal comma.
        if start and len(_split(lines[start - 1], ",")) > 1:
            return ","
        if not all("," in line for line in body):
            return _ONE_COLUMN
        firsts = [number(line.partition(",")[0], ",") for line in body]
        rising = len(body) > 1 and all(a < b for a, b in pairwise(firsts))
        if rising or (has_columns and not start):
            return ","
        if start:
            return _ONE_COLUMN
        raise InputError(
            f"{self.path}: '{body[0]}' is ambiguous: two columns, or one with a decimal comma. "
            "Add a row of titles."
        )

    def _is_data(self, cells: list[str]) -> bool:
        """Values may be missing, but a row of dashes is one of units."""
        if len(cells) <= self.numeric[-1]:
            return False
        wanted = [cells[column] for column in self.numeric]
        return all(is_value(cell) or is_missing(cell) for cell in wanted) and bool(
            "".join(wanted).strip(" -")
        )

    def _titles_above(self, rows: list[Row], start: int) -> tuple[list[Title], int]:
        """The titles, and where the data begins: a spoilt first row of it must not pass for a title."""
        while start and _is_spoilt(rows[start - 1][1], self.numeric, start > 1):
            start -= 1
        above = [cells for _, cells in rows[:start]]
        found = titles_row(above, self.numeric)
        if found is None and not (above and sum(map(bool, above[-1])) > 1):
            return [], start
        found = start - 1 if found is None else found
        titles = [Title.read(cell) for cell in above[found][: _width(above[found])]]
        for index in range(found + 1, start):
            if units := units_in(above[index]):
                given = dict(enumerate(units))
                titles = [replace(each, unit=given.get(n) or each.unit) for n, each in enumerate(titles)]
            elif any(is_value(cell) for cell in above[index]):
                return titles, index
        return titles, start

    def _titles_in(self, comments: list[str]) -> list[Title]:
        """numpy writes its header as a comment."""
        for comment in reversed(comments):
            titles = [Title.read(cell) for cell in _split(comment, self._separator)]
            if len(titles) == _width(self.head[0][1]) and any(t.is_time or is_unit(t.unit) for t in titles):
                return titles
        return []

    def _lines(self) -> Iterator[tuple[int, str]]:
        with self.path.open(encoding=self._encoding, errors="replace") as stream:
            for line, text in enumerate(iter(lambda: stream.readline(LONGEST_LINE + 1), ""), 1):
                text = text.removesuffix("\n")
                if "\0" in text:
                    raise InputError(f"{self.path}:{line}: this is not text. Save the recording as CSV.")
                if len(text) > LONGEST_LINE:
                    raise InputError(
                        f"{self.path}:{line}: over {LONGEST_LINE:,} characters. Put a sample on each line."
                    )
                if not _NO_DATA.match(text):
                    yield line, text


def _is_comment(line: str) -> bool:
    """Not a spreadsheet's #N/A, nor a column that is titled #."""
    return (
        line.startswith("#")
        and not is_missing(re.split("[\t;,]", line)[0])
        and line[1:2] not in ("\t", ";", ",")
    )


def _split(line: str, separator: str) -> list[str]:
    if separator == _SPACES:
        return re.split(r"\s+(?![\s(\[])", line.strip())
    if '"' in line:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(separator)


def _merit(separator: str, lines: list[str]) -> tuple[int, int]:
    """The numbers that it finds or, failing those, the lines that it parts. Spaces part only numbers."""
    rows = [_split(line, separator) for line in lines]
    if separator == _SPACES:
        rows = [cells for cells in rows if all(is_value(cell) or is_missing(cell) for cell in cells)]
    found = sum(is_value(cell) for cells in rows for cell in cells)
    return found, 0 if found else sum(len(cells) > 1 for cells in rows)


def _width(cells: list[str]) -> int:
    return max((column for column, cell in enumerate(cells, 1) if cell.strip()), default=0)


def _numeric_columns(rows: list[Row]) -> tuple[int, ...]:
    """Those that most of the last rows have numbers in."""
    shapes = [
        tuple(n for n, cell in enumerate(cells) if is_value(cell)) for _, cells in rows[-_SAMPLE_LINES:]
    ]
    shapes = [shape for shape in shapes if shape]
    counts = Counter(shapes[len(shapes) // 2 :] if len(shapes) > 4 else shapes)
    return max(counts, key=lambda shape: (counts[shape], len(shape)), default=(0,))


def _is_spoilt(cells: list[str], columns: tuple[int, ...], below_another: bool) -> bool:
    """Titles may be whole numbers, but hold no fractions."""
    wanted = [cells[column] for column in columns if column < len(cells)]
    fractions = [cell for cell in wanted if re.search(r"\d[.,]\d", cell)]
    if len(wanted) < len(columns) or not fractions or any(Title.read(cell).is_time for cell in wanted):
        return False
    return any(map(is_value, fractions)) or (below_another and len(fractions) == len(wanted))
