"""Specs that once got a wrong verdict, or a failure that a better circuit avoids."""

import re
from pathlib import Path

import pytest
import yaml
from klayout import db

import adcsmith
from adcsmith.design.base import design_of
from adcsmith_cells.layout.generate import lay_out
from support.analog import needs_ngspice
from support.specs import SPECS, assert_signed_off

CASES = Path(__file__).with_name("cases")
REQUIRED = ["slow_delay_line", "leaks_when_hot", "sensor_1v0", "sensor_1v2_async", "mcu_merged", "mcu_bridge"]
SHIPPED = [
    *sorted(SPECS.glob("sar*.yaml")),
    *(SPECS / f"papers/{n}.yaml" for n in ("adaptive10", "ecg12", "eeg10")),
]


def case(name):
    return yaml.safe_load((CASES / f"{name}.yaml").read_text(encoding="utf-8"))


def covers_its_range(report):
    return report["passed"] and report["operating_range"]["complete"]


@pytest.mark.parametrize(
    "path", [*(CASES / f"{name}.yaml" for name in REQUIRED), *SHIPPED], ids=lambda p: p.stem
)
def test_it_is_sized_for_its_whole_range(path):
    assert covers_its_range(adcsmith.predict(path))


@pytest.mark.slow
@pytest.mark.parametrize("name", REQUIRED)
def test_its_build_covers_that_range(name, tmp_path):
    assert covers_its_range(adcsmith.build(case(name), tmp_path))


def test_the_delay_line_is_sized_for_the_true_slow_corner():
    """The PDK's usual models make the delay cell quickest at `ss`. Its Liberty file has it twice as slow."""
    each = adcsmith.predict(case("slow_delay_line"))["corners"]["each"]
    cold = {
        c["process"]: c["highest_rate_hz"] for c in each if (c["supply_v"], c["temperature_c"]) == (1.62, -40)
    }
    assert 3e6 < cold["slow"] < cold["typical"] < cold["fast"]


def test_an_advised_rate_builds(tmp_path):
    with pytest.raises(adcsmith.InputError) as refused:
        adcsmith.predict(case("advised_rate"))
    rate = re.search(r"highest rate that works is ([\d.]+ \w?S/s)", str(refused.value))[1]
    assert adcsmith.build(case("advised_rate") | {"sample_rate": rate}, tmp_path)["passed"]


def test_an_overvoltage_is_in_the_verdict():
    report = adcsmith.predict(case("overvoltage"))
    assert report["exit_status"] == 0
    assert "to 1.68 V, above the 1.32 V" in report["verdict"]
    assert report["operating_range"]["supply_v"][1] == 1.32


@pytest.mark.slow
def test_a_short_range_comes_before_the_pass(tmp_path):
    report = adcsmith.build(case("half_range"), tmp_path)
    low_v, high_v = report["input_range_v"]
    assert high_v - low_v > 0.8 or "It converts only" in report["verdict"].partition("Passed")[0]


@pytest.mark.slow
@needs_ngspice
def test_a_small_bridged_array_gives_the_model_s_codes_in_ngspice(tmp_path):
    assert_signed_off(adcsmith.build(case("spice_disagrees"), tmp_path, signoff=True))


def test_a_single_ended_bridge_has_level_arrays_and_no_fine_plate_between_them():
    design = design_of(adcsmith.load_spec(SPECS / "papers/ecg12.yaml"))
    cell = lay_out(design.circuit, design.process)
    placed = {child.name: child.trans * child.cell.outline for child in cell.children}
    left, right = placed["array_p"], placed["array_n"]
    assert left.top == right.top
    between = db.Box(left.right, left.center().y, right.left, left.top)
    fine = {plate.bottom for plate in design.plan.dac.side("p", "sub") if plate.switched}
    assert len(fine) == 6 and not fine & {shape.net for shape in cell.shapes if shape.box.touches(between)}
