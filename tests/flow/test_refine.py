"""A correction follows from typed findings, and changes the knobs of the block that they name."""

from dataclasses import replace

import pytest

import adcsmith
from adcsmith import load_spec
from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS
from adcsmith.core.block import Extracted, Feedback
from adcsmith.core.checks import Check, Finding
from adcsmith.core.goals import Target
from adcsmith.design.base import design_of
from adcsmith.flow.examine import draw, examine
from adcsmith.runtime.steps import Steps
from adcsmith.sizing.cell_tables import delay_cell_s
from support.programs import needs
from support.specs import spec

TYPICAL_ONLY = {"process": ["typical"], "supply": 0, "temperature": [27, 27]}


def front_end(corners=TYPICAL_ONLY, **targets):
    adc = {"resolution": 6, "switching": "merged", "targets": targets}
    return {"process": "sky130", "kind": "front-end", "corners": corners, "adc": adc}


@pytest.fixture(scope="module")
def adc():
    return design_of(load_spec(spec(6, "merged", timing="asynchronous", corners={"required": False})))


def first_correction(adc, check, findings, wires=None):
    """These corrections come before any that needs a real layout's figures."""
    expected = adc.plan.cdac.expected_parasitics()
    layout = Extracted(replace(expected, farads={**expected.farads, **(wires or {})}))
    return next(adc.refine(Feedback(layout, {check: Check.of(findings)}, {})))


def test_a_finding_counts_beyond_those_that_the_report_shows_and_whatever_it_says(adc):
    of_logic = [Finding("period", "", block="logic")] * 25
    correction = first_correction(adc, "corners", [*of_logic, Finding("period", "the logic", block="dac")])
    assert correction.proposal.knobs.dac.speed_factor == 1.6


@pytest.mark.parametrize("block", ["dac", "comparator", "sampler"])
def test_only_the_block_that_is_too_slow_is_made_quicker(adc, block):
    knobs = first_correction(adc, "timing", [Finding("period", "", block=block)]).proposal.knobs
    quicker = {each for each in ("dac", "comparator", "sampler") if getattr(knobs, each).speed_factor > 1}
    assert quicker == {block}


def test_slow_logic_gets_a_driver_for_its_long_wire(adc):
    def driver(design):
        cells = design.process.logic.cells
        gates = (each for each in design.controller.gates.devices if each.cell in cells)
        return next(cells[each.cell] for each in gates if each.nets[cells[each.cell].output] == "down_p1")

    wires = {("down_p1", "vss"): 150e-15}
    redriven = first_correction(adc, "timing", [Finding("period", "", block="logic")], wires).proposal
    assert driver(adc).max_load < 150e-15 < driver(redriven).max_load
    assert redriven.plan == adc.plan


def test_droop_is_held_by_the_cheapest_means():
    adc = design_of(load_spec(spec(10, "merged", sample_rate=1e6, corners={"required": True})))
    droop = [Finding("droop", "", block="dac", value=10.0, limit=0.5)]
    tighter = first_correction(adc, "corners", droop).proposal
    assert tighter.plan.sampler.low_leakage and not adc.plan.sampler.low_leakage


def test_late_settling_lengthens_the_delay_line(adc):
    late = [Finding("settling", "", block="dac", value=-5e-9, limit=0.0)]
    longer = first_correction(adc, "timing", late).proposal
    added = longer.plan.features.delay_cells - adc.plan.features.delay_cells
    assert added * delay_cell_s(adc.process, 1.8)[0] > 5e-9


def test_an_antenna_on_a_top_plate_enlarges_the_comparator_and_shares_a_round(adc):
    found = Check.of([Finding("ar.met3", "", net=net) for net in ("top_p", "sample")])
    late = Check.of([Finding("period", "", block="sampler")])
    layout = Extracted(adc.plan.cdac.expected_parasitics())
    protected = next(adc.refine(Feedback(layout, {"antenna": found, "timing": late}, {}))).proposal
    assert protected.circuit.antenna_nets == ("sample",)
    assert protected.plan.comparator.gate_um2 >= 1.5 * adc.plan.comparator.gate_um2
    assert protected.knobs.sampler.speed_factor > 1


@pytest.fixture(scope="module")
def front_end_round(tmp_path_factory):
    """One layout, assessed without ngspice. Six bits cannot give the ENOB that it asks for."""
    design, folder = design_of(load_spec(front_end(enob=5.9999))), tmp_path_factory.mktemp("front_end")
    draw(design, folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("adcsmith.design.measured.has_program", lambda *_: False)
        return examine(design, folder, Steps(None))


def test_a_front_end_resizes_its_converter_for_a_missed_enob(front_end_round):
    assert list(front_end_round.missed) == ["enob"]
    *_, correction, last_resort = front_end_round.corrections()
    assert last_resort.change.startswith("sized for the nominal supply")
    assert correction.change == "larger sizes, for enob"
    assert correction.proposal.adc.plan.cdac.unit_f > front_end_round.design.adc.plan.cdac.unit_f
    assert correction.proposal.knobs == front_end_round.design.knobs


def test_a_failing_corner_of_the_amplifier_is_not_taken_for_the_converters(front_end_round):
    design, checks = front_end_round.design, dict(front_end_round.checks)
    calm = Feedback(front_end_round.layout, checks, {})
    noisy = Finding("noise", "", block="amplifier", value=6e-6, limit=5e-6)
    missed = {"noise": Target(AMPLIFIER_GOALS["noise"], 5e-6, 6e-6)}
    failing = Feedback(front_end_round.layout, checks | {"corners": Check.of([noisy])}, missed)
    assert [each.change for each in design.refine(failing)] == [each.change for each in design.refine(calm)]


@pytest.mark.slow
@needs("ngspice")
def test_a_front_end_that_fails_a_required_corner_ends_with_a_report(tmp_path):
    hot = {"process": ["fast"], "supply": 0, "temperature": [125, 125], "required": True}
    report = adcsmith.build(front_end(hot), tmp_path)
    assert report["checks"]["corners"]["status"] == "fail"
    assert report["exit_status"] == 1
