"""What a worker does for a point. It shares no folder with us, so a build's files come back as bytes."""

import tempfile
import threading
import zlib
from pathlib import Path
from typing import Any

from adcsmith.spec import AnySpec

# The flow keeps state in its modules, and a user's worker may have many threads.
_one_at_a_time = threading.Lock()


def predict_point(spec: AnySpec) -> dict[str, Any]:
    with _one_at_a_time:
        from adcsmith.flow.choice import choose
        from adcsmith.flow.points import predicted
        from adcsmith.runtime.steps import Steps

        return predicted(choose(spec, Steps(None)).spec)


def build_point(spec: AnySpec) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Its summary and verdict, and its files, compressed."""
    with _one_at_a_time, tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
        from adcsmith.flow.build import build
        from adcsmith.flow.points import summary
        from adcsmith.report.verdict import judge

        report = build(spec, Path(scratch))
        paths = (path.relative_to(scratch) for path in Path(scratch).rglob("*") if path.is_file())
        files = {
            path.as_posix(): zlib.compress((scratch / path).read_bytes(), 1)
            for path in paths
            if not path.parts[0].startswith(".")
        }
    verdict = judge(report)
    outcome = {"exit_status": verdict.status, "verdict": verdict.sentence, "complete": _complete(report)}
    return summary(report) | outcome, files


def _complete(report: dict[str, Any]) -> bool:
    """False if ngspice was missing or failed, so that another try may find more."""
    faults = (fault for corner in report.get("corners", {}).get("each", ()) for fault in corner["faults"])
    simulated = report.get("sources", {}).get("measured", "simulated") == "simulated"
    return simulated and not any(fault.startswith("spice:") for fault in faults)
