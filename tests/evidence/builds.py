"""Building a subject, and reading the build through its released files alone."""

import json
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import adcsmith
from adcsmith_cells.process import load_process
from evidence.versions import file_hash, libraries, program_version, source_hash

# The parts of report.json that a record keeps.
_REPORTED = {
    "spec": ("process", "resolution", "switching", "sample_rate", "supply", "load", "threshold", "high_pass"),
    "linearity": ("inl_lsb", "dnl_lsb"),
    "dynamic": ("enob",),
    "monte_carlo": ("yield", "criterion", "inl_lsb", "dnl_lsb"),
    "corners": ("failing", "highest_safe_rate_hz"),
    **dict.fromkeys(("operating_range", "worst_case")),
    **dict.fromkeys(("area_um2", "power_w", "walden_j", "measured", "timer")),
    **dict.fromkeys(("gains_db", "low_passes_hz", "high_pass_spread_hz")),
}
_MEASURED_IN_NGSPICE = ("ota", "front-end", "apnea-monitor")


@dataclass(frozen=True)
class Build:
    folder: Path

    @cached_property
    def report(self):
        return json.loads((self.folder / "report.json").read_text(encoding="utf-8"))

    @cached_property
    def model(self):
        return json.loads((self.folder / "model.json").read_text(encoding="utf-8"))

    @property
    def top(self):
        return self.report["interface"]["top"]

    @property
    def process(self):
        return load_process(self.report["spec"]["process"])

    @property
    def gds(self):
        return self.folder / f"{self.top}.gds"

    def netlist(self, view):
        """The extracted netlist: `pex` has every transistor, and `mixed` has the logic as gates."""
        return (self.folder / f"{self.top}.{view}.spice").read_text(encoding="utf-8")

    def hashes(self):
        """The SHA-256 of the layout and of the extracted netlist."""
        return {"gds": file_hash(self.gds), "netlist": file_hash(self.folder / f"{self.top}.pex.spice")}

    def figures(self):
        """The report's figures that the pages show, under the report's own keys."""
        report = self.report
        figures = {
            section: {key: report[section][key] for key in keys if key in report[section]}
            if keys
            else report[section]
            for section, keys in _REPORTED.items()
            if section in report
        }
        if "corners" in figures:
            figures["corners"]["count"] = len(report["corners"]["each"])
        failures = [
            f"the `{name}` check" for name, check in report["checks"].items() if check["status"] == "fail"
        ]
        return figures | {"failures": failures}

    def input_v(self, code, offset_lsb):
        """The input that lies `offset_lsb` above the model's transition to `code`."""
        low, high = self.model["input_range_v"]
        return self.model["edges_v"][code - 1] + offset_lsb * (high - low) / 2 ** self.model["resolution"]

    def middle_v(self, code):
        """The input in the middle of the model's `code`."""
        return (self.input_v(code, 0) + self.input_v(code + 1, 0)) / 2


def build_inputs(keys):
    """All that a build of the spec `keys` reads."""
    inputs = {"spec": json.loads(json.dumps(keys)), "source": source_hash(), "libraries": libraries()}
    if keys.get("kind") in _MEASURED_IN_NGSPICE:
        inputs["program"] = program_version("ngspice", keys["process"])
    return inputs


def built(keys, folder):
    """A build of `keys` in `folder`. The one that is there is kept if it finished, from the same inputs."""
    stamp, inputs = folder.with_name(f"{folder.name}.inputs.json"), json.dumps(build_inputs(keys))
    if not (stamp.exists() and stamp.read_text(encoding="utf-8") == inputs and _is_whole(folder)):
        stamp.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        adcsmith.build(dict(keys), folder)
        report = Build(folder).report
        if "measured" in report and report["sources"]["measured"] != "simulated":
            raise adcsmith.ToolError(f"the build has only estimates; see {folder / 'report.json'}")
        stamp.write_text(inputs, encoding="utf-8")
    return Build(folder)


def _is_whole(folder):
    """Whether every file is as the manifest lists it."""
    try:
        listed = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))["sha256"]
        return all(file_hash(folder / name) == sha256 for name, sha256 in listed.items())
    except (OSError, ValueError):
        return False
