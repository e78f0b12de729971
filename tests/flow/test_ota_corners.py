"""Amplifiers over their corners: sizing, the prediction against ngspice, and the loop."""

from dataclasses import replace

import pytest
import yaml

import adcsmith
from adcsmith.core.block import Extracted, Feedback
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import PROCESS_CORNERS, Corner
from adcsmith.design.base import design_of
from adcsmith_cells.spice import spice_netlist
from support.analog import SG13G2, SKY130, needs_ngspice, on
from support.specs import OTAS, SPECS, assert_clean, ota

SHIPPED = yaml.safe_load((SPECS / "papers/ota.yaml").read_text())
TWO_STAGE = ota("two-stage", "10 pF", 65, "100 kHz", supply=1.2, psrr=50)
# At its best gm/ID, the pair needs a third more current at 125 °C than at 27 °C. This power leaves none.
STARVED = SHIPPED | {"targets": SHIPPED["targets"] | {"power": "7.5 uW"}}
HOT = Corner("fast-slow", 0.9, 125, tolerances=True)
TOLERANCES = {
    "gain_db": {"abs": 3.5},
    "phase_margin_deg": {"abs": 4},
    "bandwidth_hz": {"rel": 0.08},
    "power_w": {"rel": 0.08},
    "noise_v": {"rel": 0.15},
}


@pytest.fixture(scope="module")
def shipped():
    return design_of(adcsmith.load_spec(SHIPPED))


def assert_near(predicted, simulated):
    for key, tolerance in TOLERANCES.items():
        assert predicted[key] == pytest.approx(simulated[key], **tolerance), key


def assert_meets_the_thesis(figures):
    assert figures["gain_db"] >= 63.9 and figures["bandwidth_hz"] >= 602e3
    assert figures["phase_margin_deg"] >= 80 and figures["power_w"] <= 14.5e-6


def test_the_shipped_amplifier_is_predicted_to_cover_its_range(shipped):
    coverage = shipped.coverage(None)
    assert coverage.complete
    assert (coverage.span.process, coverage.span.celsius) == (PROCESS_CORNERS, (-40, 125))
    assert_meets_the_thesis(coverage.worst_case)


@needs_ngspice
@pytest.mark.parametrize("corner", [HOT, Corner("slow-fast", 0.9, -40), Corner("fast", 1.1, 85)], ids=str)
def test_ngspice_confirms_a_corner_of_the_schematic(shipped, corner):
    circuit = shipped.amplifier.schematic("bare")
    netlist = Extracted(None, spice_netlist(circuit, SKY130), circuit.name, circuit.pins)
    amplifier, typical = shipped.amplifier, shipped.amplifier.estimate
    unwired = replace(typical, wires_f=dict.fromkeys(typical.wires_f, 0.0))
    predicted, simulated = amplifier.figures_at(corner, unwired), shipped.measure(corner, netlist)
    assert_near(predicted, simulated)
    assert predicted["slew_rate_v_per_s"] == pytest.approx(simulated["slew_rate_v_per_s"], rel=0.15)
    assert_meets_the_thesis(simulated)


def test_corners_that_are_not_required_leave_the_typical_sizing_and_are_reported(shipped):
    report = adcsmith.predict(SHIPPED | {"corners": {"required": False}})
    assert report["passed"] and report["power_w"] < 0.8 * shipped.assess(None).values["power_w"]
    # ngspice finds the same on the layout of this sizing: each hot corner fails, and no cold one.
    failing = [each["temperature_c"] for each in report["corners"]["each"] if each["faults"]]
    assert failing == [125] * 10 and report["sources"]["corners"] == "estimated"
    assert not report["operating_range"]["complete"]
    assert_meets_the_thesis(report["worst_case"])


def test_a_miss_at_a_corner_raises_the_margin_by_the_tables_error(shipped):
    finding = Finding("gain", "", block="amplifier", value=62.0, limit=63.9, corner=HOT)
    (correction,) = shipped.amplifier.refine(Feedback(None, {"corners": Check.of([finding])}, {}))
    error_db = shipped.evaluate(HOT, None)["gain_db"] - 62
    assert error_db < 8.686 * correction.proposal.corner_margins["gain"] < error_db + 0.5
    assert not correction.proposal.margins


@pytest.mark.slow
def test_targets_that_cannot_be_kept_narrow_the_temperatures_or_fail_if_required():
    report = adcsmith.predict(STARVED)
    found = report["operating_range"]
    assert report["passed"] and report["verdict"].startswith("It works only at")
    assert (found["process"], found["supply_v"]) == (list(PROCESS_CORNERS), [1.08, 1.32])
    assert 27 <= found["temperature_c"][1] < 125 and report["worst_case"]["power_w"] <= 7.5e-6
    assert adcsmith.predict(STARVED | {"corners": {"required": True}})["exit_status"] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("process", "name"),
    [on(SKY130, "shipped"), on(SG13G2, "shipped"), on(SKY130, "two-stage"), on(SKY130, "slewing")],
)
def test_the_layout_covers_the_range_as_predicted(process, name, tmp_path):
    keys = {"shipped": SHIPPED, "two-stage": TWO_STAGE, "slewing": OTAS["folded-low-supply"]}[name]
    keys = keys | {"process": process.name}
    report = adcsmith.build(keys, tmp_path)
    assert_clean(report)
    assert report["passed"] and report["operating_range"]["complete"]
    assert report["sources"]["corners"] == "simulated" and len(report["corners"]["each"]) == 20
    if name == "shipped":
        assert_meets_the_thesis(report["worst_case"])
    if name != "slewing":  # that one's load is so light that its wires decide
        assert len(report["rounds"]) == 1
        predicted = adcsmith.predict(keys)["corners"]["each"]
        for before, after in zip(predicted, report["corners"]["each"], strict=True):
            assert_near(before["measured"], after["measured"])
