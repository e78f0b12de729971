"""The command line, with the flow replaced by one that does as each test says."""

import json
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

import adcsmith
from adcsmith.cli import main
from adcsmith.core.checks import Check, Finding
from adcsmith.flow import installation
from support.reports import sar_report

FAILED = Check.of([Finding("m1.2", "too close [/x]", (1.0, 2.0))] * 2)
NOT_RUN = Check("not run", "crashed")


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "adc.yaml").write_text(
        "process: sky130\nresolution: 6\nswitching: monotonic\nsample_rate: 1e9\n"
    )

    def run(arguments, flow=sar_report):
        def step(*_, progress, **__):
            progress("layout")
            os.write(1, b"a compiled library chatters\n")
            return flow()

        def build(*arguments, **options):
            return None, step(*arguments, **options)  # the command needs only the report, not the round

        monkeypatch.setitem(sys.modules, "adcsmith.flow.build", SimpleNamespace(build=build))
        monkeypatch.setitem(sys.modules, "adcsmith.flow.predict", SimpleNamespace(predict=step))
        return main(arguments.split()), *capfd.readouterr()

    return run


def raising(error):
    def flow():
        raise error

    return flow


@pytest.mark.parametrize("command", ["build", "predict"])
def test_json_is_alone_on_stdout(run, command):
    status, out, err = run(f"{command} adc.yaml --json", lambda: sar_report() | {"walden_j": float("inf")})
    assert (status, json.loads(out)) == (0, sar_report() | {"walden_j": None})
    assert "layout" in err


def test_the_summary_has_figures_checks_and_the_folder(run):
    _, out, _ = run("build adc.yaml", lambda: sar_report(checks={"drc": FAILED}, notes=("Mind [this]",)))
    for text in (
        "5.87 bits",
        "0.0123 mm²",
        "≤ 0.03 mm²",
        "m1.2",
        "[/x]",
        "Mind [this]",
        "Failed",
        "outputs/adc",
    ):
        assert text in out


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({}, 0),
        ({"checks": {"drc": FAILED}}, 1),
        ({"targets": {"enob": 5.9}}, 1),
        ({"signed_off": True}, 3),
        ({"checks": {"lvs": NOT_RUN}}, 3),
        ({"signed_off": True, "checks": {"lvs": FAILED, "spice": NOT_RUN}}, 1),
    ],
)
def test_exit_status_follows_the_outcome(run, change, status):
    report = sar_report(**change)
    assert (run("build adc.yaml", lambda: report)[0], report["passed"]) == (status, status == 0)


def test_the_command_does_not_judge_a_report_again(run):
    assert run("build adc.yaml", lambda: sar_report() | {"passed": False, "exit_status": 1})[0] == 1


@pytest.mark.parametrize(
    ("flow", "status", "message"),
    [
        (raising(adcsmith.InputError("too fast", key="sample_rate")), 2, "adc.yaml:4: sample_rate: too fast"),
        (raising(adcsmith.ToolError("ngspice failed")), 3, "ngspice failed"),
        (raising(adcsmith.KitError("no PDK")), 3, "no PDK"),
        (raising(adcsmith.LayoutError("net a is open")), 3, "net a is open"),
        (raising(OSError(28, "No space left on device")), 3, "No space left"),
        (raising(ImportError("libexpat.so.1")), 3, "adcsmith doctor"),
        (raising(EOFError("short file")), 3, "This is a bug"),
        (raising(KeyError("top_p")), 3, "This is a bug"),
        (lambda: signal.raise_signal(signal.SIGTERM), 143, "interrupted by SIGTERM"),
    ],
)
def test_a_failure_is_one_message_and_one_document(run, flow, status, message):
    got, out, err = run("build adc.yaml --json", flow)
    error = json.loads(out)["error"]
    assert got == error["exit_status"] == status
    assert message in error["message"] and message in err
    assert "Traceback" not in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("build nowhere.yaml", "nowhere.yaml"), ("build", "SPEC"), ("build a --sign", "--signoff")],
)
def test_bad_usage_exits_2(run, arguments, message):
    status, out, _ = run(f"{arguments} --json")
    assert status == 2
    assert message in json.loads(out)["error"]["message"]


@pytest.mark.parametrize(
    ("targets", "judged", "unjudged"),
    [({"enob": 5.9}, False, "enob"), ({"area": "0.03 mm2", "enob": 5.8}, True, "area")],
    ids=["ideal", "before-layout"],
)
def test_a_target_that_was_not_judged_is_not_called_met(run, targets, judged, unjudged):
    report = sar_report(targets, judged=judged, checks=None, area_um2=None)
    _, out, _ = run("predict adc.yaml", lambda: report)
    assert f"Targets not judged: {unjudged}." in out and "Every target" not in out


def test_version(run):
    assert run("--version")[:2] == (0, f"adcsmith {adcsmith.__version__}\n")


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "adcsmith", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "build" in done.stdout and "typer" in loaded
    assert not loaded & {"numpy", "pydantic", "klayout", "gdsfactory", "rich", "yaml"}


def test_every_public_name_is_a_function_or_class():
    assert all(callable(getattr(adcsmith, name)) for name in adcsmith.__all__)


def test_doctor_names_what_is_missing_and_its_remedy(run, tmp_path, monkeypatch):
    (tmp_path / "ngspice").write_text("#!/bin/sh\necho cannot start >&2; exit 1\n")
    (tmp_path / "ngspice").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("ADCSMITH_CACHE", str(tmp_path / "empty"))
    monkeypatch.setattr(installation, "_MODULES", {"pyyaml": "yaml"})
    status, out, _ = run("doctor --json")
    found = json.loads(out)
    items = {item["name"]: (item["status"], item["remedy"]) for item in found["items"]}
    assert (status, found["can_build"], found["can_sign_off"]) == (0, True, False)
    assert items["klayout (program)"] == ("missing", "sudo apt-get install klayout")
    assert items["ngspice (program)"][0] == "broken"
    assert items["sky130 kit"] == ("not fetched", "adcsmith doctor --fetch")

    monkeypatch.setattr(installation, "_MODULES", {"pyyaml": "yaml.lost_part"})
    status, out, _ = run("doctor")
    assert status == 3
    assert "--force-reinstall pyyaml" in out
