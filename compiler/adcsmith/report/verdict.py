"""The one verdict that the exit status, the terminal and the datasheet all give."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from adcsmith_cells.process import load_process


@dataclass(frozen=True)
class Verdict:
    status: int
    sentence: str


def judge(report: Mapping[str, Any]) -> Verdict:
    """A failed check comes first, since it can be why another did not run; then a check that is owed."""
    checks, targets = report.get("checks", {}), report.get("targets", {})
    # Corners that the spec does not require are never owed; the sentence says how they fare.
    skipped = [name for name, check in checks.items() if check["status"] == "not run"]
    not_run = [name for name in skipped if name != "corners" and not checks[name].get("optional")]
    owed = [name for name in not_run if report.get("signoff") or not _waits_for_signoff(name, report)]
    failed = [f"check {name}" for name, check in checks.items() if check["status"] == "fail"]
    missed = [f"target {name}" for name, target in targets.items() if not target["met"]]
    if failed or missed or owed:
        faults = {"Failed": failed + missed, "Did not run": owed}
        sentence = " ".join(f"{what}: {', '.join(names)}." for what, names in faults.items() if names)
        return Verdict(3 if owed and not failed else 1, sentence)
    if not report["passed"]:
        return Verdict(1, "Failed: see the notes.")

    if not checks:
        sentence = "Predicted before layout."
    elif not_run:
        sentence = "Passed the checks that ran; --signoff runs the rest."
    else:
        sentence = "Passed every required check." if skipped else "Passed every check."
    if failing := report.get("corners", {}).get("failing"):
        total = len(report["corners"]["each"])
        rules = {fault.partition(":")[0] for each in report["corners"]["each"] for fault in each["faults"]}
        fault = "misses a target" if "measured" in report and rules <= targets.keys() else "does not work"
        sentence += f" It {fault} at {failing} of {total} corners, which the spec does not require."
    if unjudged := [name for name in report["spec"]["targets"] if name not in targets]:
        return Verdict(0, f"{sentence} Targets not judged: {', '.join(unjudged)}.")
    return Verdict(0, f"{sentence} Every target is met." if targets else sentence)


def _waits_for_signoff(check: str, report: Mapping[str, Any]) -> bool:
    return check == "spice" or check in load_process(report["spec"]["process"]).decks.signoff
