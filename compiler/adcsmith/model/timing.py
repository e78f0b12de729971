"""Whether the converter works at its rate: at the nominal supply and temperature, and over the corners."""

from dataclasses import dataclass
from typing import Any

from adcsmith.blocks.sar_logic.features import RELEASE_DELAYS
from adcsmith.core.checks import Check, Finding
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.speeds import Speeds
from adcsmith.kinds.sar.sizing.budget import DROOP_LSB
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.logic.figures import LogicFigures
from adcsmith.sizing.cell_tables import delay_cell_s, gate_delay_s
from adcsmith.sizing.corners import PROCESS_CORNERS, Condition, extremes
from adcsmith.spec.model import Corners
from adcsmith_cells.process.model import Process

# What a flip-flop is taken to need, in gate delays. The kit has no timing library.
SETUP_GATES, HOLD_GATES = 2.0, 0.5


@dataclass(frozen=True)
class Margins:
    """Under one condition. `periods_s` is the shortest clock period that each part allows.

    `slacks_s` are races that no clock period mends; each must be positive.
    """

    condition: Condition
    supply_v: float
    clock_hz: float
    periods_s: dict[str, float]
    slacks_s: dict[str, float]
    droop_lsb: float | None
    faults: tuple[Finding, ...] = ()

    @property
    def limit(self) -> str:
        return max(self.periods_s, key=self.periods_s.__getitem__)

    @property
    def headroom(self) -> float:
        """How many times faster than its clock it could run."""
        return 1 / (self.periods_s[self.limit] * self.clock_hz) if min(self.slacks_s.values()) >= 0 else 0.0

    @property
    def name(self) -> str:
        return self.condition.name(self.supply_v / self.condition.supply_share)

    def findings(self) -> list[Finding]:
        found = [
            Finding("period", f"{part} needs a clock period of {period_s * 1e9:.4g} ns ({self.name})")
            for part, period_s in self.periods_s.items()
            if period_s * self.clock_hz > 1
        ]
        found += [
            Finding(race, f"{-slack_s * 1e9:.3g} ns too little ({self.name})")
            for race, slack_s in self.slacks_s.items()
            if slack_s < 0
        ]
        return [*found, *self.faults]


def margins(
    plan: SarPlan, logic: LogicFigures, process: Process, parasitics: Parasitics, condition: Condition
) -> Margins:
    dac, speeds, cells = plan.dac, Speeds(plan, process, parasitics, condition), plan.features.delay_cells
    gates, line = speeds.scale.gates, speeds.scale.delay_line
    gate_s, (fall_s, rise_s) = gate_delay_s(process, plan.supply_v), delay_cell_s(process, plan.supply_v)

    def scaled(time_s: float, in_line_s: float) -> float:
        """Of `time_s`, `in_line_s` is spent in delay cells."""
        return (time_s - in_line_s) * gates + in_line_s * line

    setup_s = SETUP_GATES * gate_s
    periods = {"the logic": 2 * (logic.half_clock_s + setup_s) * gates}
    slacks = {
        "hold": (logic.hold_s - HOLD_GATES * gate_s) * gates,
        "setup": (logic.setup_s - setup_s) * gates,
    }
    clock_hz = plan.clock_hz * (
        {"slow": plan.clock.spread[0], "fast": plan.clock.spread[1]}.get(condition.corner, 1)
        if plan.clock
        else 1
    )
    if cells:
        hold_s = (
            scaled(logic.converting_s, dac.steps * cells * (fall_s + rise_s))
            + dac.steps * speeds.deciding_s()
        )
        periods |= {
            "the self-timed loop": hold_s,
            "sampling": speeds.tracking_s() + 2 * logic.half_clock_s * gates,
        }
        slacks["settling"] = scaled(logic.wait_s, cells * fall_s) - speeds.settling_s()
    else:
        hold_s = (dac.steps + dac.samples_on_bottom / 2) / clock_hz
        control_s = scaled(logic.control_s - logic.wait_s, RELEASE_DELAYS * fall_s * dac.samples_on_bottom)
        periods["the DAC"] = 2 * (control_s + speeds.settling_s())
        periods["the comparator"] = 2 * ((logic.decide_s + setup_s) * gates + speeds.deciding_s())
        # The plates may take a whole clock to return from the last conversion.
        periods["sampling"] = (speeds.tracking_s() + 2 * logic.half_clock_s * gates) / (
            1.5 if dac.samples_on_bottom else 2
        )
    droop_lsb = speeds.droop_per_s() * hold_s * 2**dac.resolution / (1 + dac.differential)
    return Margins(condition, plan.supply_v * condition.supply_share, clock_hz, periods, slacks, droop_lsb)


@dataclass(frozen=True)
class Timing:
    """`nominal` has each process corner at the spec's supply and 27 °C; `corners`, the range asked for."""

    nominal: list[Margins]
    corners: list[Margins]
    sample_rate_hz: float

    @classmethod
    def of(
        cls, plan: SarPlan, wanted: Corners, logic: LogicFigures, process: Process, parasitics: Parasitics
    ) -> "Timing":
        nominal, corners = (
            [margins(plan, logic, process, parasitics, condition) for condition in conditions]
            for conditions in (map(Condition, PROCESS_CORNERS), extremes(wanted))
        )
        return cls(nominal, corners, plan.clock_hz / plan.clocks_per_conversion)

    def check(self) -> Check:
        return Check.of([finding for each in self.nominal for finding in each.findings()])

    def corner_check(self) -> Check:
        return Check.of([finding for each in self.corners for finding in _faults(each)])

    def sections(self) -> dict[str, Any]:
        tightest, worst = (
            min(group, key=lambda each: each.headroom) for group in (self.nominal, self.corners)
        )
        hold_s = min(each.slacks_s["hold"] for each in self.nominal + self.corners)
        return {
            "timing": {
                "highest_rate_hz": tightest.headroom * self.sample_rate_hz,
                "limited_by": tightest.limit,
                "hold_slack_s": hold_s,
            },
            "corners": {
                "worst": worst.name,
                "highest_safe_rate_hz": worst.headroom * self.sample_rate_hz,
                "failing": sum(bool(_faults(each)) for each in self.corners),
                "each": [self._corner_section(each) for each in self.corners],
            },
        }

    def _corner_section(self, each: Margins) -> dict[str, Any]:
        return {
            "process": each.condition.corner,
            "supply_v": round(each.supply_v, 6),
            "temperature_c": each.condition.celsius,
            "highest_rate_hz": each.headroom * self.sample_rate_hz,
            "limited_by": each.limit,
            "droop_lsb": each.droop_lsb,
            "faults": [f"{fault.rule}: {fault.message}" for fault in _faults(each)],
        }


def _faults(each: Margins) -> list[Finding]:
    if each.droop_lsb is None:
        return each.findings()
    message = f"a sample may leak {each.droop_lsb:.3g} LSB ({each.name})"
    return each.findings() + [Finding("droop", message)] * (each.droop_lsb > DROOP_LSB)
