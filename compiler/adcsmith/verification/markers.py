"""Violations as a report database (.lyrdb) for KLayout's marker browser, and as findings."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import klayout.db as db
import klayout.rdb as rdb

from adcsmith.core.checks import Check, Finding
from adcsmith.verification.artwork import UM_PER_UNIT, point_on, to_um
from adcsmith.verification.saving import save_whole


@dataclass(frozen=True)
class Marker:
    rule: str
    message: str
    outline: db.Polygon
    net: str | None = None


def report_markers(title: str, top: str, markers: Sequence[Marker], report: Path) -> Check:
    """Writes the markers, one category to a rule, and gives the verdict on them."""
    database = rdb.ReportDatabase(title)
    database.top_cell_name = top
    cell = database.create_cell(top)
    categories = {rule: database.create_category(rule) for rule in dict.fromkeys(m.rule for m in markers)}
    for marker in markers:
        item = database.create_item(cell, categories[marker.rule])
        item.add_value(marker.outline.to_dtype(UM_PER_UNIT))
        item.add_value(marker.message)
    report.parent.mkdir(parents=True, exist_ok=True)
    save_whole(database.save, report)
    return Check.of([Finding(m.rule, m.message, to_um(point_on(m.outline)), net=m.net) for m in markers])
