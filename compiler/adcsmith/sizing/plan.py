"""The sizes of everything analog in a SAR converter."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from adcsmith.schemes import SCHEMES
from adcsmith.schemes.dac import SIDES, Dac, Rail, Side
from adcsmith_cells.circuits.comparator import ComparatorSize
from adcsmith_cells.circuits.sampler import BootstrapSize
from adcsmith_cells.circuits.switch_matrix import Switch
from adcsmith_cells.netlist import FetSize, MimUnit, MomUnit
from adcsmith_cells.process.model import Process

if TYPE_CHECKING:
    from adcsmith.spec import Spec


@dataclass(frozen=True)
class SarPlan:
    """`unit_sigma` is one unit's relative mismatch; `loads_f` is the gate load on each logic output."""

    dac: Dac
    unit: MomUnit | MimUnit
    unit_sigma: float
    comparator: ComparatorSize
    sampler_switch: FetSize
    sampler_bootstrap: BootstrapSize
    switches: Mapping[Side, tuple[Switch, ...]]
    matrix_bootstrap: BootstrapSize | None
    loads_f: Mapping[str, float]
    supply_v: float
    clock_hz: float
    clocks_per_conversion: int
    notes: tuple[str, ...]


def plan_sar(spec: "Spec", process: Process) -> SarPlan:
    dac = SCHEMES[spec.switching](spec.resolution)
    unit = MomUnit(1, 4000) if spec.dac.capacitor == "mom" else MimUnit(1000, 1000)
    sigma = process.mom.mismatch_sqrt_ff / (unit.capacitance(process) * 1e15) ** 0.5
    switches = {
        side: tuple(
            Switch(
                plate.bottom,
                rail.value,
                "boost" if rail is Rail.INPUT else plate.control(rail),
                "p" if rail is Rail.HIGH else "n",
                FetSize(840, 150, max(1, plate.units // (64 if rail is Rail.HIGH else 128))),
            )
            for plate in dac.side(side)
            if plate.switched
            for rail in plate.rails
        )
        for side in SIDES
    }
    loads = {"sample": 8e-15, "compare": 4e-15} | ({"sample_bottom": 8e-15} if dac.samples_on_bottom else {})
    for switch in (*switches["p"], *switches["n"]):
        if switch.control != "boost":
            loads[switch.control] = loads.get(switch.control, 0.0) + switch.size.fingers * 1.2e-15
    small = FetSize(500, 150)
    bootstrap = BootstrapSize(MimUnit(8000, 8000), small, FetSize(1000, 150))
    return SarPlan(
        dac=dac,
        unit=unit,
        unit_sigma=sigma,
        comparator=ComparatorSize(
            "n" if dac.samples_on_bottom else "p",
            input=FetSize(2000, 150, 6),
            tail=FetSize(1000, 150),
            latch=FetSize(2000, 150, 2),
            load=FetSize(1000, 150, 2),
            reset=small,
            logic_n=small,
            logic_p=FetSize(1000, 150),
        ),
        sampler_switch=FetSize(1000, 150, 2),
        sampler_bootstrap=bootstrap,
        switches=switches,
        matrix_bootstrap=bootstrap if dac.samples_on_bottom else None,
        loads_f=loads,
        supply_v=spec.supply,
        clock_hz=spec.sample_rate * (spec.resolution + 2),
        clocks_per_conversion=spec.resolution + 2,
        notes=(),
    )
