"""A whole build: size, lay out, check, extract, predict, correct, write."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from adcsmith.core.block import Correction
from adcsmith.core.errors import InputError
from adcsmith.design.base import Design, design_of
from adcsmith.design.outcome import Outcome
from adcsmith.flow.choice import best_built
from adcsmith.flow.examine import draw, examine
from adcsmith.flow.reuse import Reuse
from adcsmith.flow.rounds import Round
from adcsmith.flow.signoff import sign_off
from adcsmith.flow.views import close_folder, write_macro_views, write_views
from adcsmith.report.document import document
from adcsmith.runtime.output import staged_output
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec import Document

MOST_ROUNDS = 6


def build(
    spec: Document, output: Path, *, signoff: bool = False, progress: Progress | None = None
) -> tuple[Outcome, dict[str, Any]]:
    """Build a spec, and return the chosen round and its report."""
    step = Steps(progress)
    with staged_output(output) as folder, tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:

        def attempt(chosen: Document) -> Round:
            with step("size"):
                design = design_of(chosen)
            return best_round(design, Path(tempfile.mkdtemp(dir=scratch)), step)

        best = best_built(spec, step, attempt)
        if signoff:
            best = sign_off(best, step)
        report = document(best, step.seconds)
        with step("datasheet"):
            write_views(best, report)
            write_macro_views(best, report)
        shutil.copytree(best.folder, folder, dirs_exist_ok=True)
        close_folder(folder, report)
    return best, report


def best_round(design: Design[Any], scratch: Path, step: Steps) -> Round:
    rounds = _rounds(design, scratch, step)
    best = min(rounds, key=Round.shortfall)
    return replace(best, rounds=rounds, chosen=rounds.index(best))


def _rounds(design: Design[Any], scratch: Path, step: Steps) -> list[Round]:
    change = "as first sized"
    rounds: list[Round] = []
    while True:
        folder = scratch / str(len(rounds))
        folder.mkdir()
        reuse = Reuse(design.process)
        with step("layout"):
            draw(design, folder, reuse)
        rounds.append(examine(design, folder, step, change, reuse))
        if len(rounds) == MOST_ROUNDS or (following := _next_correction(rounds)) is None:
            return rounds
        design, change = following.proposal, following.change
        step.announce(f"round {len(rounds) + 1}: {change}")


def _next_correction(rounds: list[Round]) -> Correction[Design[Any]] | None:
    """The first correction that can be sized, and that gives a circuit not yet tried."""
    for correction in rounds[-1].corrections():
        try:
            circuit = correction.proposal.circuit
        except InputError:
            continue
        if all(circuit != each.design.circuit for each in rounds):
            return correction
    return None
