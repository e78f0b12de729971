"""Writes api.json and format1.tar.xz from a checkout of the release, never from the code under test.

PYTHONPATH=RELEASE/cells:RELEASE/compiler:tests python -m released.record
"""

import inspect
import json
import math
import os
import re
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

import adcsmith
from released.surface import RECORD, STORED, command_line, key_types, parameters, resolve, spec_keys

# Besides `adcsmith.__all__`: the names in the docs, and those needed to make their arguments.
NAMES = {
    "adcsmith": ["Spec.as_dict"],
    "adcsmith.extract": ["extract_capacitance", "pex_netlist"],
    "adcsmith.logic": ["logic_figures", "sar_logic"],
    "adcsmith.model": ["nominal_converter", "predict_ideal", "predict_sar"],
    "adcsmith.simulation.bench": ["Interface.of", "run_conversions"],
    "adcsmith.simulation.ngspice": ["run_ngspice"],
    "adcsmith.sizing": ["plan_sar"],
    "adcsmith.verification.connectivity": ["trace"],
    "adcsmith_cells.process": ["load_process"],
}
SUBCOMMANDS = ("build", "tapeout", "predict", "sweep", "simulate", "verify", "doctor", "schema")
COMMANDS = (
    "adcsmith",
    *(f"adcsmith {name}" for name in SUBCOMMANDS),
    "adcsmith.logic.characterise",
    "adcsmith.simulation.characterise",
)
SAR = {"resolution": 6, "switching": "monotonic"}
SINGLE_ENDED = {"resolution": 6, "switching": "merged", "input": "single-ended"}
PERIPHERY = {"channels": 3, "output": "serial", "clock": "internal", "timing": "asynchronous"}
DESIGNS = {
    "sar": SAR,
    "sar-sg13g2": SAR | {"process": "sg13g2"},
    "sar-single-ended": SINGLE_ENDED | {"dac": "bridge", "targets": {"enob": 5}},
    "sar-periphery": SAR | PERIPHERY | {"switching": "conventional"},
    "sar-adaptive": SAR | {"switching": "adaptive"},
    "r2r": SAR | {"switching": "two-bit", "dac": "r2r"},
    "capacitor-array": SAR | {"kind": "capacitor-array"},
    "comparator": {"kind": "comparator"},
    "ota-folded-cascode": {"kind": "ota"},
    "ota-two-stage": {"kind": "ota", "topology": "two-stage"},
    "dual-slope": {"kind": "dual-slope", "resolution": 6},
    "front-end": {"kind": "front-end"},
    "front-end-with-adc": {"kind": "front-end", "adc": SINGLE_ENDED},
    "apnea-monitor": {"kind": "apnea-monitor"},
}
BUILD = {"name": "adc", "process": "sky130", **SAR, "sample_rate": "1 MS/s", "targets": {"enob": 5.5}}
# Monotonic switching has no single-ended form, so two of the four points are refused.
SWEEP = BUILD | {"resolution": [6, 7], "input": ["differential", "single-ended"]}


def public_name(name):
    found = resolve(name)
    if inspect.isclass(found):
        return {"bases": [base.__name__ for base in found.__mro__ if base.__name__ in adcsmith.__all__]}
    return {"parameters": parameters(found)}


def design(keys):
    spec = {"name": "block", "process": "sky130"} | keys
    report = adcsmith.predict(spec)
    return {
        "spec": spec,
        "with_defaults": report["spec"],
        "pins": report["interface"]["pins"],
        "clocks_per_conversion": report["interface"].get("clocks_per_conversion"),
        "report_keys": {key: kind for key, kind in key_types(report).items() if not key.startswith("spec.")},
    }


def interface():
    docs = Path(adcsmith.__file__).parents[2] / "docs"
    names = [f"adcsmith:{name}" for name in adcsmith.__all__]
    names += [f"{module}:{name}" for module, listed in NAMES.items() for name in listed]
    return {
        "version": adcsmith.__version__,
        "names": {name: public_name(name) for name in names},
        "commands": {command: command_line(command) for command in COMMANDS},
        "spec_keys": spec_keys(),
        "designs": {name: design(keys) for name, keys in DESIGNS.items()},
        "doctor_keys": key_types(adcsmith.doctor()),
        "examples": {
            page: re.findall(r"```python\n(.*?)```", (docs / page).read_text(encoding="utf-8"), re.DOTALL)
            for page in ("api.md", "extraction.md")
        },
    }


def write_outputs():
    """A build and a sweep with their inputs, and what `simulate` and `verify` make of the build."""
    Path("build.json").write_text(json.dumps(BUILD))
    Path("sweep.json").write_text(json.dumps(SWEEP))
    tone = (f"{n}e-6,{1.2 * math.sin(0.1 * n + 1):.5f}\n" for n in range(200))
    Path("tone.csv").write_text("time (s),tone (V)\n" + "".join(tone))
    adcsmith.build("build.json", "build")
    adcsmith.simulate("build", "tone.csv", "simulation")
    Path("simulation/signal.png").unlink()  # a quarter of the archive, and nothing reads it
    array = {"top_plate": "top_p", "bits": [f"bot_p{bit}" for bit in (5, 4, 3)]}
    adcsmith.verify("build/adc.gds", "sky130", "verification", netlist="build/adc.spice", **array)
    first = adcsmith.sweep("sweep.json", "sweep", build="none", workers=1)["points"][0]
    adcsmith.sweep("sweep.json", "sweep", build=first["id"], workers=1)


def without_owner(member):
    member.uid = member.gid = member.mtime = 0
    member.uname = member.gname = ""
    return member


def write_record():
    text = json.dumps(interface(), indent=1)
    # A list of words takes one line.
    text = re.sub(r'\[\n[^{\[\n]*(\n *".*",?)*\n *\]', lambda found: re.sub(r"\n *", " ", found[0]), text)
    RECORD.write_text(text + "\n", encoding="utf-8")


def write_archive():
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        write_outputs()
        with tarfile.open(STORED, "w:xz") as archive:
            for name in sorted(os.listdir()):
                archive.add(name, filter=without_owner)


if __name__ == "__main__":
    os.environ["ADCSMITH_RESULTS"] = "off"
    write_record()
    write_archive()
