"""A design's assessed performance, before layout or after it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from adcsmith.core.checks import Check
from adcsmith.core.results import Metric, Result, Source, corner_entry
from adcsmith.design.conditions import Conditions
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Linearity, Prediction
from adcsmith.model.response import Response


@dataclass(frozen=True)
class Contributor:
    """A capacitance between two `nets` that is `excess_f` too large, and the INL that this causes."""

    nets: tuple[str, str]
    excess_f: float
    inl_lsb: float
    at_um: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """A design's performance. The flow decides on the typical `metrics`, on `corners` and on `checks`.

    `sections` are the kind's own part of the report, for the writers alone. `conditions` replace the
    design's, where the assessment refines them. It is `incomplete` if ngspice was missing or failed.
    The remaining fields are curves for the datasheet, and the model for recordings.
    """

    metrics: Mapping[str, Metric] = field(default_factory=dict)
    corners: Sequence[Result] = ()
    checks: Mapping[str, Check] = field(default_factory=dict)
    sections: Mapping[str, Any] = field(default_factory=dict)
    conditions: Conditions | None = None
    notes: tuple[str, ...] = ()
    incomplete: bool = False
    linearity: Linearity | None = None
    linearity_before_layout: Linearity | None = None
    contributors: Sequence[Contributor] | None = None
    prediction: Prediction | None = None
    response: Response | None = None
    behaviour: Behaviour | None = None

    @property
    def values(self) -> dict[str, float]:
        return {name: metric.value for name, metric in self.metrics.items()}

    @property
    def failing_corners(self) -> list[Result]:
        return [each for each in self.corners if each.findings]

    @property
    def nonlinearity_lsb(self) -> float:
        """The larger of the nominal die's peak INL and peak DNL."""
        return max(self.linearity.peak_inl_lsb, self.linearity.peak_dnl_lsb) if self.linearity else 0.0

    def adding(self, sources: Mapping[str, Source] | None = None, **sections: Any) -> "Assessment":
        """A copy with more sections of the report, and the sources of their figures."""
        known = {**self.sections.get("sources", {}), **(sources or {})}
        return replace(self, sections={**self.sections, **sections, "sources": known})

    def with_corners(
        self, results: Sequence[Result], worst: Result, supply_v: float, required: bool, source: Source
    ) -> "Assessment":
        """A copy with corner results, which the report lists as `measured`, and their check if `required`."""
        each = [corner_entry(r, supply_v, name=r.corner.name(supply_v), measured=r.values) for r in results]
        section = {
            "worst": worst.corner.name(supply_v),
            "failing": sum(bool(r.findings) for r in results),
            "each": each,
        }
        check = (
            {"corners": Check.of([finding for r in results for finding in r.findings])} if required else {}
        )
        unfinished = self.incomplete or not all(result.metrics for result in results)
        added = self.adding({"corners": source}, corners=section)
        return replace(added, corners=results, checks={**self.checks, **check}, incomplete=unfinished)


def measured_assessment(metrics: Mapping[str, Metric], response: Response | None = None) -> Assessment:
    """An assessment whose metrics the report lists under `measured`."""
    sources = {f"measured.{name}": metric.source for name, metric in metrics.items()}
    sources = {"measured": next(iter(sources.values())), **sources}
    sections: dict[str, Any] = {"measured": {name: metric.value for name, metric in metrics.items()}}
    if power := metrics.get("power_w"):
        sections["power_w"], sources["power_w"] = power.value, power.source
    return Assessment(metrics=metrics, sections=sections | {"sources": sources}, response=response)
