"""The released names, commands, spec keys, pins and report keys. Each may gain, and none may lose."""

import shutil
import subprocess
import sys

import numpy as np
import pytest

import adcsmith
from released.surface import (
    RECORD,
    broken_parameters,
    command_line,
    key_types,
    lost_keys,
    lost_values,
    parameters,
    read_json,
    resolve,
    spec_keys,
)

RELEASED = read_json(RECORD)


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_name_keeps_its_signature(name):
    released, present = RELEASED["names"][name], resolve(name)
    if "parameters" in released:
        assert broken_parameters(released["parameters"], parameters(present)) == []
    else:
        assert [base for base in released["bases"] if not issubclass(present, getattr(adcsmith, base))] == []


def test_a_star_import_gives_every_released_name():
    names = {name.removeprefix("adcsmith:") for name in RELEASED["names"]}
    assert set(filter(str.isidentifier, names)) <= set(adcsmith.__all__)


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_command_keeps_its_options(command):
    released, present = RELEASED["commands"][command], command_line(command)
    assert lost_values(released["options"], present["options"]) == []
    assert present["required"] == released["required"]


def test_the_schema_keeps_its_keys_and_words():
    assert lost_values(RELEASED["spec_keys"], spec_keys()) == []


@pytest.mark.parametrize("name", RELEASED["designs"])
def test_a_design_keeps_its_pins_defaults_and_report_keys(name):
    released = RELEASED["designs"][name]
    report = adcsmith.predict(released["spec"])
    assert report["interface"]["pins"] == released["pins"]
    assert report["interface"].get("clocks_per_conversion") == released["clocks_per_conversion"]
    # A spec that is silent on corners is now sized for them, so this is null and no longer false.
    lost = lost_values(released["with_defaults"], report["spec"])
    lost += lost_keys(released["report_keys"], key_types(report))
    assert [key for key in lost if not key.endswith("corners.required")] == []
    assert not report["spec"]["corners"]["required"]


@pytest.mark.parametrize("name", RELEASED["designs"])
def test_the_spec_of_a_released_report_loads(name):
    spec = RELEASED["designs"][name]["with_defaults"]
    assert lost_values(spec, adcsmith.load_spec(spec).as_dict()) == []


def test_doctor_keeps_its_keys():
    assert lost_keys(RELEASED["doctor_keys"], key_types(adcsmith.doctor())) == []


def test_bad_input_raises_the_released_error():
    with pytest.raises(adcsmith.InputError, match="switching"):
        adcsmith.load_spec({"process": "sky130", "resolution": 6, "switching": "monotnic"})


def test_the_model_s_functions_fit_together():
    from adcsmith.logic import logic_figures, sar_logic
    from adcsmith.model import nominal_converter, predict_ideal, predict_sar
    from adcsmith.sizing import plan_sar
    from adcsmith_cells.process import load_process

    spec, process = adcsmith.load_spec(RELEASED["designs"]["sar"]["spec"]), load_process("sky130")
    assert isinstance(spec, adcsmith.Spec)
    plan = plan_sar(spec, process)
    gates = sar_logic(plan.dac, plan.loads_f, process)
    digital = logic_figures(gates, plan.dac, plan.loads_f, process, plan.supply_v)
    prediction, report = predict_sar(spec, plan, digital, process), adcsmith.predict(spec)
    assert prediction.dynamic.enob == pytest.approx(report["dynamic"]["enob"], abs=0.05)
    assert prediction.power_w == pytest.approx(report["power_w"], rel=0.05)
    assert predict_ideal(spec, plan, process).dynamic.enob == pytest.approx(6, abs=0.1)
    low, high = prediction.input_range_v
    middles = low + (np.arange(64) + 0.5) * (high - low) / 64
    assert list(nominal_converter(plan, process).codes(middles)) == list(range(64))


def run_example(folder, *lines):
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(lines)], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def on_the_stored_build(example):
    """The examples name the 10-bit build that is shipped, which each release makes again."""
    for shipped, stored in (("sar10", "adc"), ("dout[9]", "dout[5]"), ("bot_p9", "bot_p5")):
        example = example.replace(shipped, stored)
    return example


def test_the_prediction_example(tmp_path):
    (enob,) = run_example(tmp_path, RELEASED["examples"]["api.md"][0])
    assert 7.5 < float(enob) < 8.05


def test_the_chip_example(stored):
    shutil.copytree("build", "outputs/example")
    example = on_the_stored_build(RELEASED["examples"]["api.md"][2])
    ports = run_example(stored, example, "print(*(port.name for port in adc.ports))")
    assert sorted(ports) == sorted(read_json("build/report.json")["interface"]["pins"])
    assert (stored / "chip.gds").stat().st_size > (stored / "build/adc.gds").stat().st_size / 2


def test_the_extraction_example(stored):
    shutil.copytree("build", "outputs/example")
    example = on_the_stored_build(RELEASED["examples"]["extraction.md"][0])
    farads, *netlist = run_example(stored, example, "print(parasitics.between('top_p', 'bot_p5'), netlist)")
    released_f = read_json("verification/verification.json")["weights_f"][0]
    assert float(farads) == pytest.approx(released_f, rel=0.05, abs=0)
    assert {".subckt", "vinp", "top_p"} <= set(netlist)
