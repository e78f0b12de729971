"""A dual-slope converter's controller: its pins, its phases, and its gates' energy and timing."""

from dataclasses import dataclass

from adcsmith.core.errors import ToolError
from adcsmith.kinds.dual_slope.sizing import Phases
from adcsmith.logic.clocked import ClockedExercise
from adcsmith.logic.figures import LogicFigures
from adcsmith_cells.circuits.integrator import CONTROLS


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


class SlopeExercise(ClockedExercise[SlopePorts]):
    """A simulation of the gates with an ideal integrator, whose charge is in clocks of reference current."""

    def convert(self, level: float) -> int:
        """Convert the input `level`, from -1 to 1, and return the code."""
        gates, levels, charge = self.gates, self.gates.levels, 0.0
        for _ in range(self.ports.phases.clocks):
            current = level * levels["from_input"] - levels["from_low"] + 1 - levels["from_high_n"]
            charge = 0.0 if levels["short"] else charge + current * levels["flow"]
            self._clock()
            self.slowest_s = max([self.slowest_s, *gates.apply("decision", int(charge > 0)).values()])
        if not levels["valid"]:
            raise ToolError("the logic delivers no result with these loads; please report this spec")
        return gates.read(*self.ports.word)

    def figures(self) -> LogicFigures:
        """The figures of one conversion at half of full scale."""
        self.gates.restart_energy()
        slope = self.ports.phases.slope
        if (code := self.convert((slope // 2 + 0.5) / slope)) != slope + slope // 2:
            raise ToolError(f"the logic gives {code} at half of full scale; please report this spec")
        return self._figures()
