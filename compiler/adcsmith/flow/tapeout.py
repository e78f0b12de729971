"""From a spec to the folder that a shuttle takes."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

import klayout.db as db

from adcsmith.flow.build import best_round
from adcsmith.flow.choice import best_built
from adcsmith.flow.rounds import Round
from adcsmith.flow.signoff import sign_off
from adcsmith.flow.tile.design import Tile
from adcsmith.flow.views import close_folder, write_views
from adcsmith.report import submission
from adcsmith.runtime.output import staged_output, write_text
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec import AnySpec

REJECTED = "rejected"


class _Rejected(Exception):
    """Leaves the staging folder without publishing it, so that an earlier submission stays whole."""


def tapeout(
    spec: AnySpec, shuttle: str, output: Path, force: bool, progress: Progress | None
) -> dict[str, Any]:
    step = Steps(progress)
    spec = spec.model_copy(update={"corners": spec.corners.model_copy(update={"required": True})})
    with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:

        def attempt(chosen: AnySpec) -> Round:
            with step("fit"):
                design = Tile(chosen, shuttle)
            return best_round(design, Path(tempfile.mkdtemp(dir=scratch)), step)

        try:
            with staged_output(output) as folder:
                best = best_built(spec, step, attempt)
                _finish(best, force, step)
                if not best.report["tapeout"]["submission"]:
                    raise _Rejected
                _write_submission(best, folder)
        except _Rejected:
            with staged_output(output / REJECTED) as folder:
                _write_evidence(best, folder)
            return best.report
    if (output / REJECTED).is_dir():
        with staged_output(output / REJECTED):
            pass  # takes away what an earlier run left there
    return best.report


def _finish(best: Round, force: bool, step: Steps) -> None:
    report = best.report
    assert isinstance(best.design, Tile)
    sign_off(best, step)
    unmet = [
        name
        for name, check in report["checks"].items()
        if check["status"] != "pass" and not check.get("optional")
    ]
    report["tapeout"] = best.design.section() | {"submission": force or not unmet}
    if unmet:
        outcome = "The submission was forced past" if force else "No submission was written, because of"
        report["notes"].append(f"{outcome} these checks: {', '.join(unmet)}.")
    with step("datasheet"):
        write_views(best)


def _write_submission(best: Round, folder: Path) -> None:
    report, name = best.report, best.design.circuit.name
    shutil.copytree(best.folder, folder, dirs_exist_ok=True)
    for kind in ("gds", "lef"):
        (folder / kind).mkdir()
        (folder / f"{name}.{kind}").rename(folder / kind / f"{name}.{kind}")
    # The shuttle's precheck looks for the stub beside the GDS.
    for path in (f"src/{submission.SOURCE}", f"gds/{name}.v"):
        write_text(folder / path, submission.verilog_stub(report))
    write_text(folder / "info.yaml", submission.info_yaml(report))
    write_text(folder / "docs/info.md", submission.info_page(report))
    submission.write_picture(folder / "layout.png", folder / "docs" / submission.PICTURE)
    close_folder(folder, report)


def _write_evidence(best: Round, folder: Path) -> None:
    """Enough to see what failed, and nothing that could be submitted by mistake."""
    shutil.copytree(best.folder, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.gds", "*.lef"))
    layout = db.Layout()
    layout.read(str(best.folder / f"{best.design.circuit.name}.gds"))
    options = db.SaveLayoutOptions()
    options.format = "OASIS"
    (folder / "layout.oas").write_bytes(layout.write_bytes(options))
    close_folder(folder, best.report)
