"""A worker's tasks for a point. It shares no folder with the client, so a build's files return as bytes."""

import tempfile
import threading
import zlib
from pathlib import Path
from typing import Any

from adcsmith.spec import Document

# The flow keeps state in its modules, and a user's worker may have many threads.
_one_at_a_time = threading.Lock()


def predict_point(spec: Document) -> dict[str, Any]:
    with _one_at_a_time:
        from adcsmith.flow.choice import choose
        from adcsmith.flow.points import predicted
        from adcsmith.runtime.steps import Steps

        return predicted(choose(spec, Steps(None)).spec).record()


def build_point(spec: Document) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Build a point, and return its summary and verdict, and its compressed files."""
    with _one_at_a_time, tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
        from adcsmith.flow.build import build
        from adcsmith.flow.points import Summary
        from adcsmith.report.verdict import judge

        outcome, _ = build(spec, Path(scratch))
        paths = (path.relative_to(scratch) for path in Path(scratch).rglob("*") if path.is_file())
        files = {
            path.as_posix(): zlib.compress((scratch / path).read_bytes(), 1)
            for path in paths
            if not path.parts[0].startswith(".")
        }
    verdict = judge(outcome)
    judged = {
        "exit_status": verdict.status,
        "verdict": verdict.sentence,
        "complete": not outcome.assessment.incomplete,
    }
    return Summary.of(outcome).record() | judged, files
