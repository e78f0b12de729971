"""The design rule check: every rule of the process's table, on the flat layout."""

from pathlib import Path

import klayout.db as db

from adcsmith.core.checks import Check
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.markers import Marker, report_markers
from adcsmith.verification.measure import Ruler
from adcsmith_cells.process.masks import drawn


def run_drc(traced: Traced, report: Path) -> Check:
    """Writes `report` (.lyrdb). A layout with layers that the table does not cover cannot pass."""
    ruler = Ruler(traced.artwork, traced.nets)
    markers = []
    for rule in traced.process.rules:
        message, places = ruler.violations(rule)
        outlines: list[db.Polygon] = sorted(places.each_merged())
        markers += [Marker(rule.name, message, outline) for outline in outlines]
    check = report_markers("Design rules", traced.top.name, markers, report)
    unknown = [*traced.artwork.unknown_layers()]
    unknown += [name for name in traced.recognition.unchecked if not traced.artwork[drawn(name)].is_empty()]
    if check.status == "pass" and unknown:
        reason = f"the rule table does not cover layer {', '.join(unknown)}; the layers it covers are clean"
        return Check("not run", reason)
    return check
