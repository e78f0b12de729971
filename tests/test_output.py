from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from adcsmith.core.errors import AdcsmithError, InputError
from adcsmith.runtime.output import staged_output

OLD = {"report.json": "old", "a.gds": "old", "checks/drc.lyrdb": "old"}
NEW = {"report.json": "new", "b.gds": "new"}


def build(target, files, listing="files"):
    with staged_output(target, listing) as folder:
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".adcsmith" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_stale_files_go_and_the_users_stay(tmp_path):
    build(tmp_path, OLD)
    (tmp_path / "notes.txt").write_text("mine")
    build(tmp_path, NEW)
    assert contents(tmp_path) == NEW | {"notes.txt": "mine"}
    assert not (tmp_path / "checks").exists()


def test_a_file_that_the_user_wrote_or_edited_is_never_lost(tmp_path, capsys):
    build(tmp_path, OLD)
    (tmp_path / "a.gds").write_text("edited")
    (tmp_path / "b.gds").write_text("mine")
    build(tmp_path, NEW)
    assert contents(tmp_path) == NEW | {"a.gds": "edited", "b.gds.kept1": "mine"}
    assert "kept as b.gds.kept1" in capsys.readouterr().err


def test_another_command_s_results_stay(tmp_path):
    build(tmp_path, {"codes.csv": "simulated"}, "simulation")
    build(tmp_path, NEW)
    assert contents(tmp_path) == NEW | {"codes.csv": "simulated"}


def test_an_interrupted_build_changes_nothing(tmp_path):
    build(tmp_path / "built", OLD)
    for target in ("built", "new/folder"):
        with pytest.raises(KeyboardInterrupt), staged_output(tmp_path / target) as folder:
            (folder / "report.json").write_text("new")
            raise KeyboardInterrupt
        assert not folder.exists()
    assert contents(tmp_path / "built") == OLD
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("move", range(len(OLD) + len(NEW) + 1))
@pytest.mark.parametrize(
    ("fault", "seen"), [(OSError, AdcsmithError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_a_fault_at_any_move_is_undone(tmp_path, monkeypatch, move, fault, seen):
    build(tmp_path, OLD)
    calls, replace = iter(range(100)), Path.replace

    def faulty(source, destination):
        if next(calls) == move:
            raise fault
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", faulty)
    with pytest.raises(seen):
        build(tmp_path, NEW)
    assert contents(tmp_path) == OLD
    build(tmp_path, NEW)
    assert contents(tmp_path) == NEW


def test_builds_at_once_leave_one_of_them_whole(tmp_path):
    builds = [{"report.json": str(n), **{f"{n}_{i}": "x" for i in range(20)}} for n in range(6)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda files: build(tmp_path, files), builds))
    assert contents(tmp_path) in builds


@pytest.mark.parametrize("target", ["file", "file/below"])
def test_an_unusable_target_is_refused_before_the_work(tmp_path, target):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="is not a folder"), staged_output(tmp_path / target):
        pytest.fail("the work began")
