import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import adcsmith
import adcsmith_cells
from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.blocks.sar_logic.controller import sar_logic
from adcsmith.blocks.sar_logic.features import Features
from adcsmith.logic import mapping
from adcsmith.runtime import cache
from adcsmith.runtime.cache import remembered
from adcsmith_cells.process import load_process


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.SETTING, str(tmp_path / "results"))
    return tmp_path / "results"


def test_work_is_done_once_for_equal_inputs_and_again_for_any_other():
    inputs = [1, 1.0, 1 + 2**-52, "1", b"1", b"2", (1,), {"a": 1, "b": 2}, {"b": 2, "a": 1}]
    inputs += [Features(), Features(serial=True), np.int64(2), {"x", "y"}]
    for reused in (False, True):
        found = [remembered(each, lambda rank=rank: rank) for rank, each in enumerate(inputs)]
        assert found == [(rank, reused) for rank in range(len(inputs))]


@pytest.mark.parametrize("vague", [object(), np.arange(3), Path("file")])
def test_an_input_that_cannot_be_spelled_out_is_no_key(vague):
    with pytest.raises(TypeError):
        remembered(vague, lambda: 1)


def test_a_result_that_is_not_worth_keeping_is_made_again():
    remembered("a", lambda: "crashed", lambda result: result != "crashed")
    assert remembered("a", lambda: 1) == (1, False)


def test_it_can_be_switched_off(monkeypatch, tmp_path):
    monkeypatch.setenv(cache.SETTING, "off")
    monkeypatch.chdir(tmp_path)
    assert [remembered("a", lambda: 1) for _ in range(2)] == [(1, False)] * 2
    assert not list(tmp_path.iterdir())


def test_every_damage_to_an_entry_is_noticed_and_fixed(folder):
    remembered("other", lambda: "wrong")
    (other,) = folder.iterdir()
    remembered("a", lambda: "right")
    (path,) = set(folder.iterdir()) - {other}
    whole = path.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(len(whole))]
    for damaged in (b"", whole[:-1], whole + b"\0", other.read_bytes(), *flipped):
        path.write_bytes(damaged)
        assert remembered("a", lambda: "right") == ("right", False)
        assert path.read_bytes() == whole


def test_a_folder_that_cannot_be_written_costs_only_time(folder):
    folder.write_text("a file is in the way")
    assert remembered("a", lambda: 1) == (1, False)


@pytest.mark.parametrize(("limit", "value"), [("MOST_ENTRIES", 2), ("MOST_BYTES", 100)])
def test_the_least_recently_used_go_and_other_files_stay(folder, monkeypatch, limit, value):
    monkeypatch.setattr(cache, limit, value)
    for name in "ab":
        remembered(name, lambda: 1)
    (folder / "notes.txt").write_text("mine" * 100)
    for path in folder.iterdir():
        os.utime(path, (1, 1))
    remembered("a", lambda: 1)
    remembered("c", lambda: 1)
    assert [remembered(name, lambda: 1)[1] for name in "acb"] == [True, True, False]
    assert (folder / "notes.txt").exists()


def test_writers_and_readers_at_once_all_get_whole_results(monkeypatch):
    monkeypatch.setattr(cache, "MOST_ENTRIES", 2)
    wanted = [[job % 3] * 5000 for job in range(200)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda each: remembered(each[0], lambda: each)[0], wanted)) == wanted


def test_no_change_to_the_installation_is_served_an_old_result(tmp_path):
    copy = tmp_path / "site"
    for package in (adcsmith, adcsmith_cells):
        shutil.copytree(package.__path__[0], copy / package.__name__, ignore=lambda *_: ["__pycache__"])

    def reused(meanwhile=""):
        program = (
            f"from adcsmith.runtime.cache import remembered\n{meanwhile}\nprint(remembered(1, lambda: 2)[1])"
        )
        environment = os.environ | {"PYTHONPATH": str(copy)}
        return (
            subprocess.check_output([sys.executable, "-c", program], env=environment, text=True) == "True\n"
        )

    assert [reused(), reused()] == [False, True]
    for name in ("adcsmith/extract/walks.py", "adcsmith_cells/process/sky130/tables/cells.json"):
        (copy / name).write_text((copy / name).read_text() + "\n")
        assert [reused(), reused()] == [False, True]
    (copy / "klayout-99.0.dist-info").mkdir()
    assert [reused(), reused()] == [False, True]
    # The code that was loaded before an edit must not leave its result under the name of the edited code.
    assert not reused(f"open({str(copy / 'adcsmith/runtime/cache.py')!r}, 'a').write('#')")
    assert [reused(), reused()] == [False, True]


def test_remembered_gates_are_the_fresh_ones_and_are_sized_to_their_own_loads(monkeypatch):
    process, dac, heavy = load_process("sky130"), SCHEMES["monotonic"](6), {"sample": 2e-13}
    light = sar_logic(dac, {}, process)
    with monkeypatch.context() as patch:
        patch.setattr(mapping, "synthesise", None)
        assert repr(sar_logic(dac, {}, process)) == repr(light)
        loaded = sar_logic(dac, heavy, process)
    monkeypatch.setenv(cache.SETTING, "off")
    assert repr(sar_logic(dac, heavy, process)) == repr(loaded) != repr(light)
