"""The model on the `sar10` of release 0.1.0, against independent runs of ngspice on that layout.

That converter passed its release's checks, and gives wrong codes when cold.
"""

import gzip
import math
from dataclasses import replace
from pathlib import Path

import pytest

from adcsmith import load_spec
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.design.base import design_of
from adcsmith.flow.examine import examine
from adcsmith.kinds.sar.bench import check_at_corner
from adcsmith.kinds.sar.model.demands import reference_error_lsb
from adcsmith.kinds.sar.sizing.blocks import logic_loads_f
from adcsmith.kinds.sar.sizing.protection import Protection
from adcsmith.runtime.steps import Steps
from adcsmith.spec.environment import Environment
from adcsmith_cells.netlist import FetSize, Gate
from adcsmith_cells.process.library import cell_pins
from adcsmith_cells.spice import spice_netlist
from support.analog import needs_ngspice
from support.specs import spec

LAYOUTS = Path(__file__).with_name("layouts")
KEYS = spec(
    10, "monotonic", name="sar10", sample_rate=1e6, targets={"enob": 9.3}, corners={"required": False}
)
SKEWED_COLD = Corner("slow-fast", 1.0, -40.0)


def devices_of(netlist, block):
    """The words of each line of one of the converter's blocks."""
    body = netlist.split(f".subckt sar10_{block} ")[1].split(".ends")[0]
    return [line.split() for line in body.splitlines()[1:]]


def stored_switch(switch, netlist, side):
    name = f"X{switch.plate}_{switch.source}_{switch.fet}"
    (words,) = (each for each in devices_of(netlist, f"switches_{side}") if each[0] == name)
    size = {key: float(value) for key, value in (word.split("=") for word in words[6:9])}
    return replace(switch, size=FetSize(round(size["w"] / size["nf"] * 1e3), 150, round(size["nf"])))


def stored_gate(words, library):
    cell = words[-1].rpartition("__")[2]
    nets = dict(zip(cell_pins(library, cell), words[1:-1], strict=True))
    supplies = (*library.power_pins, *library.ground_pins)
    return Gate(words[0][1:], cell, {pin: net for pin, net in nets.items() if pin not in supplies})


def as_released(design, netlist):
    """The design with that release's comparator, switches and gates, and with no ESD protection."""
    plan, design = design.plan, replace(design)
    switches = {
        side: tuple(stored_switch(each, netlist, side) for each in own)
        for side, own in plan.cdac.switches.items()
    }
    plan = replace(
        plan,
        comparator=replace(plan.comparator, row="p_steady_4", growth=0.0),
        cdac=replace(plan.cdac, switches=switches),
        protection=Protection(),
    )
    vars(design)["plan"] = replace(plan, loads_f=logic_loads_f(plan, design.process))
    gates = [stored_gate(words, design.process.cells) for words in devices_of(netlist, "logic")]
    vars(design.controller)["gates"] = replace(design.controller.gates, devices=gates)
    return design


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    folder = tmp_path_factory.mktemp("old")
    for kind in ("gds", "spice"):
        stored = (LAYOUTS / f"sar10-0.1.0.{kind}.gz").read_bytes()
        (folder / f"sar10.{kind}").write_bytes(gzip.decompress(stored))
    stored = (folder / "sar10.spice").read_text()
    design = as_released(design_of(load_spec(KEYS)), stored)
    found = examine(design, folder, Steps(None))
    assert found.checks["lvs"].status == "pass"

    ours = spice_netlist(design.circuit, design.process)
    latch = spice_netlist(design.plan.comparator.schematic("sar10_comparator"), design.process)
    assert devices_of(latch, "comparator") == devices_of(stored, "comparator")
    for block in ("array", "switches_p", "logic"):
        assert devices_of(ours, block) == devices_of(stored, block)
    # The bootstrap has since changed, but not its switch.
    assert devices_of(ours, "sampler")[0] == devices_of(stored, "sampler")[0]
    return found


def at(old, corner, **environment):
    there = old.design.at(corner, old.layout)
    return replace(there, spec=there.spec.model_copy(update={"environment": Environment(**environment)}))


def test_its_operating_range_leaves_out_the_cold(old):
    assert not old.coverage.complete
    assert old.coverage.span.celsius[0] > 0


@pytest.mark.parametrize(
    ("corner", "environment", "found_ns"),
    [
        (TYPICAL, {}, 10),
        (Corner("typical", 1.0, -40.0), {}, 50),
        (SKEWED_COLD, {}, 148),
        (TYPICAL, {"common_mode": 1.1}, 74),
    ],
)
def test_the_first_decision_on_half_an_lsb(old, corner, environment, found_ns):
    there = at(old, corner, **environment)
    latch, half_lsb_v = there.comparator, there.nominal.comparator_lsb_v() / 2
    saved_s = there.plan.comparator.regeneration_s(latch, corner)[0] * math.log(half_lsb_v / 1e-4)
    assert (latch.delays_s[0] - saved_s) * 1e9 == pytest.approx(found_ns, rel=0.25)


@pytest.mark.parametrize(
    ("corner", "decision", "found_uv"),
    [(TYPICAL, 0, 190), (TYPICAL, -1, 317), (Corner("fast", 1, 125), -1, 461)],
)
def test_the_comparator_s_noise(old, corner, decision, found_uv):
    assert at(old, corner).comparator.noise_v[decision] * 1e6 == pytest.approx(found_uv, rel=0.25)


@pytest.mark.parametrize(("corner", "found_lsb"), [(TYPICAL, 0.44), (Corner("fast-slow", 1, 125), 0.64)])
def test_the_offset_s_drift(old, corner, found_lsb):
    assert old.design.evaluate(corner, old.layout)["offset_drift_lsb"] == pytest.approx(found_lsb, rel=0.25)


@pytest.mark.parametrize(
    ("ohms", "farads", "found_lsb"),
    [(500, 5e-12, 0.01), (500, 50e-12, 1.4), (500, 1e-9, 0.66), (50, 1e-9, 0.15), (50, 100e-9, 0.02)],
)
def test_the_error_behind_a_reference_network(old, ohms, farads, found_lsb):
    assert reference_error_lsb(at(old, TYPICAL), ohms, farads) == pytest.approx(found_lsb, rel=0.3, abs=0.3)


@pytest.mark.parametrize(
    ("corner", "common_mode_v", "found_lsb"),
    [(Corner("fast", 1, 125), 0.6, 2), (Corner("typical", 1, 85), 0.5, 3)],
)
def test_the_leakage_with_a_low_common_mode(old, corner, common_mode_v, found_lsb):
    droop_lsb = at(old, corner, common_mode=common_mode_v).timing.result["droop_lsb"]
    assert droop_lsb == pytest.approx(found_lsb, rel=0.3, abs=0.3)


def test_a_late_first_decision_gives_a_code_at_mid_scale(old):
    """0.12 V is code 550. After a conversion below mid-scale, ngspice gives 511."""
    assert at(old, TYPICAL).converter.codes([0.12])[0] == pytest.approx(550, abs=1)
    assert at(old, SKEWED_COLD).converter.codes([0.12])[0] == 511


@pytest.mark.slow
@needs_ngspice
def test_sign_off_at_that_corner_fails_it(old):
    design = old.design
    check = check_at_corner(old.layout.netlist, design.bench_pins(), at(old, SKEWED_COLD), design.process)
    assert check.status == "fail"
    assert all(finding.corner == SKEWED_COLD for finding in check.findings)
