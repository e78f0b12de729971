"""The real pip, fetching a small wheel from a local folder."""

import errno
import hashlib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from adcsmith_cells.errors import KitError
from adcsmith_cells.process import kit


@pytest.fixture
def archive(tmp_path, monkeypatch):
    wheel = tmp_path / "tinypdk-1.0-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as files:
        files.writestr("data/deck.txt", "width 140")
        files.writestr("data/cells.txt", "inv")
        files.writestr("unwanted.py", "")
        files.writestr(
            "tinypdk-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: tinypdk\nVersion: 1.0\n"
        )
        files.writestr("tinypdk-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
    monkeypatch.setenv("ADCSMITH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    return kit.Archive("tinypdk", "1.0", hashlib.sha256(wheel.read_bytes()).hexdigest(), ("data/*",))


def test_callers_at_once_fetch_once(archive, capsys):
    with ThreadPoolExecutor(3) as pool:
        texts = list(pool.map(lambda _: archive.path("data/deck.txt").read_text(), range(3)))
    assert texts == ["width 140"] * 3
    assert capsys.readouterr().err.count("Fetching") == 1
    assert not archive.path("unwanted.py").exists()


def test_words_are_fixed_at_unpacking_and_the_copy_counts_as_whole(archive):
    fixed = replace(archive, fixes=(("width", "space"),))
    assert fixed.path("data/deck.txt").read_text() == "space 140"
    assert fixed.state() == "cached"
    assert archive.path("data/deck.txt").read_text() == "width 140"


def test_a_damaged_cache_is_fetched_again(archive):
    archive.path("data/cells.txt").unlink()
    assert archive.path("data/cells.txt").read_text() == "inv"
    archive.path("data/deck.txt").write_text("width 100")
    assert archive.state() == "damaged"
    kit._verified.discard(archive.folder)  # as in a new process
    assert archive.path("data/deck.txt").read_text() == "width 140"


def test_a_wheel_with_another_hash_is_not_used(archive):
    wrong = replace(archive, sha256="0" * 64)
    with pytest.raises(KitError, match=f"SHA-256 {archive.sha256}"):
        wrong.fetch()
    assert wrong.state() == "absent"


def test_a_wheel_out_of_reach_says_how_to_work_offline(archive):
    with pytest.raises(KitError, match=r"could not download .*tinypdk 2\.0.*PIP_FIND_LINKS"):
        replace(archive, version="2.0").fetch()


def test_a_download_has_a_time_limit(archive, monkeypatch):
    monkeypatch.setattr(kit, "DOWNLOAD_LIMIT_S", 0.001)
    with pytest.raises(KitError, match="took over"):
        archive.fetch()


def test_a_full_disk_leaves_nothing_behind(archive, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(zipfile.ZipFile, "extractall", full)
    with pytest.raises(KitError, match="Free some space, or set ADCSMITH_CACHE"):
        archive.fetch()
    assert not [path for path in kit.cache_folder().iterdir() if path.is_dir()]
