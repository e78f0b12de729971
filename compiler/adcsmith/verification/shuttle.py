"""Sign-off DRC: the shuttle's own deck, through the `klayout` program."""

import shutil
import subprocess
from pathlib import Path

import klayout.db as db
import klayout.rdb as rdb

from adcsmith.checks import Check, Finding
from adcsmith_cells.errors import KitError
from adcsmith_cells.process import Process

TIME_LIMIT_S = 1800.0


def run_shuttle_drc(
    gds: Path, top: str, process: Process, report: Path, time_limit_s: float = TIME_LIMIT_S
) -> Check:
    """Writes `report` (.lyrdb). Whatever keeps the deck from finishing gives `not run`, with the reason."""
    report.unlink(missing_ok=True)
    report.parent.mkdir(parents=True, exist_ok=True)
    if failure := _run_deck(gds.resolve(), top, process, report.resolve(), time_limit_s):
        # A deck that stops half-way still writes a report, which would look clean.
        report.unlink(missing_ok=True)
        return Check("not run", failure)
    database = rdb.ReportDatabase("")
    try:
        database.load(str(report))
    except RuntimeError as error:
        return Check("not run", f"the deck left no readable report ({error})")
    if not any(True for _ in database.each_category()):
        return Check("not run", "the deck's report names no rule, so none was checked")
    findings = [_finding(database, item) for item in database.each_item()]
    return Check.of(sorted(findings, key=lambda finding: (finding.rule, finding.at_um or (0, 0))))


def _run_deck(gds: Path, top: str, process: Process, report: Path, time_limit_s: float) -> str | None:
    """Why the deck did not finish, if it did not."""
    if not (klayout := shutil.which("klayout")):
        return "the klayout program is not on PATH; install it (Debian: apt-get install klayout)"
    decks = process.data("decks")
    try:
        command = [klayout, "-b", "-r", str(decks.shuttle_deck())]
        for name, value in decks.shuttle_variables(gds, top, report).items():
            command += ["-rd", f"{name}={value}"]
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, errors="replace", timeout=time_limit_s
        )
    except KitError as error:
        return f"the deck is not available: {error}"
    except subprocess.TimeoutExpired:
        return f"klayout did not finish in {time_limit_s:g} s"
    except OSError as error:
        return f"klayout could not be started: {error}"
    errors = [line for line in (done.stderr + done.stdout).splitlines() if line.startswith("ERROR")]
    if done.returncode or errors:
        return ": ".join([f"klayout failed with status {done.returncode}", *errors[:1]])
    return None


def _finding(database: rdb.ReportDatabase, item: rdb.RdbItem) -> Finding:
    category = database.category_by_id(item.category_id())
    centre = next(filter(None, map(_centre, item.each_value())), None)
    cell = database.cell_by_id(item.cell_id())
    # The deck works hierarchically: it places a marker in a cell, and says where that cell is.
    while centre and (reference := next(cell.each_reference(), None)):
        centre = reference.trans * centre
        cell = database.cell_by_id(reference.parent_cell_id)
    message = category.description.removeprefix(category.name()).lstrip(" :")
    return Finding(category.name(), message, (round(centre.x, 3), round(centre.y, 3)) if centre else None)


def _centre(value: rdb.RdbItemValue) -> db.DPoint | None:
    for shape in ("polygon", "edge_pair", "edge", "box", "path"):
        if getattr(value, f"is_{shape}")():
            centre: db.DPoint = getattr(value, shape)().bbox().center()
            return centre
    return None
