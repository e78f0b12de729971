"""The one verdict that the exit status, the terminal and the datasheet all give."""

from collections.abc import Sequence
from dataclasses import dataclass

from adcsmith.core.corner import Span
from adcsmith.design.coverage import Coverage
from adcsmith.design.outcome import Outcome
from adcsmith.model.timing import DROOP_LSB, LEAKAGE_RULES
from adcsmith.spec.choices import either


@dataclass(frozen=True)
class Verdict:
    """A pass is `reserved` if it has a caveat, or if a corner of the spec's range fails."""

    status: int
    sentence: str
    reserved: bool = False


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
    elif any(check.status == "fail" for check in checks.values()):
        sentence = "Passed the other checks that ran."
    elif not_run:
        sentence = "Passed the checks that ran; --signoff runs the rest."
    else:
        sentence = "Passed every required check." if skipped else "Passed every check."
    coverage, leads = outcome.coverage, [each.message for each in outcome.caveats]
    narrowed = coverage is not None and not coverage.complete
    if coverage and narrowed and spec.corners.required is None:
        leads.insert(0, _narrowing(coverage, spec.supply))
    elif failing := outcome.assessment.failing_corners:
        rules = {finding.rule for each in failing for finding in each.findings}
        fault = "misses a target" if rules <= targets.keys() else "does not work"
        total = len(outcome.assessment.corners)
        sentence += f" It {fault} at {len(failing)} of {total} corners, which the spec does not require."
    own = spec.targets.model_dump(by_alias=True, exclude_none=True)
    if unjudged := [name for name in own if name not in targets]:
        sentence += f" Targets not judged: {', '.join(unjudged)}."
    elif targets:
        sentence += (
            " Every target is met there."
            if narrowed and spec.corners.required is None
            else " Every target is met."
        )
    return Verdict(0, " ".join([*leads, sentence]), reserved=bool(leads) or narrowed)


def _narrowing(coverage: Coverage, supply_v: float) -> str:
    """A sentence on each way in which the operating range is less than the one asked for."""
    span, asked = coverage.span, coverage.asked
    if not span.process:
        return "It works at none of the corners asked for."

    def ends(values: Sequence[float], unit: str) -> str:
        low, high = (f"{value:.3g}" for value in values)
        return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"

    def volts(each: Span) -> str:
        return ends([supply_v * share for share in each.supply_shares], "V")

    parts = []
    if span.celsius != asked.celsius:
        parts.append(f"at {ends(span.celsius, '°C')} (asked: {ends(asked.celsius, '°C')})")
    if span.supply_shares != asked.supply_shares:
        parts.append(f"on {volts(span)} (asked: {volts(asked)})")
    if lost := [each for each in asked.process if each not in span.process]:
        parts.append(f"if the process is not {either(lost)}")
    return f"It works only {', '.join(parts)}."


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
        if worst.keys() & LEAKAGE_RULES:
            remedy += " Leakage falls steeply with the upper end of 'corners.temperature'."
    elif outcome.design.spec.corners.required is None:
        remedy += (
            ", or ask for less; with 'required: true' they come before the targets, and can fail the build."
        )
    else:
        remedy += "; with 'required: true' they drive the sizes and can fail the build."
    sentences = [f"Not every corner works: {'; '.join(worst.values())}. {remedy}"] if worst else []
    return sentences + [f"The {name} target is limited by {outcome.limit(name)}." for name in outcome.missed]
