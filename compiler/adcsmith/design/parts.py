"""A kind's parts of the terminal's summary, the datasheet, a submission and a sweep."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from adcsmith.core.goals import POWER_GOAL, Goal
from adcsmith.core.kinds import kind_part
from adcsmith.core.wording import Wording, si
from adcsmith.spec import Document

Report = Mapping[str, Any]
Columns = Mapping[str, tuple[str, Wording]]
MORE, LESS = 1, -1


@dataclass(frozen=True)
class FigureRow:
    """One line of the table of figures. `key` is dotted, into the report; `goal` is the target beside it.

    A `headline` also stands at the top of the datasheet, and a `quoted` row in a submission's page.
    """

    label: str
    key: str
    wording: Wording
    goal: Goal | None = None
    headline: bool = False
    quoted: bool = False


@dataclass(frozen=True, kw_only=True)
class ReportParts:
    """A kind's parts of the reports. `objectives` are a sweep front's metrics, each `MORE` or `LESS`.

    `columns` have the header and the wording of each figure in the tables of rounds and corners,
    and `ranged` those in the table over the operating range, if they are others.
    `diagrams` draw SVG for the datasheet, by title. A submission's page says `how_it_works`, and has the
    `test_step` that is made from the tile's pin for each of the design's, and the report.
    """

    figures: Sequence[FigureRow]
    objectives: Mapping[str, int]
    columns: Columns = field(default_factory=dict)
    ranged: Columns = field(default_factory=dict)
    diagrams: Mapping[str, Callable[[Report], str]] = field(default_factory=dict)
    how_it_works: str = ""
    test_step: Callable[[Mapping[str, str], Report], str] | None = None


def parts_of(spec: Document) -> ReportParts:
    parts: ReportParts = kind_part(spec.implementation, spec.implementation.report)
    return parts


POWER_ROW = FigureRow("Power", "power_w", si("W"), POWER_GOAL, headline=True, quoted=True)
WORST_CORNER_ROW = FigureRow("Worst corner", "corners.worst", str)
