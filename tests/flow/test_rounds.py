"""The loop, on real layouts."""

import pytest

import adcsmith
from support.specs import assert_clean, spec


def test_a_bridge_is_trimmed_against_its_strays(tmp_path):
    report = adcsmith.build(
        spec(8, "merged", {"topology": "bridge", "msb_bits": 4, "capacitor": "mim"}), tmp_path
    )
    assert_clean(report)
    first, *_, last = report["rounds"]
    assert "trimmed the bridge" in last["change"] and last["chosen"]
    assert last["inl_lsb"] == report["linearity"]["inl_lsb"]
    assert last["inl_lsb"][1] < min(0.15, first["inl_lsb"][1] / 2)
    assert "trimmed the bridge" in (tmp_path / "datasheet.html").read_text()


def test_a_target_out_of_reach_gives_the_best_design_and_its_limit(tmp_path):
    report = adcsmith.build(spec(6, "merged", targets={"power": "1 nW"}), tmp_path)
    assert_clean(report)
    assert not report["passed"]
    assert len(report["rounds"]) > 1
    assert (
        report["power_w"]
        == min(each["power_w"] for each in report["rounds"])
        < report["rounds"][0]["power_w"]
    )
    assert report["targets"]["power"]["limited_by"].startswith("the logic")


@pytest.mark.slow
def test_a_missed_target_is_met_by_resizing(tmp_path):
    report = adcsmith.build(spec(10, "monotonic", targets={"enob": 9.9, "yield": "99 %"}), tmp_path)
    assert report["rounds"][0]["missed"]
    assert report["passed"]
    assert report["dac"]["unit_f"] > report["rounds"][0]["unit_f"]
