"""One design among many: its outcome, cut down to the figures by which designs are compared."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from adcsmith.core.goals import AREA_GOAL, Target
from adcsmith.design.base import design_of
from adcsmith.design.outcome import Outcome
from adcsmith.spec import Document

_FIRST = ("enob", "energy_j", "area_um2", "power_w")  # the order of a sweep's first columns


@dataclass(frozen=True)
class Miss:
    """A missed target as plain data. `distance` is as in `Target`."""

    wanted: float
    got: float | None
    distance: float


@dataclass(frozen=True)
class Summary:
    """`failing_corners` counts those that the spec asks for without requiring them."""

    spec: Mapping[str, Any]
    figures: Mapping[str, float]
    missed: Mapping[str, Miss]
    failing_corners: int = 0

    @classmethod
    def of(cls, outcome: Outcome) -> "Summary":
        values = dict.fromkeys(_FIRST) | outcome.assessment.values | {"area_um2": outcome.area_um2}
        figures = {
            name: float(value) for name, value in values.items() if value is not None and math.isfinite(value)
        }
        missed = {name: Miss(each.wanted, each.got, each.distance) for name, each in outcome.missed.items()}
        if lost := values.get("missing_codes"):  # whatever the targets, a build fails for it
            missed["missing_codes"] = Miss(0, lost, lost)
        failing = len(outcome.assessment.failing_corners)
        for name in (name for name in outcome.failed if name.endswith("corners")):
            count = len({finding.corner for finding in outcome.assessment.checks[name].findings})
            missed[name] = Miss(0, count, count)
        asked = outcome.design.spec.corners.required is None
        return cls(outcome.design.spec.as_dict(), figures, missed, failing * asked)

    def record(self) -> dict[str, Any]:
        """The summary as a sweep stores it."""
        missed = {name: {"wanted": each.wanted, "got": each.got} for name, each in self.missed.items()}
        return {"spec": self.spec, "figures": dict(self.figures), "missed": missed}


def predicted(spec: Document, *, with_area: bool = True) -> Summary:
    """A spec's predicted summary.

    Unlike in `predict`, the area is estimated and checked against its target.
    """
    design = design_of(spec)
    summary = Summary.of(Outcome(design=design, assessment=design.assess(None)))
    if not with_area:
        return summary
    from adcsmith_cells.layout.estimate import estimated_area_um2

    area_um2, missed = round(estimated_area_um2(design.circuit, design.process)), dict(summary.missed)
    if "area" in spec.wanted and not (area := Target(AREA_GOAL, spec.wanted["area"], area_um2 * 1e-12)).met:
        missed["area"] = Miss(area.wanted, area.got, area.distance)
    return replace(summary, figures={**summary.figures, "area_um2": area_um2}, missed=missed)
