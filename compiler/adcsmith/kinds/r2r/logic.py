"""The R-2R converter's controller: its pins, and a gate-level simulation of its function and energy."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from adcsmith.core.errors import ToolError
from adcsmith.kinds.r2r.sizing import CLOCKS
from adcsmith.logic.clocked import ClockedExercise
from adcsmith.logic.figures import LogicFigures
from adcsmith_cells.circuits.comparator.time_domain import VERDICTS

DIVIDER_CONTROLS = ("prime", "share", "dump")
_CONVERSIONS = 8
_SIGNS = {"lower": -1, "top": 0, "upper": 1}


@dataclass(frozen=True)
class LadderPorts:
    """The logic's pins. `flushed` and `settled` are `go` after one timer and after both."""

    resolution: int
    slices: tuple[str, ...]
    user_inputs: tuple[str, ...] = ("clk", "rst_n", "en")

    @property
    def bits_per_step(self) -> int:
        return len(self.slices).bit_length()

    @property
    def steps(self) -> int:
        return self.resolution // self.bits_per_step

    @property
    def word(self) -> tuple[str, ...]:
        return tuple(f"dout[{bit}]" for bit in reversed(range(self.resolution)))

    @property
    def bits(self) -> tuple[str, ...]:
        """The ladder's control bits, MSB first."""
        return tuple(f"bit{bit}" for bit in reversed(range(self.resolution - self.bits_per_step + 1)))

    @property
    def user_outputs(self) -> tuple[str, ...]:
        return ("valid", *self.word)

    @property
    def inputs(self) -> tuple[str, ...]:
        verdicts = (f"{name}_{verdict}" for name in self.slices for verdict in VERDICTS)
        return (*self.user_inputs, "flushed", "settled", *verdicts)

    @property
    def outputs(self) -> tuple[str, ...]:
        both_ways = (*self.bits, *(DIVIDER_CONTROLS if self.bits_per_step == 2 else ()))
        timing = ("go", "compare", "flush", "enable", "sample", "sample_bottom", "connect")
        return (*self.user_outputs, *timing, *both_ways, *(f"{pin}_n" for pin in both_ways))


class LadderExercise(ClockedExercise[LadderPorts]):
    """A simulation of the gates with ideal timers, ladder, divider and comparators."""

    def _start_up(self) -> Iterable[tuple[str, int]]:
        resting = ((pin, int(pin == "en" or pin.startswith(self.ports.slices))) for pin in self.ports.inputs)
        return (*resting, ("rst_n", 1), ("clk", 1))

    def convert(self, level: float) -> tuple[int, list[float]]:
        """The code, and the ladder's level at each step. That level and `level` are shares of full scale."""
        gates, ports, references = self.gates, self.ports, []
        self._clock()
        shares = gates.rises["share"]
        while gates.levels["go"] != gates.levels["settled"]:
            for pin in ("flushed", "settled"):
                gates.apply(pin, gates.levels["go"])
            reference, aux = (
                gates.read(*ports.bits) / 2 ** len(ports.bits),
                0.25 ** (1 + gates.rises["share"] - shares),
            )
            references += [reference] * gates.levels["connect"]
            self._decide({name: level >= reference + _SIGNS[name] * aux for name in ports.slices})
        for _ in range(CLOCKS - 1):
            self._clock()
        if not gates.levels["valid"] or len(references) != ports.steps:
            raise ToolError("the logic delivers no result with these loads; please report this spec")
        return gates.read(*ports.word), references

    def figures(self) -> LogicFigures:
        """The figures over random codes."""
        self.gates.restart_energy()
        count = 2**self.ports.resolution
        for code in np.random.default_rng(0).integers(count, size=_CONVERSIONS).tolist():
            if (got := self.convert((code + 0.5) / count)[0]) != code:
                raise ToolError(f"the logic gives {got} for code {code}; please report this spec")
        return self._figures(_CONVERSIONS)

    def _decide(self, above: Mapping[str, bool]) -> None:
        gates, rising = self.gates, self.gates.levels["compare"]
        edge, other = ("rose", "fell") if rising else ("fell", "rose")
        for name, high in above.items():
            gates.apply(f"{name}_{edge}_{'p' if high else 'n'}", 0)
            for side in "pn":
                gates.apply(f"{name}_{other}_{side}", 1)
