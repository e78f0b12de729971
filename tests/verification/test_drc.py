from pathlib import Path

import klayout.db as db
import klayout.rdb as rdb
import pytest

from adcsmith.core.checks import Check
from adcsmith.verification.connectivity import trace
from adcsmith.verification.drc import run_drc
from support.cell_rows import LIBRARY, write_rows
from support.drawing import PROCESS, TOP, Shape, box, traced, write
from support.reference_tools import magic_drc
from support.rule_cases import cases
from support.small_circuits import buffer, flat, inverter, mim, mom_row

FOREIGN = Path(__file__).parents[3] / "shared/data/layouts/tt06_sar8.gds"
LEGAL, DAMAGED = cases(0), cases(PROCESS.grid)
CLEAN = [inverter, buffer, mom_row, mim]
TOO_CLOSE = box("met1", 0, 0, 1000, 1000) + box("met1", 1100, 0, 2100, 1000)


def check(shapes: list[Shape], folder: Path) -> Check:
    return run_drc(traced(shapes, folder), folder / "drc.lyrdb")


def messages(rule: str, shapes: list[Shape], folder: Path) -> set[str]:
    return {finding.message for finding in check(shapes, folder).findings if finding.rule == rule}


@pytest.fixture(scope="module")
def complaints(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    return [messages(rule, shapes, folder) for rule, shapes in DAMAGED]


@pytest.mark.parametrize("case", range(len(LEGAL)), ids=[rule for rule, _ in LEGAL])
def test_a_rule_passes_at_its_limit_and_fails_one_grid_step_beyond(case, complaints, tmp_path):
    assert not messages(*LEGAL[case], tmp_path)
    assert complaints[case]


def test_every_rule_of_the_table_has_a_case_that_breaks_it(complaints):
    broken = {(rule, text) for (rule, _), texts in zip(DAMAGED, complaints, strict=True) for text in texts}
    assert len(broken) == len(PROCESS.rules)


@pytest.mark.parametrize("parts", CLEAN)
def test_clean_circuits_pass(parts, tmp_path):
    assert check(flat(parts()), tmp_path) == Check("pass")


@pytest.mark.parametrize("parts", CLEAN)
def test_magic_agrees_that_they_are_clean(parts, tmp_path):
    assert magic_drc(write(flat(parts()), tmp_path), TOP, tmp_path) == {}


def test_magic_finds_a_spacing_error_where_we_do(tmp_path):
    ((message, places),) = magic_drc(write(TOO_CLOSE, tmp_path), TOP, tmp_path).items()
    assert "met1.2" in message
    assert all(abs(x - 1.05) < 0.2 for x, _ in places)


def test_a_violation_has_a_place_and_is_in_the_report(tmp_path):
    (finding,) = check(TOO_CLOSE, tmp_path).findings
    assert (finding.rule, finding.at_um) == ("m1.2", (1.05, 0.5))
    report = rdb.ReportDatabase("")
    report.load(str(tmp_path / "drc.lyrdb"))
    (item,) = report.each_item()
    assert report.category_by_id(item.category_id()).name() == "m1.2"
    assert next(item.each_value()).polygon().inside(db.DPoint(1.05, 0.5))


def test_shapes_that_touch_at_a_corner_fail(tmp_path):
    assert (
        check(box("met1", 0, 0, 1000, 1000) + box("met1", 1000, 1000, 2000, 2000), tmp_path).status == "fail"
    )


def test_a_layer_without_rules_is_never_a_pass(tmp_path):
    result = check(flat(inverter()) + box("64/18", 0, 0, 5000, 5000), tmp_path)
    assert result.status == "not run"
    assert "64/18" in result.reason


@pytest.mark.parametrize("drive", ["_1", pytest.param("", marks=pytest.mark.slow, id="every drive")])
def test_the_standard_cells_pass_when_abutted_in_rows(drive, tmp_path):
    names = (
        path.stem.removeprefix(LIBRARY.prefix)
        for path in LIBRARY.file("inv_1", "").parents[1].glob(f"*/*{drive}.gds")
    )
    # The others are taller than a row, have wells of their own, or are taps.
    cells = sorted(name for name in names if not name.startswith(("lpflow", "macro", "probe", "tap")))
    assert len(cells) > 100
    gds, _ = write_rows(cells, tmp_path)
    assert run_drc(trace(gds, PROCESS), tmp_path / "drc.lyrdb") == Check("pass")


@pytest.mark.skipif(not FOREIGN.exists(), reason="the shared layouts are not beside this checkout")
def test_a_converter_that_was_taped_out_passes(tmp_path):
    assert run_drc(trace(FOREIGN, PROCESS), tmp_path / "drc.lyrdb") == Check("pass")
