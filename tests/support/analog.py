"""Plans and marks for the tests of sizing and simulation."""

import shutil

import pytest

from adcsmith.sizing import SarPlan, plan_sar
from adcsmith.spec import load_spec
from adcsmith_cells.process import load_process

SKY130 = load_process("sky130")
needs_ngspice = pytest.mark.skipif(shutil.which("ngspice") is None, reason="ngspice is not on the PATH")


def plan(resolution: int = 10, switching: str = "monotonic", **keys: object) -> SarPlan:
    spec = {"process": "sky130", "resolution": resolution, "switching": switching, "sample_rate": 1e6} | keys
    return plan_sar(load_spec(spec), SKY130)
