"""Every block and design answers `evaluate` at a corner, and is left as it was."""

from dataclasses import FrozenInstanceError, replace

import pytest

from adcsmith import load_spec
from adcsmith.core.corner import SLOW, TYPICAL, Corner
from adcsmith.core.ports import Signal
from adcsmith.design.base import design_of
from adcsmith.design.outcome import Outcome
from adcsmith.report.document import document
from support.specs import spec

FAST, STARVED = Corner("fast", 1.1), Corner("slow", 0.9, -40.0)
SPECS = {
    "sar": spec(6, "merged", clock="internal", timing="asynchronous"),
    "two-stage": spec(6, "monotonic", process="sg13g2"),
    "ladder": spec(6, "two-bit", "r2r"),
}


@pytest.fixture(scope="module", params=SPECS)
def design(request):
    return design_of(load_spec(SPECS[request.param]))


def test_each_block_is_slower_in_the_slow_corner_than_in_the_fast(design):
    plan = design.plan
    dac = getattr(plan, "cdac", plan.dac)
    for block, metric in ((plan.comparator, "delay_s"), (plan.sampler, "resistance_ohm")):
        assert block.evaluate(SLOW, None)[metric] > block.evaluate(Corner("fast"), None)[metric] > 0
    assert dac.evaluate(TYPICAL, None).metrics["settling_s"].unit == "s"
    assert design.evaluate(STARVED, None)["highest_rate_hz"] < design.evaluate(FAST, None)["highest_rate_hz"]


def test_evaluating_changes_nothing(design):
    def report():
        fresh = replace(design)
        return fresh, document(Outcome(design=fresh, assessment=fresh.assess(None)), {})

    used, before = report()
    first = used.evaluate(STARVED, None)
    used.ideal(), used.evaluate(FAST, None)
    assert used.evaluate(STARVED, None) == first
    assert document(Outcome(design=used, assessment=used.assess(None)), {}) == before == report()[1]
    with pytest.raises(FrozenInstanceError):
        used.pad_f = 1e-12


def test_a_finding_has_its_block_value_limit_and_corner():
    design = design_of(load_spec(spec(10, "monotonic", sample_rate="1 MS/s", corners={"required": False})))
    (late,) = design.evaluate(STARVED, None).findings
    # Twelve clocks make a conversion.
    assert (late.rule, late.block, late.corner) == ("period", "comparator", STARVED)
    assert late.value > late.limit == pytest.approx(1 / 12e6)


def test_a_port_has_its_type_whatever_its_first_letter():
    design = design_of(load_spec(spec(6, "merged", channels=2)))
    types = {pin: port.signal for pin, port in design.ports.items()}
    assert (types["valid"], types["dvdd"], types["vcm"]) == (
        Signal.DIGITAL,
        Signal.DIGITAL_SUPPLY,
        Signal.REFERENCE,
    )
    assert design.fed_pins() == ["vdd", "vss", "vrefp", "vrefn", "vcm", "vinp0", "vinp1", "vinn0", "vinn1"]
