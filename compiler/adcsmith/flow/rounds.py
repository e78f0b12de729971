"""One round of a build, and how rounds compare."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from klayout.db import DBox

from adcsmith.core.block import Correction, Feedback
from adcsmith.core.checks import Check
from adcsmith.design.base import Design
from adcsmith.design.outcome import Outcome


@dataclass(frozen=True, eq=False, kw_only=True)
class Round(Outcome):
    """One layout, in `folder`, with its results. `units` are the positions of each capacitor's units."""

    checks: Mapping[str, Check]
    folder: Path
    units: Mapping[str, Sequence[DBox]]

    def shortfall(self) -> tuple[int, float, int, float, int, float]:
        """The sort key; less is better.

        It counts failed checks, required corners, missed targets, corners that are only asked for, and last
        the nonlinearity.
        """
        found, slowness = self.assessment, 0.0
        if "corners" in self.failed:
            slowness = len(found.failing_corners) - min(
                each.get("highest_rate_hz", 0.0) for each in found.corners
            )
        distance = sum(target.distance for target in self.missed.values())
        lost = len(found.failing_corners) if self.design.spec.corners.required is None else 0
        return len(self.failed), slowness, len(self.missed), distance, lost, found.nonlinearity_lsb

    def corrections(self) -> Iterator[Correction[Design[Any]]]:
        """The design's proposals for the next round, the most urgent first."""
        if self.layout is None:
            return
        own, antenna = self.design.own_net, self.checks["antenna"]
        findings = tuple(replace(each, net=each.net and own(each.net)) for each in antenna.findings)
        checks = {**self.checks, "antenna": replace(antenna, findings=findings)}
        yield from self.design.refine(Feedback(self.layout, checks, self.missed))
