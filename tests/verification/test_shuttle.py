import shutil

import klayout.db as db
import pytest

from adcsmith.core.checks import Check
from adcsmith.verification.shuttle import run_deck, run_shuttle_drc
from support.drawing import PROCESS, TOP, box, fill, moved, write
from support.small_circuits import flat, inverter, mim, mom_row

needs_klayout = pytest.mark.skipif(not shutil.which("klayout"), reason="the klayout program is not on PATH")


@needs_klayout
def test_a_clean_layout_with_mom_markers_passes(tmp_path):
    shapes = flat(inverter()) + moved(flat(mom_row()), 0, 10_000) + moved(flat(mim()), 0, 20_000)
    assert run_shuttle_drc(write(shapes, tmp_path), TOP, PROCESS, tmp_path / "r.lyrdb") == Check("pass")


@needs_klayout
def test_every_rule_group_is_on_and_places_are_in_the_top_cell(tmp_path):
    layout = db.Layout()
    faults = box("poly", 0, 0, 100, 1000) + box("met2", 0, 0, 100, 1000) + box("met1", 0, 0, 501, 500)
    child = fill(layout.create_cell("child"), faults)
    top = layout.create_cell(TOP)
    for x in (50_000, 70_000):
        top.insert(db.CellInstArray(child, db.Trans(x, 20_000)))
    layout.write(str(tmp_path / "bad.gds"))
    check = run_shuttle_drc(tmp_path / "bad.gds", TOP, PROCESS, tmp_path / "r.lyrdb")
    assert {finding.rule for finding in check.findings} == {"MR_poly.WID.2", "MR_met2.WID.1", "m1_OFFGRID"}
    assert check.findings[0].at_um in {(50.05, 20.5), (70.05, 20.5)}


@needs_klayout
def test_a_cell_that_is_not_there_is_not_run(tmp_path):
    check = run_shuttle_drc(write(flat(mim()), tmp_path), "absent", PROCESS, tmp_path / "r.lyrdb")
    assert check.status == "not run"


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        (None, "not on the PATH"),
        ("exit 7", "status 7"),
        ("echo 'ERROR: no such layer' >&2", "no such layer"),
        ("exit 0", "no readable report"),
        ("echo '<report-database></report-database>' > {report}", "names no rule"),
        (f"exec {shutil.which('sleep')} 60", "did not finish"),
    ],
)
def test_a_deck_that_does_not_finish_is_not_run(program, reason, tmp_path, monkeypatch):
    PROCESS.decks.shuttle_deck()
    report = tmp_path / "r.lyrdb"
    report.write_text("left by an earlier run")
    if program:
        (tmp_path / "klayout").write_text(f"#!/bin/sh\n{program.format(report=report)}\n")
        (tmp_path / "klayout").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    limit = 0.3 if "sleep" in str(program) else 60
    check = run_shuttle_drc(write(flat(mim()), tmp_path), TOP, PROCESS, report, limit)
    assert check.status == "not run"
    assert reason in check.reason


BOUNDARY = box("prBoundary", 0, 0, 10_000, 10_000)


@needs_klayout
@pytest.mark.parametrize(
    ("deck", "fault"),
    [
        ("pin_label", box("met2.pin", 5000, 5000, 6000, 6000)),
        ("zero_area", box("met2", 5000, 5000, 5000, 6000)),
        ("density", box("met2", 0, 0, 10_000, 6100)),
    ],
)
def test_each_small_deck_passes_a_wire_and_finds_its_fault(deck, fault, tmp_path):
    def run(shapes):
        gds = write(BOUNDARY + box("met2", 0, 0, 1000, 1000) + shapes, tmp_path)
        return run_deck(PROCESS.decks.signoff[deck], gds, TOP, tmp_path / "r.lyrdb")

    assert run([]) == Check("pass")
    assert str(tmp_path) not in (tmp_path / "r.lyrdb").read_text()
    assert run(fault).status == "fail"


def test_a_small_deck_that_stops_early_is_not_run(tmp_path, monkeypatch):
    deck = PROCESS.decks.signoff["density"]
    PROCESS.decks.shuttle_deck()
    (tmp_path / "klayout").write_text("#!/bin/sh\necho '<report-database></report-database>' > r.lyrdb\n")
    (tmp_path / "klayout").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert run_deck(deck, write(BOUNDARY, tmp_path), TOP, tmp_path / "r.lyrdb").status == "not run"
