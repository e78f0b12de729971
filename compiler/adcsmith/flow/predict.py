"""The prediction before any layout."""

from typing import Any

from adcsmith.flow.designs import KINDS
from adcsmith.flow.document import document
from adcsmith.flow.steps import Progress, Steps
from adcsmith.spec import Spec


def predict(spec: Spec, *, ideal: bool = False, progress: Progress | None = None) -> dict[str, Any]:
    step = Steps(progress)
    with step("size"):
        design = KINDS[spec.kind](spec)
    with step("predict"):
        figures = design.predict(None, ideal)
    # An ideal converter says nothing about whether a real one meets its targets.
    return document(design, figures, step.seconds, judged=not ideal)
