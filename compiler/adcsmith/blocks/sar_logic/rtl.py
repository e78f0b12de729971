"""The SAR controller in Amaranth. docs/logic.md has its timing diagram.

Only three flip-flops see the clock. Each decision is kept in a pair of
set-only latches, "it was 1" and "it was 0", and the same pairs tell how far the conversion has come.
"""

from dataclasses import dataclass

from amaranth.hdl import Cat, Const, Mux, Signal, Value

from adcsmith.blocks.sar_logic import periphery, phases
from adcsmith.blocks.sar_logic.controls import Control, Ports, controls
from adcsmith.blocks.sar_logic.tracking import track
from adcsmith.logic.builder import Builder
from adcsmith_cells.process.logic import LogicLibrary


@dataclass(frozen=True)
class Decision:
    """A decision's two latches.

    Both are low until it is taken; then one is high until the conversion ends.
    """

    one: Value
    zero: Value

    @property
    def taken(self) -> Value:
        return self.one | self.zero


def controller(ports: Ports, library: LogicLibrary) -> Builder[Ports]:
    b, dac, features = Builder(ports, library), ports.dac, ports.features
    m, rst_n, valid, decision = b.module, b.pins["rst_n"], b.pins["valid"], b.pins["decision"]
    # `step` pulses for every decision; `compare` only for those that are not repeated from the last result.
    step = Signal(name="step") if dac.tracked_bits else b.pins["compare"]
    last = Signal(name="last")
    repeating = Signal(name="repeating") if dac.tracked_bits else Const(0)
    if features.self_timed:
        phase = (phases.burst if features.burst else phases.self_timed)(b, last, step & repeating)
    else:
        phase = phases.clocked(b, last)
    m.d.comb += step.eq(b.gate("nor2", "step_gate", phase.pace, ~phase.converting))

    # Where the edge of `valid` both stores the result and clears the decisions, that is three gates later.
    parks = any(plate.sampling is not plate.start for plate in dac.plates)
    clear = b.delayed("valid", phase.over, phases.CONNECT_DELAYS if parks else 0)[-1]
    # On the clock, the comparator's own latch keeps the last decision until it is stored.
    kept = dac.steps if features.self_timed else dac.steps - 1
    verdict = Signal(name="verdict") if dac.tracked_bits else decision
    decisions = _decisions(b, kept, step, verdict, keep=rst_n & ~clear)
    m.d.comb += last.eq(decisions[-1].taken)

    code = _weighted_sum([*(each.one for each in decisions), decision][: dac.steps], dac.weights)
    b.domain("result", valid, rst_n if dac.tracked_bits else None)
    m.d.result += Cat(b.pins[pin] for pin in reversed(ports.word)).eq(code)
    if dac.tracked_bits:
        tracked = decisions[: dac.tracked_bits]
        m.d.comb += repeating.eq(track(b, code) & ~tracked[-1].taken)
        repeated: Value = b.pins[ports.word[0]]
        for earlier, pin in zip(tracked[:-1], ports.word[1:], strict=False):
            repeated = Mux(earlier.taken, b.pins[pin], repeated)
        m.d.comb += verdict.eq(Mux(repeating, repeated, decision))
        b.drive("compare", b.gate("nor2", "compare_gate", phase.pace, ~phase.converting | repeating))

    for control in controls(dac):
        b.drive(control.name, _control_level(control, decisions, phase.parked))
    periphery.select_channel(b, phase.parked)
    if features.serial:
        periphery.serial_output(b)
    if features.divider_stages:
        periphery.divide_clock(b, phase.busy | valid)
    return b


def _decisions(b: Builder[Ports], count: int, step: Value, verdict: Value, keep: Value) -> list[Decision]:
    """A chain of latch pairs, each armed by the one before. Dropping `keep` clears them in order."""
    # Odd and even pairs take turns, so that one decision cannot run through two of them.
    odd = Signal(name="odd")
    b.domain("turn", step, keep)
    b.module.d.turn += odd.eq(~odd)
    # `step` shuts these before it can change either of their other inputs.
    strobes = [
        [
            b.gate("nor3", f"strobe_{turn}_{value}", other_turn, other_value, step)
            for value, other_value in (("one", ~verdict), ("zero", verdict))
        ]
        for turn, other_turn in (("even", ~odd), ("odd", odd))
    ]
    decisions: list[Decision] = []
    armed = keep
    for index in range(count):
        one, zero = Signal(name=f"one{index}"), Signal(name=f"zero{index}")
        for latch, rival, strobe in zip((one, zero), (zero, one), strobes[index % 2], strict=True):
            inverse = b.gate("aoi32", f"{latch.name}_n", armed, ~rival, strobe, latch, armed)
            b.module.d.comb += latch.eq(~inverse)
        decisions.append(Decision(one, zero))
        armed = decisions[-1].taken
    return decisions


def _weighted_sum(bits: list[Value], weights: tuple[int, ...]) -> Value:
    """The weighted sum of `bits`.

    Weights with no binary digit in common share a row, so that plain binary needs no adder.
    """
    rows: list[dict[int, Value]] = []
    for bit, weight in zip(bits, weights, strict=True):
        for place in (place for place in range(weight.bit_length()) if weight >> place & 1):
            if all(place in row for row in rows):
                rows.append({})
            next(row for row in rows if place not in row)[place] = bit
    first, *others = (Cat(row.get(place, Const(0)) for place in range(max(row) + 1)) for row in rows)
    return sum(others, first)


def _control_level(control: Control, decisions: list[Decision], parked: Value) -> Value:
    """The level of one switch control.

    Each move adds a term only if it can change the level, so one input changes at a time: no glitch.
    """
    plate = control.plate
    level: Value = Const(control.level(plate.start))
    possible = {control.level(plate.start)}
    for move in plate.moves:
        decision = decisions[move.after]
        given = Cat(each.one if bit else each.zero for each, bit in zip(decisions, move.given, strict=False))
        if_one, if_zero = control.level(move.if_one), control.level(move.if_zero)
        if move.given:
            possible = {control.level(plate.rail(move.given))}
        causes = [(decision.one, if_one), (decision.zero, if_zero)]
        for cause, target in [(decision.taken, if_one)] if if_one == if_zero else causes:
            if possible != {target}:
                level = level | cause & given.all() if target else level & ~(cause & given.all())
        possible = {if_one, if_zero}
    if plate.sampling is plate.start:
        return level
    return level | parked if control.level(plate.sampling) else level & ~parked
