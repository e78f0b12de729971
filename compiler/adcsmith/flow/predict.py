"""The prediction before any layout."""

from typing import Any

from adcsmith.design.base import design_of
from adcsmith.design.outcome import Outcome
from adcsmith.flow.choice import choose
from adcsmith.report.document import document
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec import Document


def predict(spec: Document, *, ideal: bool = False, progress: Progress | None = None) -> dict[str, Any]:
    step = Steps(progress)
    choice = choose(spec, step)
    with step("size"):
        design = design_of(choice.spec)
    with step("predict"):
        found = design.ideal() if ideal else design.assess(None)
    # An ideal converter says nothing about whether a real one meets its targets.
    outcome = Outcome(design=design, assessment=found, judged=not ideal)
    return document(outcome.adding(*choice.notes(), **choice.sections()), step.seconds)
