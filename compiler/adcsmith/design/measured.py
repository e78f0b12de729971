"""The base of the designs whose figures ngspice measures on the extracted netlist."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from adcsmith.blocks.amplifier.duty import log_margin
from adcsmith.core.block import Extracted, per_layout
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.errors import ToolError
from adcsmith.core.goals import Goal
from adcsmith.core.results import Result, Source, metrics_of
from adcsmith.design.assessment import Assessment
from adcsmith.design.base import Design, S
from adcsmith.design.coverage import Grain
from adcsmith.runtime.pool.shared import side_by_side
from adcsmith.runtime.programs import has_program

Values = Mapping[str, float]
_TYPICAL_ONLY = "Only the typical corner is predicted. A build runs the others in ngspice."
_NO_NGSPICE = "Without ngspice, the figures are estimates and no corner is run."
_ALL_ESTIMATED = "Without ngspice, the figures are estimates, at the corners too."
_UNBIASED = Finding("operating_point", "the tables give it no operating point")


class MeasuredDesign(Design[S]):
    """A design that ngspice measures.

    Before layout, and without ngspice, its figures come from the tables.
    """

    # The check that `simulated` makes, which is `not run` if ngspice fails.
    measured_check: ClassVar[str]
    # Whether `estimate` knows other corners than the typical one.
    estimates_corners: ClassVar[bool] = False
    grain = Grain(supply_share=0.05, celsius=20.0)  # each step is a run of ngspice

    @abstractmethod
    def estimated(self, layout: Extracted | None) -> Assessment:
        """The typical figures, from the tables."""

    @abstractmethod
    def simulated(self, layout: Extracted) -> Assessment:
        """The figures from ngspice. Raises `ToolError`."""

    @abstractmethod
    def measure(self, corner: Corner, layout: Extracted) -> Values:
        """The figures of one corner from ngspice. It is called from many threads, and raises `ToolError`."""

    def estimate(self, corner: Corner, layout: Extracted | None) -> Values:
        """The figures of one corner from the tables. There are none if they give no operating point."""
        return self.estimated(layout).values

    def faults(self, measured: Values) -> list[Finding]:
        """The faults that keep the design from working at all, whatever the targets."""
        return []

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The figures at a corner. An estimate is for the typical one, unless it `estimates_corners`."""
        source = self._source(layout)
        if source == "estimated" and not self.estimates_corners:
            return Result(TYPICAL, self.estimated(layout).metrics)
        try:
            if layout and source == "simulated":
                measured = self.measure(corner, layout)
            else:
                measured = self.estimate(corner, layout)
            findings = [*self._misses(measured), *self.faults(measured)] if measured else [_UNBIASED]
        except ToolError as error:
            measured, findings = {}, [Finding("spice", str(error))]
        name = corner.name(self.spec.supply)
        located = (replace(each, message=f"{each.message} ({name})", corner=corner) for each in findings)
        return Result(corner, metrics_of(source, **measured), tuple(located))

    def evaluate_all(self, corners: Sequence[Corner], layout: Extracted | None) -> list[Result]:
        if self._source(layout) == "estimated":
            return super().evaluate_all(corners, layout)
        return side_by_side(lambda corner: self.evaluate(corner, layout), corners)

    @per_layout
    def assess(self, layout: Extracted | None) -> Assessment:
        if layout is None or self._source(layout) == "estimated":
            found = self.estimated(layout)
            if self.estimates_corners:
                found = replace(self.over_corners(found, layout), incomplete=False)
            if layout:
                note = _ALL_ESTIMATED if self.estimates_corners else _NO_NGSPICE
                return replace(found, notes=(note,), incomplete=True)
            return found if self.estimates_corners else replace(found, notes=(*found.notes, _TYPICAL_ONLY))
        try:
            return self.simulated(layout)
        except ToolError as error:
            found = self.estimated(layout)
            checks = {**found.checks, self.measured_check: Check("not run", str(error))}
            return replace(found, checks=checks, incomplete=True)

    def is_simulated(self, layout: Extracted) -> bool:
        """Whether ngspice gave the typical figures. Estimates do not justify another round."""
        return any(metric.source == "simulated" for metric in self.assess(layout).metrics.values())

    def over_corners(self, typical: Assessment, layout: Extracted | None) -> Assessment:
        """The `typical` assessment with the spec's corners added. ngspice runs them in parallel."""
        results = self.results(self.spec.corners.extremes(), layout)
        worst = min(results, key=lambda each: self._health(each.values))
        return typical.with_corners(
            results, worst, self.spec.supply, bool(self.spec.corners.required), self._source(layout)
        )

    def _source(self, layout: Extracted | None) -> Source:
        return "simulated" if layout and has_program("ngspice", self.process) else "estimated"

    def _targets(self, measured: Values) -> Iterator[tuple[Goal, float, float]]:
        """The goal, the wanted value and the figure of each target that has been measured."""
        goals = {goal.name: goal for goal in self.goals}
        for name, wanted in self.spec.wanted.items():
            if name in goals and goals[name].metric in measured:
                yield goals[name], wanted, measured[goals[name].metric]

    def _misses(self, measured: Values) -> list[Finding]:
        return [
            Finding(
                goal.name, f"{goal.name} is {goal.wording(got)}", block="amplifier", value=got, limit=wanted
            )
            for goal, wanted, got in self._targets(measured)
            if log_margin(goal, wanted, got) < 0
        ]

    def _health(self, measured: Values) -> tuple[float, float]:
        """A corner's sort key, lower for a worse one: by its faults, then by its least margin."""
        if not measured:
            return -math.inf, 0.0
        return -len(self.faults(measured)), min(
            (log_margin(*each) for each in self._targets(measured)), default=0.0
        )
