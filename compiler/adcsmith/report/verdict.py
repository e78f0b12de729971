"""The one verdict that the exit status, the terminal and the datasheet all give."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_SIGNOFF_CHECKS = ("shuttle_drc", "spice")


@dataclass(frozen=True)
class Verdict:
    status: int
    sentence: str


def judge(report: Mapping[str, Any]) -> Verdict:
    """A check that should have run and did not outranks a failure: the picture is incomplete."""
    checks, targets = report.get("checks", {}), report.get("targets", {})
    not_run = [name for name, check in checks.items() if check["status"] == "not run"]
    owed = [name for name in not_run if report.get("signoff") or name not in _SIGNOFF_CHECKS]
    failed = [f"check {name}" for name, check in checks.items() if check["status"] == "fail"]
    failed += [f"target {name}" for name, target in targets.items() if not target["met"]]
    failure = f"Failed: {', '.join(failed) or 'see the notes'}."
    if owed:
        return Verdict(3, f"Incomplete: {', '.join(owed)} did not run. {failure if failed else ''}".strip())
    if failed or not report["passed"]:
        return Verdict(1, failure)
    met = "Every target is met." if targets else "No targets were set."
    if not checks:
        return Verdict(0, f"Predicted before layout. {met}")
    if not_run:
        return Verdict(0, f"Passed the checks that ran; --signoff runs the rest. {met}")
    return Verdict(0, f"Passed every check. {met}")
