"""A gate-level simulation of conversions, with the comparator's decisions given."""

import random
from collections.abc import Iterable, Mapping, Sequence

from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.sar_logic.controls import Ports, controls
from adcsmith.core.errors import ToolError
from adcsmith.core.parasitics import Parasitics
from adcsmith.logic.loaded import OUT_OF_RESET, LoadedGates
from adcsmith.model.tracking import Tracker
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process

Times = Mapping[str, float]


def random_codes(dac: Dac, count: int) -> list[int]:
    generator = random.Random(0)
    return [generator.getrandbits(dac.resolution) for _ in range(count)]


class Exercise:
    """A simulation of the logic that starts just after a code of 0. Its times are the worst so far.

    `control_s` runs from a decision's release until the plate controls have settled, and `wait_s` from
    there until the comparator is fired; on a clock, the half period between those is left out. `decide_s`
    is what the logic adds to a comparator's delay, and `half_clock_s` lets every gate come to rest in time.
    `converting_s` is the logic's share of a self-timed conversion, and `output_s` runs from a clock's edge
    until each of the user's outputs has settled.
    """

    def __init__(
        self,
        circuit: Circuit,
        ports: Ports,
        loads_f: Mapping[str, float],
        process: Process,
        supply_v: float,
        parasitics: Parasitics | None = None,
    ) -> None:
        self.ports, self.dac, self.supply_v = ports, ports.dac, supply_v
        self.gates = LoadedGates(circuit, ports, loads_f, process, supply_v, parasitics)
        self.leakage_w = self.gates.leakage_w
        library, gates = process.logic, self.gates.instances
        self.control_s = self.decide_s = self.half_clock_s = self.converting_s = 0.0
        self.wait_s = float("inf")
        self.output_s = dict.fromkeys(ports.user_outputs, 0.0)
        self._controls = {control.name for control in controls(self.dac)}
        # The gates have a whole clock to settle after a rising edge, except for the results and the clock
        # gates' enables.
        gating = [gate for gate in gates if "clk" in gate.nets.values() and library.cells[gate.cell].function]
        self._urgent = {*ports.user_outputs, *(net for gate in gating for net in gate.nets.values())}
        self._tracker = Tracker(self.dac.resolution, self.dac.tracked_bits)
        for pin, level in OUT_OF_RESET:
            self.gates.apply(pin, level)
        self._clock(1)
        self.gates.restart_timing()
        self.run([0])

    def run(self, codes: Sequence[int]) -> float:
        """Convert inputs whose full conversions give `codes`, and return the mean energy of one."""
        self.gates.restart_energy()
        for code in codes:
            self._convert(code)
        return self.gates.energy_j() / len(codes)

    def _convert(self, wanted: int) -> None:
        """Run one conversion, up to the edge that delivers the result."""
        code, reduced = self._tracker.step(wanted)
        answers = self.dac.decisions(code)
        self._clock(0)
        edge = self._clock(1)
        if self.ports.features.burst:
            self._burst(edge, answers[self.dac.tracked_bits * reduced :])
        elif self.ports.features.self_timed:
            self._self_timed(edge, answers[self.dac.tracked_bits * reduced :])
            self._clock(0)
            self._note_rest(self._clock(1))
        else:
            self._note_rest(edge)
            self._clocked(answers)
        if not self.gates.levels["valid"] or self.gates.read(*self.ports.word) != code:
            raise ToolError(
                f"the logic does not deliver code {code} with these loads; please report this spec"
            )

    def _clocked(self, answers: Iterable[int]) -> None:
        self._note_rest(self._clock(0))
        rising = self._clock(1)
        self._read_out()
        for answer in answers:
            self._note_rest(rising)
            self.control_s = max(self.control_s, self._moved(rising))
            self._note_rest(falling := self._clock(0))
            if self.gates.levels["compare"]:
                settled = self.gates.apply("decision", answer)
                self.decide_s = max(self.decide_s, falling["compare"] + max(settled.values(), default=0.0))
                self.wait_s = min(self.wait_s, falling["compare"])
            rising = self._clock(1)
        self._note_rest(rising)

    def _self_timed(self, edge: Times, answers: Iterable[int]) -> None:
        total = edge.get("compare", 0.0)
        self.wait_s = min(self.wait_s, total - self._moved(edge))
        for answer in answers:
            if not self.gates.levels["compare"]:
                raise ToolError("the logic stops before its last decision; please report this spec")
            self.gates.apply("decision", answer)
            taken, released = self.gates.apply("done", 1), self.gates.apply("done", 0)
            control_s = max(self._moved(taken) - taken["compare"], 0.0)
            self.control_s = max(self.control_s, control_s)
            self.wait_s = min(self.wait_s, released.get("compare", self.wait_s + control_s) - control_s)
            total += taken["compare"] + released.get("compare", max(taken.values()) - taken["compare"])
        self.converting_s = max(self.converting_s, total)
        self._read_out()

    def _burst(self, rising: Times, answers: Iterable[int]) -> None:
        """The rest of a conversion, from the `rising` edge that starts the second clock."""
        on_bottom = self.dac.samples_on_bottom
        self._note_rest(rising)
        opening = rising if on_bottom else self._clock(0)
        self.half_clock_s = max(self.half_clock_s, *opening.values())
        self._self_timed(self._clock(0 if on_bottom else 1), answers)
        for level in (1,) * on_bottom + (0, 1) * self.dac.steps:
            self._note_rest(self._clock(level))

    def _read_out(self) -> None:
        for level in (1, 0) * (self.dac.resolution if self.ports.features.serial else 0):
            self._note_outputs(self.gates.apply("sclk", level))

    def _note_outputs(self, times: Times) -> None:
        for pin in self.output_s.keys() & times.keys():
            self.output_s[pin] = max(self.output_s[pin], times[pin])

    def _moved(self, times: Times) -> float:
        return max([times[pin] for pin in self._controls.intersection(times)], default=0.0)

    def _note_rest(self, times: Times) -> None:
        self._note_outputs(times)
        high = self.gates.levels["clk"]
        slowest_s = max(times.values(), default=0.0)
        if high:
            slowest_s = max([slowest_s / 2, *(times[net] for net in self._urgent.intersection(times))])
        self.half_clock_s = max(self.half_clock_s, slowest_s)

    def _clock(self, level: int) -> Times:
        """Take the clock to `level`, and return the nets' settling times from that edge."""
        stages = self.ports.features.divider_stages
        if not stages:
            return self.gates.apply("clk", level)
        for _ in range(2**stages):
            self.gates.apply("osc", 0)
            times = self.gates.apply("osc", 1)
            if self.gates.levels["clk"] == level:
                return {net: max(time - times["clk"], 0.0) for net, time in times.items()}
        raise ToolError("the clock's divider does not count; please report this spec")
