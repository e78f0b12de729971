"""What the designs share whose figures ngspice measures on the extracted netlist."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from adcsmith.blocks.amplifier.duty import slack
from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.design.base import Achieved, Correction, Design, Report
from adcsmith.report.figures import target_text
from adcsmith.runtime.pool import side_by_side
from adcsmith.sizing.corners import Condition, extremes

Measured = Mapping[str, float]
Bounds = Mapping[str, tuple[str, bool]]

_OVERSHOOT = 0.03
# A miss beyond this is no error of the tables, and no round mends it.
_HOPELESS = 1.5


class Measuring(Design):
    """`BOUNDS` gives, by target, the key in `measured` and whether it is a floor."""

    BOUNDS: Bounds

    def wanted(self) -> dict[str, float]:
        return {
            name: value
            for name, value in self.spec.targets.model_dump().items()
            if value is not None and name in self.BOUNDS
        }

    def achieved(self, report: Report) -> dict[str, Achieved]:
        measured = report.get("measured", {})
        return {name: Achieved(measured.get(key), at_least) for name, (key, at_least) in self.BOUNDS.items()}

    def faults(self, measured: Measured) -> list[Finding]:
        """What keeps it from working at all, whatever the targets."""
        return []

    def sections(self, measured: Measured, source: str) -> dict[str, Any]:
        sources = dict.fromkeys(("measured", *(f"measured.{key}" for key in measured), "power_w"), source)
        return {"measured": dict(measured), "power_w": measured["power_w"], "sources": sources}

    def over_corners(
        self, measure: Callable[[Condition], Measured]
    ) -> tuple[dict[str, Any], dict[str, Check]]:
        """The report's section, and the check if the spec requires one. `measure` runs in many threads."""

        def corner_at(condition: Condition) -> dict[str, Any]:
            name = condition.name(self.spec.supply)
            try:
                measured = measure(condition)
                faults = [
                    f"{target}: {target} is {target_text(target, measured[self.BOUNDS[target][0]])} ({name})"
                    for target, room in self._slacks(measured)
                    if room < 0
                ]
                faults += [f"{fault.rule}: {fault.message} ({name})" for fault in self.faults(measured)]
            except ToolError as error:
                measured, faults = {}, [f"spice: {error} ({name})"]
            supply_v = round(self.spec.supply * condition.supply_share, 6)
            return {
                "process": condition.corner,
                "supply_v": supply_v,
                "temperature_c": condition.celsius,
                "name": name,
                "measured": dict(measured),
                "faults": faults,
            }

        each = side_by_side(corner_at, extremes(self.spec.corners))
        worst = min(each, key=lambda corner: self._health(corner["measured"]))
        findings = [Finding(*fault.split(": ", 1)) for corner in each for fault in corner["faults"]]
        section = {
            "worst": worst["name"],
            "failing": sum(bool(corner["faults"]) for corner in each),
            "each": each,
        }
        return section, {"corners": Check.of(findings)} if self.spec.corners.required else {}

    def corrections(self, report: Report) -> list[Correction]:
        """Aim higher by as much as was missed."""
        corners = report.get("corners", {}).get("each", []) if self.spec.corners.required else []
        missed: dict[str, float] = {}
        for measured in (report["measured"], *(corner["measured"] for corner in corners)):
            missed |= {name: -room for name, room in self._slacks(measured) if -room > missed.get(name, 0.0)}
        if report["sources"]["measured"] != "simulated" or not missed or max(missed.values()) > _HOPELESS:
            return []
        before = self.tuning.in_hand
        in_hand = {
            **before,
            **{name: before.get(name, 0.0) + miss + _OVERSHOOT for name, miss in missed.items()},
        }
        return [(replace(self.tuning, in_hand=in_hand), f"resized for {' and '.join(missed)}")]

    def _health(self, measured: Measured) -> tuple[float, float]:
        if not measured:
            return -math.inf, 0.0
        return -len(self.faults(measured)), min((room for _, room in self._slacks(measured)), default=0.0)

    def _slacks(self, measured: Measured) -> Iterator[tuple[str, float]]:
        for name, wanted in self.wanted().items():
            if (key := self.BOUNDS[name][0]) in measured:
                yield name, slack(self.BOUNDS[name], wanted, measured[key])
