"""Specs in few words, and what every build of one must satisfy."""

from pathlib import Path

import adcsmith
from adcsmith.verification.shuttle import run_deck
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


def ota(topology, load, gain, bandwidth, supply=1.8, **targets):
    targets |= {"gain": gain, "bandwidth": bandwidth}
    return {
        "process": "sky130",
        "kind": "ota",
        "topology": topology,
        "load": load,
        "supply": supply,
        "targets": targets,
    }


OTAS = {
    "folded-slow-high-gain": ota("folded-cascode", "100 fF", 80, "10 kHz"),
    "folded-light-fast": ota("folded-cascode", "100 fF", 50, "20 MHz"),
    "folded-heavy-fast": ota("folded-cascode", "20 pF", 60, "20 MHz"),
    "folded-quiet": ota("folded-cascode", "5 pF", 70, "1 MHz", noise="8 uV", offset="1.5 mV"),
    "folded-low-supply": ota("folded-cascode", "1 pF", 40, "3 MHz", supply=1.2, slew_rate="3 V/us"),
    "miller-slow-heavy": ota("two-stage", "20 pF", 80, "10 kHz", power="2 uW"),
    "miller-heavy-fast": ota("two-stage", "20 pF", 50, "20 MHz"),
    "miller-light": ota("two-stage", "100 fF", 60, "5 MHz", phase_margin=70),
    "miller-high-gain": ota("two-stage", "3 pF", 80, "2 MHz", noise="150 nV/rtHz"),
    "miller-low-supply": ota("two-stage", "10 pF", 65, "100 kHz", supply=1.2, psrr=60),
}


def label(keys):
    """A test's name for a spec."""
    values = (value.values() if isinstance(value, dict) else [value] for value in list(keys.values())[2:])
    return "-".join(str(word) for words in values for word in words).replace(" ", "")


def assert_clean(report):
    failed = {name: check["reason"] for name, check in report["checks"].items() if check["status"] == "fail"}
    assert not failed
    assert [report["checks"][name]["status"] for name in ("drc", "antenna", "lvs")] == ["pass"] * 3


def assert_signed_off(report):
    """Corners count only where the spec requires them."""
    owed = {
        name: check
        for name, check in report["checks"].items()
        if name != "corners" or check["status"] == "fail"
    }
    assert {name: check["reason"] for name, check in owed.items() if check["status"] != "pass"} == {}
    assert {"shuttle_drc", "pin_label", "zero_area", "density", "spice"} <= owed.keys()
    assert {name: target for name, target in report["targets"].items() if not target["met"]} == {}
    assert report["passed"]


def built_clean(source, folder):
    """The report of a build that passes our own checks and the foundry's rule decks."""
    report = adcsmith.build(source, folder)
    assert_clean(report)
    top = report["interface"]["top"]
    for name, deck in load_process(report["spec"]["process"]).decks.signoff.items():
        if name.endswith(("drc", "antenna")):
            check = run_deck(deck, folder / f"{top}.gds", top, folder / f"{name}.lyrdb")
            assert check.status == "pass", check.reason
    return report
