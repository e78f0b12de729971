"""The commands, as functions. Each checks its spec before it loads the heavy libraries."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from adcsmith.installation import doctor
from adcsmith.spec import Spec, SpecSource, load_spec, located

__all__ = ["build", "doctor", "output_folder", "predict"]

Progress = Callable[[str], None]


def output_folder(spec: Spec, output: str | os.PathLike[str] | None) -> Path:
    return Path("outputs", spec.name) if output is None else Path(output)


def build(
    spec: SpecSource,
    output: str | os.PathLike[str] | None = None,
    *,
    signoff: bool = False,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Size, lay out, check, extract and predict; write the files to `output` and return the report.

    A failed check or a missed target is no exception: see the report's `passed`.
    """
    spec = load_spec(spec)
    from adcsmith.flow.build import build as run

    with located(spec):
        return run(spec, output_folder(spec, output), signoff=signoff, progress=progress)


def predict(spec: SpecSource, *, ideal: bool = False, progress: Progress | None = None) -> dict[str, Any]:
    """The part of the report that needs no layout. Nothing is written."""
    spec = load_spec(spec)
    from adcsmith.flow.predict import predict as run

    with located(spec):
        return run(spec, ideal=ideal, progress=progress)
