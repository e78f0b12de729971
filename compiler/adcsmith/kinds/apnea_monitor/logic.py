"""The apnea monitor's logic: its pins, and a gate-level simulation of its function and energy."""

from collections.abc import Iterable
from dataclasses import dataclass

from adcsmith.core.checks import Check, Finding
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.apnea_monitor.sizing import LEAST_COUNT, TRIM_BITS
from adcsmith.kinds.apnea_monitor.spec import EVENT_BITS, TIMER_BITS
from adcsmith.logic.clocked import ClockedExercise
from adcsmith.logic.figures import LogicFigures
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process


def _bus(name: str, bits: int) -> tuple[str, ...]:
    return tuple(f"{name}[{bit}]" for bit in reversed(range(bits)))


TRIM, INTERVAL, EVENTS = _bus("trim", TRIM_BITS), _bus("dout", TIMER_BITS), _bus("events", EVENT_BITS)


@dataclass(frozen=True)
class MonitorPorts:
    """The logic's pins.

    `clk` times the user's pins; `trim` is static, and `breath` follows the comparator.
    """

    threshold_ticks: int
    user_inputs: tuple[str, ...] = ("rst_n", "en")
    user_outputs: tuple[str, ...] = ("clk", "valid", "apnea", *INTERVAL, *EVENTS)

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.user_inputs, *TRIM, "osc", "decision")

    @property
    def outputs(self) -> tuple[str, ...]:
        return (*self.user_outputs, "breath", "run")

    @property
    def macro_pins(self) -> tuple[str, ...]:
        return (*self.user_inputs, *TRIM, "breath", *self.user_outputs)


class MonitorExercise(ClockedExercise[MonitorPorts]):
    """A simulation of the gates just out of reset, on an ideal oscillator."""

    def __init__(
        self,
        circuit: Circuit,
        ports: MonitorPorts,
        trim: int,
        process: Process,
        supply_v: float,
        parasitics: Parasitics | None = None,
    ) -> None:
        self.trim = trim
        super().__init__(circuit, ports, {}, process, supply_v, parasitics)

    def _start_up(self) -> Iterable[tuple[str, int]]:
        trims = [(pin, self.trim >> bit & 1) for bit, pin in enumerate(reversed(TRIM))]
        return (("rst_n", 0), ("en", 1), *trims, ("rst_n", 1))

    def tick(self, decision: int) -> int:
        """Run to the next rise of `clk`, and return the number of oscillator periods that it took."""
        gates = self.gates
        gates.apply("decision", decision)
        for periods in range(1, 2 * (LEAST_COUNT + self.trim)):
            gates.apply("osc", 0)
            edge = gates.apply("osc", 1)
            self.slowest_s = max(self.slowest_s, *edge.values())
            if "clk" in edge and gates.levels["clk"]:
                moved = (edge[pin] - edge["clk"] for pin in self.ports.user_outputs if pin in edge)
                self.output_s = max(self.output_s, *moved)
                return periods
        return 0

    def check(self) -> Check:
        """The `logic` check: a breath, a pause that is a tick longer than the threshold, and a breath."""
        limit, seen, periods = self.ports.threshold_ticks, [], set()
        self.tick(0)
        for decision in (0, 0, 1, *[0] * limit, 1, 0, 0):
            periods.add(self.tick(decision))
            seen.append((self.gates.read("valid"), self.gates.read("apnea")))
        breaths, flagged = ([tick for tick, pins in enumerate(seen) if pins[n]] for n in (0, 1))
        found = {
            "the periods in a tick": (sorted(periods), [(LEAST_COUNT + self.trim)]),
            "the ticks of the breaths": (breaths, [4, 5 + limit]),
            "the ticks of the flag": (flagged, [4 + limit]),
            "the interval and the events": (
                [self.gates.read(*INTERVAL), self.gates.read(*EVENTS)],
                [limit + 1, 1],
            ),
        }
        faults = [
            Finding("logic", f"{what} are {got}, not {wanted}")
            for what, (got, wanted) in found.items()
            if got != wanted
        ]
        if self.gates.hold_s <= 0:
            faults.append(Finding("hold", "a flip-flop's data moves with its clock"))
        return Check.of(faults) if faults else Check("pass", f"the gates raise the flag after {limit} ticks")

    def figures(self, ticks: int = 16) -> LogicFigures:
        """The logic's figures, with the energy of one tick."""
        self.gates.restart_energy()
        for tick in range(ticks):
            self.tick(tick >= ticks // 2)
        return self._figures(ticks)
