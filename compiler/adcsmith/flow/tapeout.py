"""From a spec to the folder that a shuttle takes."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import klayout.db as db

from adcsmith.flow.build import best_round
from adcsmith.flow.choice import best_built
from adcsmith.flow.rounds import Round
from adcsmith.flow.signoff import sign_off
from adcsmith.flow.tile.design import Tile, tile_of
from adcsmith.flow.views import close_folder, write_views
from adcsmith.report import submission
from adcsmith.report.document import document
from adcsmith.runtime.output import staged_output, write_text
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec import Document

REJECTED = "rejected"


class _Rejected(Exception):
    """Leaves the staging folder without publishing it, so that an earlier submission stays whole."""


def tapeout(
    spec: Document, shuttle: str, output: Path, force: bool, progress: Progress | None
) -> dict[str, Any]:
    step = Steps(progress)
    spec = spec.model_copy(update={"corners": spec.corners.model_copy(update={"required": True})})
    with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:

        def attempt(chosen: Document) -> Round:
            with step("fit"):
                design = tile_of(chosen, shuttle)
            return best_round(design, Path(tempfile.mkdtemp(dir=scratch)), step)

        try:
            with staged_output(output) as folder:
                best, submitted = _judged(sign_off(best_built(spec, step, attempt), step), force)
                report = document(best, step.seconds)
                with step("datasheet"):
                    write_views(best, report)
                if not submitted:
                    raise _Rejected
                _write_submission(best, report, folder)
        except _Rejected:
            with staged_output(output / REJECTED) as folder:
                _write_evidence(best, report, folder)
            return report
    if (output / REJECTED).is_dir():
        with staged_output(output / REJECTED):
            pass  # takes away what an earlier run left there
    return report


def _judged(best: Round, force: bool) -> tuple[Round, bool]:
    """The round with the report's `tapeout` section, and whether a submission is to be written."""
    checks = {name: replace(check, advisory=False) for name, check in best.checks.items()}
    best = replace(best, checks=checks)
    assert isinstance(best.design, Tile)
    unmet = [name for name, check in best.checks.items() if check.status != "pass" and not check.optional]
    submitted = force or not unmet
    outcome = "The submission was forced past" if force else "No submission was written, because of"
    notes = [f"{outcome} these checks: {', '.join(unmet)}."] if unmet else []
    return best.adding(*notes, tapeout=best.design.section() | {"submission": submitted}), submitted


def _write_submission(best: Round, report: dict[str, Any], folder: Path) -> None:
    design, name = best.design, best.design.circuit.name
    shutil.copytree(best.folder, folder, dirs_exist_ok=True)
    for kind in ("gds", "lef"):
        (folder / kind).mkdir()
        (folder / f"{name}.{kind}").rename(folder / kind / f"{name}.{kind}")
    # The shuttle's precheck looks for the stub beside the GDS.
    for path in (f"src/{submission.SOURCE}", f"gds/{name}.v"):
        write_text(folder / path, submission.verilog_stub(design))
    write_text(folder / "info.yaml", submission.info_yaml(design, report))
    write_text(folder / "docs/info.md", submission.info_page(design, report))
    submission.write_picture(folder / "layout.png", folder / "docs" / submission.PICTURE)
    close_folder(folder, report)


def _write_evidence(best: Round, report: dict[str, Any], folder: Path) -> None:
    """Write the files that show what failed, and none that could be submitted by mistake."""
    shutil.copytree(best.folder, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.gds", "*.lef"))
    layout = db.Layout()
    layout.read(str(best.folder / f"{best.design.circuit.name}.gds"))
    options = db.SaveLayoutOptions()
    options.format = "OASIS"
    (folder / "layout.oas").write_bytes(layout.write_bytes(options))
    close_folder(folder, report)
