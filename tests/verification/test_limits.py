"""Layouts and netlists that would hang or crash the checks."""

import klayout.db as db
import pytest

import adcsmith
from adcsmith.verification import limits, spice_text
from adcsmith.verification.markers import Marker, report_markers


def nested(path, levels, across=1, side_nm=500):
    """Each level holds a square array of the one below."""
    layout = db.Layout()
    cell = layout.create_cell("c0")
    cell.shapes(layout.layer(68, 20)).insert(db.Box(0, 0, side_nm, 500))
    for level in range(1, levels):
        array = db.CellInstArray(
            cell.cell_index(), db.Trans(), db.Vector(5, 0), db.Vector(0, 5), across, across
        )
        cell = layout.create_cell(f"c{level}")
        cell.insert(array)
    layout.write(str(path))
    return path


def refusal(path, **options):
    with pytest.raises(adcsmith.InputError) as error:
        adcsmith.verify(path, "sky130", path.with_name("out"), **options)
    assert not path.with_name("out").exists()
    return str(error.value)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ((101,), "101 cells deep"),
        ((30, 100), "over 100,000,000 shapes"),
        ((1, 1, 2 * 10**8), "200 mm across"),
    ],
)
def test_a_layout_beyond_a_limit_is_refused(tmp_path, shape, message):
    assert message in refusal(nested(tmp_path / "a.gds", *shape))


def test_a_block_of_it_within_the_limits_is_verified(tmp_path):
    report = adcsmith.verify(nested(tmp_path / "a.gds", 101), "sky130", tmp_path / "out", top="c99")
    assert (report["area_um2"], report["passed"]) == (0.25, True)


def test_a_cell_within_itself(tmp_path):
    gds = nested(tmp_path / "a.gds", 3)
    placing = b"\x12\x06"  # the record that names a placed cell
    gds.write_bytes(gds.read_bytes().replace(placing + b"c0", placing + b"c2"))
    assert "placed within itself" in refusal(gds)


@pytest.mark.parametrize(
    ("reader", "message"),
    [("import time; time.sleep(600)", "still reading it after 1 s"), ("import os; os.abort()", "signal 6")],
)
def test_a_reader_that_hangs_or_crashes(tmp_path, monkeypatch, reader, message):
    (tmp_path / "reader.py").write_text(reader)
    monkeypatch.setattr(limits.survey, "__file__", str(tmp_path / "reader.py"))
    monkeypatch.setattr(limits, "READING_S", 1 if "sleep" in reader else 60)
    assert message in refusal(nested(tmp_path / "a.gds", 1))


def test_files_that_are_too_large_are_not_read(tmp_path):
    for name, largest in (("huge.gds", limits.LARGEST_BYTES), ("huge.spice", spice_text.LARGEST_BYTES)):
        with (tmp_path / name).open("wb") as sparse:
            sparse.truncate(largest + 1)
    assert "over 1 GiB" in refusal(tmp_path / "huge.gds")
    assert "over 256 MiB" in refusal(nested(tmp_path / "a.gds", 1), netlist=tmp_path / "huge.spice")


@pytest.mark.parametrize("count", [1, 2000])
def test_a_report_on_a_full_disk_is_an_ordinary_error(tmp_path, count):
    (tmp_path / "full.lyrdb").symlink_to("/dev/full")
    markers = [Marker("m1.1", "narrow", db.Polygon(db.Box(100)))] * count
    with pytest.raises(OSError, match="No space left"):
        report_markers("DRC", "top", markers, tmp_path / "full.lyrdb")
