"""Sign-off DRC: the shuttle's own decks, through the `klayout` program."""

import json
from pathlib import Path

import klayout.db as db
import klayout.rdb as rdb

from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.runtime.evidence import Inputs, entry_for
from adcsmith.runtime.programs import find_program
from adcsmith.verification.programs import run_program
from adcsmith.verification.saving import save_whole
from adcsmith_cells.errors import KitError
from adcsmith_cells.process import Process, load_process
from adcsmith_cells.process.deck import Deck

TIME_LIMIT_S = 1800.0


def run_shuttle_drc(
    gds: Path, top: str, process: Process, report: Path, time_limit_s: float = TIME_LIMIT_S
) -> Check:
    return run_deck(process.decks.signoff["shuttle_drc"], gds, top, report, time_limit_s)


def run_deck(deck: Deck, gds: Path, top: str, report: Path, time_limit_s: float = TIME_LIMIT_S) -> Check:
    """Writes `report` (.lyrdb). Whatever keeps the deck from finishing gives `not run`, with the reason."""
    report.unlink(missing_ok=True)
    report.parent.mkdir(parents=True, exist_ok=True)
    try:
        klayout = find_program("klayout", load_process(deck.process))
        entry = entry_for([klayout, "-v"], lambda: deck_inputs(deck, gds, top))
        if kept := entry.recall():
            report.write_bytes(kept.files["report"])
        counted = kept.printed if kept else _run(klayout, deck, gds, top, report, time_limit_s)
    except (ToolError, KitError) as failure:
        # A deck that stops half-way still writes a report, which would look clean.
        report.unlink(missing_ok=True)
        return Check("not run", str(failure))
    database = rdb.ReportDatabase("")
    try:
        database.load(str(report))
    except RuntimeError as error:
        return Check("not run", f"the deck left no readable report ({error})")
    if not deck.last_words and not any(True for _ in database.each_category()):
        return Check("not run", "the deck's report names no rule, so none was checked")
    if deck.last_rule and deck.last_rule not in {category.name() for category in database.each_category()}:
        report.unlink()
        return Check("not run", f"the deck stopped before its last rule, {deck.last_rule}")
    # The report travels with the design, and should not name the folders of whoever made it.
    database.generator, database.original_file = Path(deck.file).name, gds.name
    database.description = database.description.replace(str(gds.resolve()), gds.name)
    save_whole(database.save, report)
    if not kept:
        entry.keep(counted, {"report": report})
    findings = [_finding(database, item) for item in database.each_item()]
    if counted and not findings:
        findings = [Finding("count", counted)]
    return Check.of(sorted(findings, key=lambda finding: (finding.rule, finding.at_um or (0, 0))))


def deck_inputs(deck: Deck, gds: Path, top: str) -> Inputs:
    """What KLayout reads for that check. The archive's folder is named by the hash of all its files."""
    variables = {"input": gds.name, deck.top: top, **deck.switches, **deck.files}
    return {
        "layout": gds,
        "deck": deck.archive.path(deck.file),
        "archive": deck.archive.folder.name,
        "prelude": deck.prelude or "",
        "variables": json.dumps(variables, sort_keys=True),
    }


def _run(klayout: str, deck: Deck, gds: Path, top: str, report: Path, time_limit_s: float) -> str:
    """The deck's last words, if its exit status says that it found something."""
    gds, report = gds.resolve(), report.resolve()
    command = [klayout, "-b", "-r", str(deck.archive.path(deck.file))]
    command += ["-rm", str(deck.prelude)] if deck.prelude else []
    files = {name: deck.archive.path(member) for name, member in deck.files.items()}
    for name, value in {"input": gds, deck.top: top, "report": report, **deck.switches, **files}.items():
        command += ["-rd", f"{name}={value}"]
    status, printed = run_program(command, report.parent, time_limit_s)
    lines = printed.splitlines()
    errors = [line for line in lines if line.startswith("ERROR")]
    ending = [line.strip() for line in lines if deck.last_words in line]
    # A deck that counts keeps status 1 for a crash.
    if errors or (status and not (deck.counts and status > 1)) or (deck.last_words and not ending):
        raise ToolError(": ".join([f"klayout failed with status {status}", *errors[:1]]))
    return ending[-1] if status else ""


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
