"""The check that plays a recording of breathing into the apnea monitor's model."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import adcsmith
from evidence.records import ROOT
from evidence.versions import source_hash


def data_file(name):
    """A file of the data that is not ours to ship: in `ADCSMITH_DATA`, or in `../shared/data`."""
    path = Path(os.environ.get("ADCSMITH_DATA") or ROOT.parent / "shared" / "data", name)
    if not path.is_file():
        raise adcsmith.InputError(f"{path} is missing; set ADCSMITH_DATA to the folder that holds {name}")
    return path


@dataclass(frozen=True)
class Breathing:
    """A WFDB `record` without apnea, in which an independent detector finds `breaths`."""

    record: str
    channel: str
    breaths: int
    tolerance: float = 0.02

    def program(self, process):
        return f"adcsmith {source_hash()}"

    def inputs(self, build):
        files = {suffix: data_file(self.record + suffix) for suffix in (".hea", ".dat")}
        return {"channel": self.channel, "measured": repr(build.report["measured"]), **files}

    def run(self, build):
        with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
            played = adcsmith.simulate(
                build.folder, data_file(f"{self.record}.hea"), scratch, channel=self.channel
            )
        return {"breaths": len(played["breaths"]), "events": len(played["events"])}

    def judge(self, build, outcome):
        failures = [f"it flags {outcome['events']} events in steady breathing"] if outcome["events"] else []
        if abs(outcome["breaths"] / self.breaths - 1) > self.tolerance:
            failures.append(f"it finds {outcome['breaths']} breaths of {self.breaths}")
        return {**outcome, "record": Path(self.record).name, "reference": self.breaths, "failures": failures}
