"""The store of outside programs' outcomes, and the programs that use it."""

import shutil
from dataclasses import replace

import klayout.db as db
import pytest

import adcsmith
from adcsmith_cells.process import load_process
from evidence.internals import run_deck, run_ngspice, store
from support.programs import needs
from support.reference_tools import magic_drc, netgen_lvs
from support.specs import SPECS

SKY130 = load_process("sky130")
DIVIDER = "V1 a 0 {volts}\nR1 a b 1k\nR2 b 0 1k\n.save v(b)\n.tran 1n 2n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(store.SETTING, str(tmp_path / "store"))
    return tmp_path / "store"


class Counted:
    """The program `name` behind a script that counts its batch runs, and can report another version."""

    def __init__(self, name, folder, monkeypatch, suffix=""):
        self._log, script = folder / f"{name}{suffix}.log", folder / f"{name}{suffix}"
        self._log.touch()
        script.write_text(
            f'#!/bin/sh\nif [ "$1" = -b ]; then echo run >> "{self._log}"; else echo "{suffix}"; fi\n'
            f'exec "{shutil.which(name)}" "$@"\n'
        )
        script.chmod(0o755)
        monkeypatch.setenv(f"ADCSMITH_{name.upper()}", str(script))

    @property
    def runs(self):
        return len(self._log.read_text().split())


def divided(volts):
    return run_ngspice(DIVIDER.format(volts=volts), SKY130)["b"][-1]


@needs("ngspice")
def test_ngspice_runs_again_only_for_another_deck_corner_or_version(folder, tmp_path, monkeypatch):
    ngspice = Counted("ngspice", tmp_path, monkeypatch)
    assert [divided(1), divided(1), ngspice.runs] == pytest.approx([0.5, 0.5, 1])
    assert [divided(3), ngspice.runs] == pytest.approx([1.5, 2])

    fet = f"V1 d 0 1\nX1 d d 0 0 {SKY130.fets['n'].name} w=1 l=0.15\n.save i(v1)\n.tran 1n 2n"
    slow, fast = (run_ngspice(fet, SKY130, corner=corner)["i(v1)"][-1] for corner in ("slow", "fast"))
    assert abs(slow) < abs(fast)

    newer = Counted("ngspice", tmp_path, monkeypatch, suffix="-patched")
    assert [divided(1), newer.runs] == pytest.approx([0.5, 1])


@needs("ngspice")
def test_an_included_file_is_part_of_the_key(folder, tmp_path):
    for volts in (1, 3):
        (tmp_path / "divider.spice").write_text(DIVIDER.format(volts=volts))
        assert run_ngspice(f".include {tmp_path}/divider.spice", SKY130)["b"][-1] == pytest.approx(volts / 2)


@needs("ngspice")
def test_a_failed_run_is_not_kept(folder):
    with pytest.raises(adcsmith.ToolError):
        run_ngspice("X1 a 0 absent\n.tran 1n 2n", SKY130)
    assert not list(folder.glob("*"))


@needs("ngspice")
def test_a_damaged_or_misplaced_entry_is_run_again(folder, tmp_path, monkeypatch):
    ngspice = Counted("ngspice", tmp_path, monkeypatch)
    divided(1)
    (first,) = folder.iterdir()
    divided(3)
    (second,) = set(folder.iterdir()) - {first}
    shutil.copy(second, first)
    second.write_bytes(second.read_bytes()[:200])
    assert [divided(1), divided(3), ngspice.runs] == pytest.approx([0.5, 1.5, 4])


@needs("ngspice")
@pytest.mark.parametrize("setting", ["", "off", "a-file/store"])
def test_without_a_usable_folder_every_run_is_made(setting, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a-file").touch()
    monkeypatch.setenv(store.SETTING, setting)
    ngspice = Counted("ngspice", tmp_path, monkeypatch)
    assert [divided(1), divided(1), ngspice.runs] == pytest.approx([0.5, 0.5, 2])


@needs("ngspice")
def test_the_oldest_entries_go_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setattr(store, "MOST_ENTRIES", 2)
    folder.mkdir()
    (folder / "notes.txt").touch()
    for volts in range(1, 5):
        divided(volts)
    assert len(list(folder.iterdir())) == 3 and (folder / "notes.txt").exists()


@needs("klayout")
def test_a_deck_runs_again_only_for_another_layout_or_switch(folder, tmp_path, monkeypatch):
    klayout, deck = Counted("klayout", tmp_path, monkeypatch), SKY130.decks.signoff["shuttle_drc"]

    def checked(width_nm, deck=deck):
        layout, options = db.Layout(), db.SaveLayoutOptions()
        options.gds2_write_timestamps = False
        wire = db.Box(0, 0, width_nm, 2000)
        layout.create_cell("wire").shapes(layout.layer(*SKY130.layers["met1"])).insert(wire)
        layout.write(str(tmp_path / "wire.gds"), options)
        return run_deck(deck, tmp_path / "wire.gds", "wire", tmp_path / "wire.lyrdb")

    narrow, report = checked(100), (tmp_path / "wire.lyrdb").read_bytes()
    assert (narrow.status, checked(100), klayout.runs) == ("fail", narrow, 1)
    assert (tmp_path / "wire.lyrdb").read_bytes() == report
    assert (checked(200).status, klayout.runs) == ("pass", 2)
    without_metal = replace(deck, switches={**deck.switches, "beol": "false"})
    assert (checked(100, without_metal).status, klayout.runs) == ("pass", 3)


@needs("magic")
@needs("netgen-lvs")
def test_magic_and_netgen_are_recalled_and_still_find_a_changed_schematic(tmp_path, monkeypatch):
    adcsmith.build(SPECS / "comparator.yaml", tmp_path / "build")
    gds, spice = (tmp_path / f"build/comparator.{suffix}" for suffix in ("gds", "spice"))
    monkeypatch.setenv(store.SETTING, str(tmp_path / "store"))

    def verdicts(work):
        """The violations, whether the netlists match, and each entry's inode, which a new run replaces."""
        violations = magic_drc(gds, "comparator", tmp_path / work)
        matches = netgen_lvs(gds, spice, "comparator", tmp_path / work).matches
        return violations, matches, {path.name: path.stat().st_ino for path in (tmp_path / "store").iterdir()}

    first = verdicts("first")
    assert first[:2] == ({}, True) and len(first[2]) == 3
    assert verdicts("second") == first

    lines = spice.read_text().splitlines()
    lines.remove(next(line for line in lines if line.startswith("X") and "fet" in line))
    spice.write_text("\n".join(lines) + "\n")
    _, matches, entries = verdicts("third")
    assert not matches and len(entries) == 4
