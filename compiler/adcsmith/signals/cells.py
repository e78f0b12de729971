"""The cells of a text table, as spreadsheets and instruments in any country write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Literal

Mark = Literal[".", ","]

_MISSING = re.compile(r"|-|na|n/a|null|none|[+-]?(nan|inf|infinity)|#(n/a|nv|[\w/]+[!?])", re.IGNORECASE)
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)")
_DATE = re.compile(r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d.*")
_GROUPING: dict[Mark, str] = {".": "[, ']", ",": "[. ']"}
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(([1-9]\d{{0,2}}({grouping}\d{{3}})+|\d+)([{mark}]\d+|\.)?|[{mark}]\d+)([eE][+-]?\d+)?"
    )
    for mark, grouping in _GROUPING.items()
}


def plain(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'").strip().strip("'")


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(plain(cell)))


def marks_that_fit(cell: str) -> set[Mark]:
    """The decimal marks with which `cell` is a number: none for a word, both for 12 and for 1,234."""
    text = plain(cell)
    return {mark for mark, form in _NUMBERS.items() if form.fullmatch(text)}


def is_value(cell: str) -> bool:
    return bool(marks_that_fit(cell)) or clock_seconds(cell) is not None


def evident_mark(cells: Iterable[str]) -> Mark | None:
    """The decimal mark of the first cell that only one fits."""
    fitting = (marks_that_fit(cell) for cell in cells if "." in cell or "," in cell)
    return next((marks.pop() for marks in fitting if len(marks) == 1), None)


def number(cell: str, mark: Mark) -> float:
    """NaN for a missing value. Raises `ValueError` for anything else that is no number."""
    if mark == ".":
        try:
            return float(cell)
        except ValueError:
            pass
    if _NUMBERS[mark].fullmatch(cell) or _NUMBERS[mark].fullmatch(cell := plain(cell)):
        return float(re.sub(_GROUPING[mark], "", cell).replace(",", "."))
    if is_missing(cell):
        return math.nan
    raise ValueError(cell)


def clock_seconds(cell: str) -> float | None:
    """Of 1:02.5, 10:01:02.5, or a date and time with the year first."""
    text = plain(cell).strip("[]")
    if found := _CLOCK.fullmatch(text):
        return 3600 * int(found[1] or 0) + 60 * int(found[2]) + float(found[3].replace(",", "."))
    if not _DATE.fullmatch(text):
        return None
    try:
        moment = datetime.fromisoformat(text.replace("/", "-"))
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
