"""Specs in few words, and what every build of one must satisfy."""

from pathlib import Path

import adcsmith
from adcsmith.verification.shuttle import run_shuttle_drc
from adcsmith_cells.process import load_process

SPECS = Path(__file__).resolve().parents[2] / "specs"
SCHEMES = ("conventional", "split", "energy-saving", "monotonic", "merged", "adaptive")
DIFFERENTIAL_ONLY = ("energy-saving", "monotonic")


def spec(resolution, switching, dac="binary", **keys):
    return {
        "name": "adc",
        "process": "sky130",
        "resolution": resolution,
        "switching": switching,
        "dac": dac,
    } | keys


def label(keys):
    """A test's name for a spec."""
    values = (value.values() if isinstance(value, dict) else [value] for value in list(keys.values())[2:])
    return "-".join(str(word) for words in values for word in words).replace(" ", "")


def assert_clean(report):
    failed = {name: check["reason"] for name, check in report["checks"].items() if check["status"] == "fail"}
    assert not failed
    assert [report["checks"][name]["status"] for name in ("drc", "antenna", "lvs")] == ["pass"] * 3


def built_clean(source, folder):
    """The report of a build that passes our own checks and the shuttle's deck."""
    report = adcsmith.build(source, folder)
    assert_clean(report)
    top = report["interface"]["top"]
    deck = run_shuttle_drc(folder / f"{top}.gds", top, load_process("sky130"), folder / "shuttle.lyrdb")
    assert deck.status == "pass", deck.reason
    return report
