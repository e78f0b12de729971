"""The base of the gate-level simulations of controllers that give every path a whole clock."""

from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

from adcsmith.core.parasitics import Parasitics
from adcsmith.logic.figures import LogicFigures
from adcsmith.logic.loaded import OUT_OF_RESET, LoadedGates
from adcsmith.logic.ports import LogicPins
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process

Pins = TypeVar("Pins", bound=LogicPins)


class ClockedExercise(Generic[Pins]):
    """A gate-level simulation.

    `slowest_s` is any net's worst settling time so far, and `output_s` that of the user's outputs.
    """

    def __init__(
        self,
        circuit: Circuit,
        ports: Pins,
        loads_f: Mapping[str, float],
        process: Process,
        supply_v: float,
        parasitics: Parasitics | None = None,
    ) -> None:
        self.ports, self.slowest_s, self.output_s = ports, 0.0, 0.0
        self.gates = LoadedGates(circuit, ports, loads_f, process, supply_v, parasitics)
        for pin, level in self._start_up():
            self.gates.apply(pin, level)
        self.gates.restart_timing()

    def _start_up(self) -> Iterable[tuple[str, int]]:
        return (*OUT_OF_RESET, ("clk", 1))

    def _clock(self) -> None:
        self.gates.apply("clk", 0)
        edge = self.gates.apply("clk", 1)
        self.slowest_s = max(self.slowest_s, *edge.values())
        self.output_s = max(self.output_s, *(edge.get(pin, 0.0) for pin in self.ports.user_outputs))

    def _figures(self, repeats: int = 1) -> LogicFigures:
        """The figures, with the energy since its restart divided by `repeats`.

        `half_clock_s` is a whole clock.
        """
        energy_j = self.gates.energy_j() / repeats
        return LogicFigures(
            energy_j=energy_j,
            still_j=energy_j,
            reduced_j=energy_j,
            leakage_w=self.gates.leakage_w,
            control_s=0.0,
            wait_s=0.0,
            decide_s=0.0,
            half_clock_s=self.slowest_s,
            converting_s=0.0,
            setup_s=self.gates.setup_s,
            hold_s=self.gates.hold_s,
            output_s=dict.fromkeys(self.ports.user_outputs, self.output_s),
        )
