"""The committed pages against the committed records, and one record against a fresh build."""

import re

import pytest

from evidence import speed
from evidence.builds import built
from evidence.markdown import percent, si, significant
from evidence.pages import BLOCK, PAGES, TABLES, filled
from evidence.records import BUILD, ROOT, Records, faults
from evidence.subjects import SUBJECTS

RECORDS = Records(ROOT / "docs/evidence")
TEXTS = {name: (ROOT / name).read_text(encoding="utf-8") for name in PAGES}
REMEDY = "run scripts/evidence.sh"


@pytest.mark.parametrize("name", PAGES)
def test_a_page_shows_what_the_records_hold(name):
    assert TEXTS[name] == filled(TEXTS[name], RECORDS), REMEDY


def test_every_table_is_on_a_page_and_every_record_has_a_subject():
    assert {name for text in TEXTS.values() for _, name, _ in BLOCK.findall(text)} == TABLES.keys()
    assert set(RECORDS.subjects()) <= {*SUBJECTS, speed.RECORD}


@pytest.mark.parametrize("name", PAGES)
def test_no_result_stands_outside_the_tables(name):
    assert not re.findall(r"\d ?(?:mm²|[mµnpf][WJ]|dB|LSB|%|effective)", BLOCK.sub("", TEXTS[name]))


def test_the_record_of_the_readme_s_converter_is_that_of_a_fresh_build(tmp_path):
    """The netlist's hash is not compared, since its last digits rest on the machine's floating point."""
    rows, build = RECORDS.read("sar10"), built(SUBJECTS["sar10"].keys, tmp_path / "sar10")
    assert {row["rests_on"]["gds"] for row in rows.values()} == {build.hashes()["gds"]}, REMEDY
    assert {name: faults(row) for name, row in rows.items()} == {BUILD: [], "carries": []}, REMEDY
    recorded, found = rows[BUILD]["figures"], build.figures()
    for key in ("area_um2", "power_w", "walden_j", "dynamic", "corners"):
        assert found[key] == pytest.approx(recorded[key], rel=2e-3, abs=0), REMEDY


def test_figures_are_rounded_before_their_prefix_is_chosen():
    assert [si(999.7e-9, "W"), si(1e6, "S/s", exact=True), si(81541, "Hz", 2)] == [
        "1.00 µW",
        "1 MS/s",
        "82 kHz",
    ]
    assert [significant(value) for value in (0.014906, 0.09996, 7083)] == ["0.0149", "0.100", "7,080"]
    assert [percent(share) for share in (-0.138, -0.001, 0.1)] == ["−14 %", "0 %", "+10 %"]
