"""A design with all its results. The flow decides on this, and the writers describe it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from adcsmith.core.block import Extracted
from adcsmith.core.checks import Check, Finding
from adcsmith.core.goals import AREA_GOAL, Target
from adcsmith.design.assessment import Assessment
from adcsmith.design.base import Design
from adcsmith.design.conditions import Conditions
from adcsmith.design.coverage import Coverage


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """A design with its results. A prediction has no `checks`, area or layout; targets count if `judged`.

    A build has the `layout` if that passed LVS. `change` is how it differs from the round before.
    `rounds` are all that the build tried, of which this is number `chosen`.
    `sections` are the flow's own additions to the report.
    """

    design: Design[Any]
    assessment: Assessment
    judged: bool = True
    checks: Mapping[str, Check] | None = None
    layout: Extracted | None = None
    area_um2: float | None = None
    signed_off: bool = False
    change: str = ""
    rounds: Sequence["Outcome"] = ()
    chosen: int = 0
    notes: tuple[str, ...] = ()
    sections: Mapping[str, Any] = field(default_factory=dict)

    @property
    def conditions(self) -> Conditions:
        return self.assessment.conditions or self.design.conditions

    @property
    def coverage(self) -> Coverage | None:
        """Where the design works. It may take more simulations, so only the chosen round is asked."""
        return self.design.coverage(self.layout) if self.judged and self.assessment.corners else None

    @property
    def caveats(self) -> list[Finding]:
        if not self.judged:
            return []
        advised = (
            each for check in self.assessment.checks.values() if check.advisory for each in check.findings
        )
        return [
            *advised,
            *self.design.caveats(self.assessment),
            *(self.coverage.caveats if self.coverage else ()),
        ]

    @cached_property
    def targets(self) -> dict[str, Target]:
        """Each target that the spec sets, and that can be judged. The area needs a layout."""
        goals, values, wanted = list(self.design.goals), self.assessment.values, self.design.spec.wanted
        if self.area_um2 is not None:
            goals, values = [*goals, AREA_GOAL], values | {AREA_GOAL.metric: self.area_um2 * 1e-12}
        return {
            goal.name: Target(goal, wanted[goal.name], values.get(goal.metric))
            for goal in goals
            if self.judged and goal.name in wanted
        }

    @property
    def missed(self) -> dict[str, Target]:
        return {name: target for name, target in self.targets.items() if not target.met}

    @property
    def failed(self) -> list[str]:
        """The names of the checks that failed. A prediction has only those of its assessment."""
        checks = self.assessment.checks if self.checks is None and self.judged else self.checks or {}
        return [name for name, check in checks.items() if check.status == "fail" and not check.advisory]

    def limit(self, target: str) -> str:
        """A phrase that names what limits a missed target."""
        if self.targets[target].got is None:
            return "nothing: this design has no such figure"
        return self.design.limit(target, self.assessment, self.area_um2)

    def adding(self, *notes: str, **sections: Any) -> Self:
        return replace(self, notes=(*self.notes, *notes), sections={**self.sections, **sections})
