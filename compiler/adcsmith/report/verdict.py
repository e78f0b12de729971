"""The one verdict that the exit status, the terminal and the datasheet all give."""

from dataclasses import dataclass

from adcsmith.design.outcome import Outcome
from adcsmith.model.timing import DROOP_LSB


@dataclass(frozen=True)
class Verdict:
    status: int
    sentence: str


def judge(outcome: Outcome) -> Verdict:
    """The exit status and its sentence.

    A failed check takes precedence, since it can be why another did not run; then a required check that did
    not run.
    """
    checks, targets, spec = outcome.checks or {}, outcome.targets, outcome.design.spec
    # Corners that the spec does not require never fail a build; the sentence gives their result.
    skipped = [name for name, check in checks.items() if check.status == "not run"]
    not_run = [name for name in skipped if name != "corners" and not checks[name].optional]
    of_signoff = ("spice", *outcome.design.process.decks.signoff)
    lacking = [name for name in not_run if outcome.signed_off or name not in of_signoff]
    failed = [*(f"check {name}" for name in outcome.failed), *(f"target {name}" for name in outcome.missed)]
    if failed or lacking:
        faults = {"Failed": failed, "Did not run": lacking}
        sentence = " ".join(f"{what}: {', '.join(names)}." for what, names in faults.items() if names)
        return Verdict(3 if lacking and not outcome.failed else 1, sentence)
    if not checks:
        sentence = "Predicted before layout."
    elif not_run:
        sentence = "Passed the checks that ran; --signoff runs the rest."
    else:
        sentence = "Passed every required check." if skipped else "Passed every check."
    if failing := outcome.assessment.failing_corners:
        rules = {finding.rule for each in failing for finding in each.findings}
        fault, total = (
            "misses a target" if rules <= targets.keys() else "does not work",
            len(outcome.assessment.corners),
        )
        sentence += f" It {fault} at {len(failing)} of {total} corners, which the spec does not require."
    own = spec.targets.model_dump(by_alias=True, exclude_none=True)
    if unjudged := [name for name in own if name not in targets]:
        return Verdict(0, f"{sentence} Targets not judged: {', '.join(unjudged)}.")
    return Verdict(0, f"{sentence} Every target is met." if targets else sentence)


def limits(outcome: Outcome) -> list[str]:
    """Sentences on the corners that fail, and on what limits each missed target."""
    worst_last = sorted(
        outcome.assessment.corners,
        key=lambda each: (max(each.get("droop_lsb", 0.0), DROOP_LSB), -each.get("highest_rate_hz", 0.0)),
    )
    worst = {finding.rule: finding.message for each in worst_last for finding in each.findings}
    remedy = "Narrow 'corners' in the spec"
    if outcome.design.spec.corners.required:
        remedy += ", or ask for less."
        if "droop" in worst:
            remedy += " Leakage falls steeply with the upper end of 'corners.temperature'."
    else:
        remedy += "; with 'required: true' they drive the sizes and can fail the build."
    sentences = [f"Not every corner works: {'; '.join(worst.values())}. {remedy}"] if worst else []
    return sentences + [f"The {name} target is limited by {outcome.limit(name)}." for name in outcome.missed]
