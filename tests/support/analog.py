"""Plans and marks for the tests of sizing and simulation."""

import shutil

import pytest

from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.refusals import plan_sar
from adcsmith.runtime.programs import has_program
from adcsmith.spec import load_spec
from adcsmith_cells.process import load_process

SKY130 = load_process("sky130")
SG13G2 = load_process("sg13g2")
needs_ngspice = pytest.mark.skipif(shutil.which("ngspice") is None, reason="ngspice is not on the PATH")


def needs_ngspice_for(process):
    return pytest.mark.skipif(not has_program("ngspice", process), reason=f"no ngspice for {process.name}")


def on(process, *values, slow=False):
    """One case of a test whose first argument is the process, and which runs ngspice."""
    marks = [needs_ngspice_for(process), *[pytest.mark.slow] * slow]
    return pytest.param(process, *values, marks=marks, id="-".join(map(str, (process.name, *values))))


def plan(resolution: int = 10, switching: str = "monotonic", **keys: object) -> SarPlan:
    spec = {"process": "sky130", "resolution": resolution, "switching": switching, "sample_rate": 1e6} | keys
    return plan_sar(load_spec(spec), load_process(spec["process"]))
