"""A dual-slope converter's controller: its pins, its phases, and what its gates cost."""

from collections.abc import Mapping
from dataclasses import dataclass

from adcsmith.errors import ToolError
from adcsmith.logic.figures import LogicFigures
from adcsmith.logic.loaded import LoadedGates
from adcsmith.parasitics import Parasitics
from adcsmith.sizing.slope import Phases
from adcsmith_cells.circuits.integrator import CONTROLS
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process


@dataclass(frozen=True)
class SlopePorts:
    phases: Phases
    user_inputs: tuple[str, ...] = ("clk", "rst_n", "en")

    @property
    def word(self) -> tuple[str, ...]:
        return tuple(f"dout[{bit}]" for bit in reversed(range(self.phases.resolution)))

    @property
    def user_outputs(self) -> tuple[str, ...]:
        return ("valid", *self.word)

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.user_inputs, "decision")

    @property
    def outputs(self) -> tuple[str, ...]:
        return (*self.user_outputs, "compare", *CONTROLS)


class SlopeExercise:
    """The gates around an ideal integrator, whose charge is counted in clocks of a reference's current."""

    def __init__(
        self,
        circuit: Circuit,
        ports: SlopePorts,
        loads_f: Mapping[str, float],
        process: Process,
        supply_v: float,
        parasitics: Parasitics | None = None,
    ) -> None:
        self.ports, self.slowest_s, self.output_s = ports, 0.0, 0.0
        self.gates = LoadedGates(circuit, ports, loads_f, process, supply_v, parasitics)
        for pin, level in (("rst_n", 0), ("en", 1), ("rst_n", 1), ("clk", 1)):
            self.gates.apply(pin, level)
        self.gates.setup_s = self.gates.hold_s = float("inf")

    def convert(self, level: float) -> int:
        """`level` is the input from -1 to 1."""
        gates, levels, charge = self.gates, self.gates.levels, 0.0
        for _ in range(self.ports.phases.clocks):
            current = level * levels["from_input"] - levels["from_low"] + 1 - levels["from_high_n"]
            charge = 0.0 if levels["short"] else charge + current * levels["flow"]
            gates.apply("clk", 0)
            edge = gates.apply("clk", 1)
            decided = gates.apply("decision", int(charge > 0))
            self.slowest_s = max(self.slowest_s, *edge.values(), *decided.values())
            self.output_s = max(self.output_s, *(edge.get(pin, 0.0) for pin in self.ports.user_outputs))
        if not levels["valid"]:
            raise ToolError("the logic delivers no result with these loads; please report this spec")
        return int("".join(str(levels[pin]) for pin in self.ports.word), 2)

    def figures(self) -> LogicFigures:
        """Of one conversion at half of full scale."""
        self.gates.restart_energy()
        slope = self.ports.phases.slope
        if (code := self.convert((slope // 2 + 0.5) / slope)) != slope + slope // 2:
            raise ToolError(f"the logic gives {code} at half of full scale; please report this spec")
        outputs_s = dict.fromkeys(self.ports.user_outputs, self.output_s)
        return self.gates.clocked_figures(self.gates.energy_j(), self.slowest_s, outputs_s)
