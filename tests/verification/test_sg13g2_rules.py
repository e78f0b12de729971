"""Our SG13G2 table and IHP's decks, on one sheet that holds every case and its legal twin."""

from collections import defaultdict
from dataclasses import replace

import klayout.db as db
import pytest

from adcsmith.core.checks import Check
from adcsmith.runtime.programs import has_program
from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.connectivity import trace
from adcsmith.verification.drc import run_drc
from adcsmith.verification.shuttle import run_deck
from adcsmith_cells.process import load_process
from support.drawing import TOP, box, moved, traced, write
from support.sg13g2_cases import antenna_cases, cases

PROCESS = load_process("sg13g2")
DECKS = PROCESS.decks.signoff
RULES = (cases(0), cases(PROCESS.grid))
ANTENNAS = (list(antenna_cases(over=False)), list(antenna_cases(over=True)))
PITCH_UM, COLUMNS = 200, 20
# The fetched decks lack the first two, and never find the third. They see a small diode only on a gate's net.
ONLY_OURS = ("Angle.", "OffGrid.Vmim", "CntB.g1", "Ant.g")

needs_klayout = pytest.mark.skipif(not has_program("klayout", PROCESS), reason="no recent klayout program")


def sheet(twins, folder):
    """Case n is in slot 2n when legal, and in the next when damaged."""
    drawings = [shapes for pair in zip(*twins, strict=True) for _, shapes in pair]
    places = (divmod(slot, COLUMNS) for slot in range(len(drawings)))
    shapes = [
        shape
        for drawing, (row, column) in zip(drawings, places, strict=True)
        for shape in moved(drawing, column * PITCH_UM * 1000, row * PITCH_UM * 1000)
    ]
    return write(shapes, folder, PROCESS)


def by_slot(*checks):
    found = defaultdict(set)
    for finding in (finding for check in checks for finding in check.findings):
        x, y = (round(value / PITCH_UM) for value in finding.at_um)
        found[y * COLUMNS + x].add((finding.rule, finding.message))
    return found


def misjudged(twins, found, skipped=()):
    def breaks(slot, rule):
        return any(name == rule for name, _ in found[slot])

    return [
        (number, rule, "legal" if breaks(2 * number, rule) else "damaged")
        for number, (rule, _) in enumerate(twins[0])
        if not rule.startswith(skipped) and (breaks(2 * number, rule) or not breaks(2 * number + 1, rule))
    ]


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheet")
    return by_slot(run_drc(trace(sheet(RULES, folder), PROCESS), folder / "drc.lyrdb"))


def test_each_rule_passes_at_its_limit_and_fails_beyond(ours):
    assert misjudged(RULES, ours) == []


def test_every_rule_of_the_table_has_a_case_that_breaks_it(ours):
    broken = {
        each for number, (rule, _) in enumerate(RULES[1]) for each in ours[2 * number + 1] if each[0] == rule
    }
    assert sorted(rule for rule, _ in broken) == sorted(rule.name for rule in PROCESS.rules)


@needs_klayout
def test_the_foundrys_decks_judge_each_case_alike(tmp_path):
    gds = sheet(RULES, tmp_path)
    found = by_slot(*(run_deck(DECKS[name], gds, TOP, tmp_path / "r.lyrdb") for name in DECKS))
    assert misjudged(RULES, found, ONLY_OURS) == []


def test_two_wide_lines_need_the_wide_space_although_the_deck_misses_that(tmp_path):
    lines = box("Metal2", -1000, 0, 0, 3000) + box("Metal2", 235, 0, 1235, 3000)
    assert [f.rule for f in run_drc(traced(lines, tmp_path, PROCESS), tmp_path / "r.lyrdb").findings] == [
        "M2.e"
    ]


def test_each_antenna_rule_passes_under_its_limit_and_fails_over_it(tmp_path):
    found = by_slot(run_antenna(trace(sheet(ANTENNAS, tmp_path), PROCESS), tmp_path / "a.lyrdb"))
    assert misjudged(ANTENNAS, found) == []
    assert not any(found[slot] for slot in range(0, 2 * len(ANTENNAS[0]), 2))


@needs_klayout
def test_the_antenna_deck_judges_each_case_alike(tmp_path):
    found = by_slot(run_deck(DECKS["shuttle_antenna"], sheet(ANTENNAS, tmp_path), TOP, tmp_path / "a.lyrdb"))
    assert misjudged(ANTENNAS, found) == []
    assert not any(found[slot] for slot in range(0, 2 * len(ANTENNAS[0]), 2))


@needs_klayout
def test_a_deck_that_crashes_or_skips_its_last_rule_is_not_run(tmp_path):
    gds, deck = write(box("Metal1", 0, 0, 1000, 1000), tmp_path, PROCESS), DECKS["shuttle_drc"]
    crashing = replace(deck, files=dict.fromkeys(deck.files, deck.file))
    cut_short = replace(deck, switches={**deck.switches, "no_forbidden": "true"})
    for broken, reason in ((crashing, "failed with status"), (cut_short, "before its last rule")):
        check = run_deck(broken, gds, TOP, tmp_path / "r.lyrdb")
        assert (check.status, reason in check.reason) == ("not run", True)
        assert not (tmp_path / "r.lyrdb").exists()


@pytest.mark.parametrize("layer", ["44/0", "32/0", "26/0", "7/21", "46/21", "8/24", "9/0"])
def test_a_layer_without_rules_is_never_a_pass(layer, tmp_path):
    """Thick oxide, the buried layer, a bipolar's marker, implant and well blocks, slits, a pad's opening."""
    layout = traced(box("Metal1", 0, 0, 1000, 1000) + box(layer, 0, 0, 5000, 5000), tmp_path, PROCESS)
    assert run_drc(layout, tmp_path / "drc.lyrdb").status == "not run"
    assert [finding.rule for finding in layout.findings] == ["unrecognised"]


def test_all_standard_cells_pass_when_abutted_in_rows(tmp_path):
    library, layout = PROCESS.cells, db.Layout()
    layout.read(str(library.file("inv_1", ".gds")))
    cells, top, x = list(layout.each_cell()), layout.create_cell(TOP), 0
    for number, cell in enumerate(cells):
        row, x = number // 14, x if number % 14 else 0
        top.insert(db.CellInstArray(cell, db.Trans(0, bool(row % 2), x, (row + row % 2) * library.height)))
        x += cell.bbox(layout.layer(*PROCESS.layers[PROCESS.boundary])).right
    layout.write(str(tmp_path / "rows.gds"))
    rows = trace(tmp_path / "rows.gds", PROCESS)
    assert len(cells) == 84
    assert run_drc(rows, tmp_path / "drc.lyrdb") == Check("pass")
    assert {finding.rule for finding in rows.findings} <= {"tap"}  # nothing joins the rails
