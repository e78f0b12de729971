"""Whether the converter keeps its rate at the slow corner, with the loads that it really has."""

import math
from dataclasses import dataclass

from adcsmith.checks import Check, Finding
from adcsmith.logic import LogicFigures
from adcsmith.parasitics import Parasitics
from adcsmith.schemes.dac import Rail
from adcsmith.sizing.comparator import slow_delay_s
from adcsmith.sizing.plan import SarPlan
from adcsmith.sizing.switches import plate_lsbs, settling_s
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class Speed:
    """`periods_s` is the shortest clock period that each part allows; `late_s`, a delay line's shortfall."""

    periods_s: dict[str, float]
    late_s: float

    @property
    def limit(self) -> str:
        return max(self.periods_s, key=self.periods_s.__getitem__)

    def highest_rate_hz(self, plan: SarPlan) -> float:
        return 1 / (self.periods_s[self.limit] * plan.clocks_per_conversion)

    def check(self, plan: SarPlan) -> Check:
        findings = [
            Finding("period", f"{part} needs a clock period of {period_s * 1e9:.3g} ns; lower sample_rate")
            for part, period_s in self.periods_s.items()
            if period_s * plan.clock_hz > 1
        ]
        if self.late_s > 0:
            message = f"the delay line is {self.late_s * 1e9:.3g} ns too short for the DAC; use 'synchronous'"
            findings.append(Finding("settling", message))
        return Check.of(findings)


def speed(plan: SarPlan, logic: LogicFigures, process: Process, parasitics: Parasitics) -> Speed:
    dac, supply_v = plan.dac, plan.supply_v
    plates = {plate.bottom: plate for plate in dac.plates}
    settle_s = max(
        settling_s(
            switch, parasitics.total(switch.plate), plate_lsbs(plates[switch.plate], dac), supply_v, process
        )
        for switches in plan.switches.values()
        for switch in switches
        if switch.source != Rail.INPUT
    )
    decide_s = slow_delay_s(plan.comparator, plan.array_f(process), supply_v, process)
    periods = {"the logic": 2 * logic.half_clock_s}
    if plan.features.self_timed:
        periods["the self-timed loop"] = logic.converting_s + dac.steps * decide_s
        return Speed(periods, settle_s - logic.wait_s)
    periods["the DAC"] = 2 * (logic.control_s + settle_s - logic.wait_s)
    periods["the comparator"] = 2 * (logic.decide_s + decide_s)
    return Speed(periods, -math.inf)
