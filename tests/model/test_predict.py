"""The prediction of a planned converter: ideal, before layout, and from given parasitics."""

import json
from functools import cache

import pytest

from adcsmith.blocks.sar_logic.controller import sar_logic
from adcsmith.blocks.sar_logic.figures import logic_figures
from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.predict import nominal_converter, predict_ideal, predict_sar
from adcsmith.kinds.sar.sizing.refusals import plan_sar
from adcsmith.spec import load_spec
from adcsmith_cells.process import load_process

PROCESS = load_process("sky130")


def spec_of(**keys):
    return load_spec(
        {"process": "sky130", "resolution": 8, "switching": "monotonic", "sample_rate": 1e6} | keys
    )


@cache
def design(switching="monotonic", capacitor="mom"):
    spec = spec_of(switching=switching, dac={"capacitor": capacitor})
    plan = plan_sar(spec, PROCESS)
    return spec, plan, sar_logic(plan.dac, plan.loads_f, PROCESS, "logic")


def predicted(spec, plan, logic, parasitics=None):
    digital = logic_figures(logic, plan.dac, plan.loads_f, PROCESS, plan.supply_v, parasitics)
    return predict_sar(spec, plan, digital, PROCESS, parasitics)


def as_if_extracted(plan, logic):
    """The estimate, and a wire on each of the logic's nets."""
    nets = {
        net if net in logic.pins else f"logic/{net}" for gate in logic.devices for net in gate.nets.values()
    }
    wires = {tuple(sorted((net, "vss"))): 1e-15 for net in nets - {"vss"}}
    return wires | dict(plan.cdac.expected_parasitics().farads)


@pytest.mark.parametrize(("switching", "energy_cv2"), [("monotonic", 63.5), ("conventional", 339.34)])
def test_ideal(switching, energy_cv2):
    spec, plan, _ = design(switching)
    report = predict_ideal(spec, plan, PROCESS).sections()
    linearity = report["linearity"]
    assert [*linearity["inl_lsb"], *linearity["dnl_lsb"], linearity["gain_error"]] == [0] * 5
    assert report["dynamic"]["enob"] == pytest.approx(8, abs=0.03)
    assert report["interface"]["input_range_v"] == pytest.approx([-1.8, 1.8])
    assert report["dac_energy_cv2"] == pytest.approx(energy_cv2, abs=0.005)
    cv2 = plan.unit.capacitance(PROCESS) * 1.8**2
    assert report["energy_j"]["total"] / cv2 == pytest.approx(energy_cv2, abs=0.005)


@pytest.mark.parametrize("switching", ["monotonic", "conventional"])
def test_before_layout(switching):
    spec, plan, logic = design(switching)
    report = json.loads(json.dumps(predicted(spec, plan, logic).sections(), allow_nan=False))
    ideal = predict_ideal(spec, plan, PROCESS)
    energy = report["energy_j"]
    total = energy.pop("total")
    assert set(energy) == {"dac", "comparator", "switches", "logic", "static"}
    assert min(energy.values()) > 0
    assert sum(energy.values()) / total == pytest.approx(1)
    assert energy["dac"] > ideal.energy.dac
    assert report["power_w"] / total == pytest.approx(1e6)
    assert total / report["walden_j"] == pytest.approx(2 ** report["dynamic"]["enob"])
    assert 7 < report["dynamic"]["enob"] < ideal.dynamic.enob
    assert report["monte_carlo"]["runs"] == 1000
    assert "extracted" not in report["sources"].values()
    assert len(report["dac"]["capacitors"]) == {"monotonic": 14, "conventional": 18}[switching]


def test_a_stray_in_the_parasitics_reaches_the_report():
    _, plan, logic = design("conventional")
    unit = plan.unit.capacitance(PROCESS)
    farads = as_if_extracted(plan, logic)
    for side in "pn":
        farads[f"bot_{side}7", f"top_{side}"] += 0.6 * unit
    report = predicted(spec_of(targets={"dnl": 0.3}), plan, logic, Parasitics(farads)).sections()
    assert report["linearity"]["dnl_lsb"][1] == pytest.approx(0.6, abs=0.01)
    assert report["dac"]["capacitors"][0]["capacitance_f"] / unit == pytest.approx(128.6)
    assert report["monte_carlo"]["yield"] < 0.1
    assert report["sources"]["linearity"] == "extracted"


def test_coupling_to_a_bootstrap_is_counted_once():
    """It holds the same charge whatever the input, so the input range is as without it."""
    _, plan, logic = design()
    bare = as_if_extracted(plan, logic)
    coupled = bare | {(f"sampler_{side}/boost", f"top_{side}"): 3e-15 for side in "pn"}
    ranges = [nominal_converter(plan, PROCESS, Parasitics(each)).input_range() for each in (bare, coupled)]
    assert ranges[1] == pytest.approx(ranges[0], rel=1e-5)


def test_parasitics_without_a_plate_are_refused():
    spec, plan, logic = design()
    farads = as_if_extracted(plan, logic)
    broken = Parasitics({pair: value for pair, value in farads.items() if "top_n" not in pair})
    with pytest.raises(InputError, match="top_n"):
        predicted(spec, plan, logic, broken)


def test_mim_is_shown_with_both_of_the_pdk_s_mismatch_figures():
    spread = predicted(*design("conventional", "mim")).sections()["monte_carlo"]
    ratio = spread["older_mismatch_model"]["dnl_lsb"]["p50"] / spread["dnl_lsb"]["p50"]
    assert ratio == pytest.approx(2.8 / 0.47, rel=0.05)
