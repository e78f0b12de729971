"""The SAR controller in Amaranth. docs/logic.md has its timing diagram.

Only three flip-flops see the clock, and only around sampling. Each decision is kept in a pair of
set-only latches, "it was 1" and "it was 0", and the same pairs tell how far the conversion has come.
"""

from dataclasses import dataclass

from amaranth.hdl import ClockDomain, Const, Instance, Module, Mux, Signal, Value

from adcsmith.logic.controls import INPUTS, Control, analog_pins, controls, result_pins
from adcsmith.schemes.dac import Dac
from adcsmith_cells.process.logic import LogicLibrary

# Delay cells between the end of sampling and the first move of a plate: a bootstrap is slow to let go.
RELEASE_DELAYS = 4
# And for the references to let go of the plates, before the input is connected or a decision is cleared.
CONNECT_DELAYS = 2


@dataclass(frozen=True)
class Decision:
    """Both low until the decision is taken; then one of them is high until the conversion ends."""

    one: Value
    zero: Value

    @property
    def taken(self) -> Value:
        return self.one | self.zero


class Controller:
    """`module` is the design; `inputs` and `outputs` are its ports by pin name."""

    def __init__(self, dac: Dac, library: LogicLibrary) -> None:
        self.inputs = {pin: Signal(name=pin) for pin in INPUTS}
        self.outputs = {pin: Signal(name=pin) for pin in (*result_pins(dac), *analog_pins(dac))}
        self.module = m = Module()
        self.library = library
        clk, rst_n, en, decision = self.inputs.values()
        valid, compare = self.outputs["valid"], self.outputs["compare"]

        # (sampling, sampled) goes 00 idle, 10 and 11 sampling, 01 converting, then 10 or 00.
        sampling, sampled, last = Signal(name="sampling"), Signal(name="sampled"), Signal(name="last")
        # Without `rst_n` here, a reset that takes 11 to 00 by way of 01 would fire the comparator.
        converting = sampled & ~sampling & rst_n
        # Both clock gates are held shut by a high clock, and their enables change only then.
        tick = self._gate("or2", "tick", clk, converting & ~last)
        m.d.comb += compare.eq(self._gate("nor2", "compare_gate", clk, ~converting))
        self._domain("phase", tick, rst_n)
        m.d.phase += [sampling.eq(Mux(sampling, ~sampled, en)), sampled.eq(sampling), valid.eq(converting)]

        # The edge of `valid` that stores the result also clears the decisions, three gates later or more.
        parks = any(plate.sampling is not plate.start for plate in dac.plates)
        clear = self._delayed(valid, CONNECT_DELAYS if parks else 0)[-1]
        decisions = self._decisions(dac.resolution - 1, keep=rst_n & ~clear)
        m.d.comb += last.eq(decisions[-1].taken)
        self._domain("result", valid)
        for pin, bit in zip(result_pins(dac)[1:], [*(d.one for d in decisions), decision], strict=True):
            m.d.result += self.outputs[pin].eq(bit)

        delayed = self._delayed(sampling, RELEASE_DELAYS)
        parked = sampling | delayed[-1]
        for control in controls(dac):
            m.d.comb += self.outputs[control.name].eq(_control_level(control, decisions, parked))

        if dac.samples_on_bottom:
            # High from the middle of the second sampling clock until sampling ends.
            late = Signal(name="late")
            early = self._gate("aoi32", "early", ~tick, sampled, sampling, late, sampling)
            m.d.comb += late.eq(~early)
            m.d.comb += self.outputs["sample"].eq(sampling & early)
            m.d.comb += self.outputs["sample_bottom"].eq(sampling & delayed[CONNECT_DELAYS])
        else:
            m.d.comb += self.outputs["sample"].eq(sampling)

    def _decisions(self, count: int, keep: Value) -> list[Decision]:
        """A chain of latch pairs, each armed by the one before. Dropping `keep` clears them in order."""
        compare, decision = self.outputs["compare"], self.inputs["decision"]
        # Odd and even pairs take turns, so that one decision cannot run through two of them.
        odd = Signal(name="odd")
        self._domain("turn", compare, keep)
        self.module.d.turn += odd.eq(~odd)
        # `compare` shuts these before it can change either of their other inputs.
        strobes = [
            [
                self._gate("nor3", f"strobe_{turn}_{value}", other_turn, other_value, compare)
                for value, other_value in (("one", ~decision), ("zero", decision))
            ]
            for turn, other_turn in (("even", ~odd), ("odd", odd))
        ]
        decisions: list[Decision] = []
        armed = keep
        for step in range(count):
            one, zero = Signal(name=f"one{step}"), Signal(name=f"zero{step}")
            for latch, rival, strobe in zip((one, zero), (zero, one), strobes[step % 2], strict=True):
                inverse = self._gate("aoi32", f"{latch.name}_n", armed, ~rival, strobe, latch, armed)
                self.module.d.comb += latch.eq(~inverse)
            decisions.append(Decision(one, zero))
            armed = decisions[-1].taken
        return decisions

    def _delayed(self, signal: Signal, cells: int) -> list[Signal]:
        """`signal`, then the same after each of a chain of delay cells."""
        taps = [signal]
        for stage in range(cells):
            taps.append(self._gate("delay", f"{signal.name}_later{stage}", taps[-1]))
        return taps

    def _gate(self, role: str, name: str, *inputs: Value) -> Signal:
        """One cell that synthesis leaves alone: a clock gate, a delay, or the loop of a latch."""
        cell = self.library.cells[self.library.roles[role]]
        output = Signal(name=name)
        ports = [("i", pin, value) for pin, value in zip(cell.inputs, inputs, strict=True)]
        self.module.submodules[f"{name}_cell"] = Instance(cell.name, *ports, ("o", cell.output, output))
        return output

    def _domain(self, name: str, clock: Value, reset_n: Value | None = None) -> None:
        domain = ClockDomain(name, reset_less=reset_n is None, async_reset=reset_n is not None)
        self.module.domains += domain
        self.module.d.comb += domain.clk.eq(clock)
        if reset_n is not None:
            self.module.d.comb += domain.rst.eq(~reset_n)


def _control_level(control: Control, decisions: list[Decision], parked: Value) -> Value:
    """Each move adds a term only if it can change the level, so one input changes at a time: no glitch."""
    plate = control.plate
    level: Value = Const(control.level(plate.start))
    possible = {control.level(plate.start)}
    for move in plate.moves:
        decision = decisions[move.after]
        if_one, if_zero = control.level(move.if_one), control.level(move.if_zero)
        causes = [(decision.one, if_one), (decision.zero, if_zero)]
        for cause, target in [(decision.taken, if_one)] if if_one == if_zero else causes:
            if possible != {target}:
                level = level | cause if target else level & ~cause
        possible = {if_one, if_zero}
    if plate.sampling is plate.start:
        return level
    return level | parked if control.level(plate.sampling) else level & ~parked
