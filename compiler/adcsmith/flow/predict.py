"""The prediction before any layout."""

from typing import Any

from adcsmith.flow.choice import choose
from adcsmith.flow.designs import design_of
from adcsmith.flow.document import document
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec import AnySpec


def predict(spec: AnySpec, *, ideal: bool = False, progress: Progress | None = None) -> dict[str, Any]:
    step = Steps(progress)
    choice = choose(spec, step)
    with step("size"):
        design = design_of(choice.spec)
    with step("predict"):
        figures = design.predict(None, ideal)
    # An ideal converter says nothing about whether a real one meets its targets.
    report = document(design, figures, step.seconds, judged=not ideal)
    choice.record(report)
    return report
