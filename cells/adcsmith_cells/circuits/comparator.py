"""StrongARM comparator with an output latch."""

from dataclasses import dataclass

from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process.model import Polarity, Process


@dataclass(frozen=True)
class ComparatorSize:
    """Each size is one side's transistor. `polarity` is that of the input pair.

    With `low_threshold`, the input pair and the latch still conduct on half of a low supply. With
    `low_latch` only the latch has that threshold, and leaves the pair saturated with its gates at the rail.
    Where no threshold is that much lower, the pair works alone, and a `second` pair of the other polarity
    takes its gain to the latch before it leaves saturation.
    """

    polarity: Polarity
    input: FetSize
    tail: FetSize
    latch: FetSize
    load: FetSize
    reset: FetSize
    logic_n: FetSize
    logic_p: FetSize
    low_threshold: bool = False
    low_latch: bool = False
    second: FetSize | None = None


def comparator(
    process: Process, size: ComparatorSize, name: str = "comparator", done: bool = False
) -> Circuit:
    """Decides when `clk` rises; `outp` is high if `inp` was above `inn`, and holds until the next decision.

    The optional `done` output is high from a decision until the reset.
    """
    digital = ("clk", "outp", "outn", *(("done",) if done else ()))
    circuit = Circuit(name, ("inp", "inn", *digital, "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {"inp": "left", "inn": "right", **dict.fromkeys(digital, "bottom")}
    nmos, pmos = process.fets["n"], process.fets["p"]
    n_latch = (size.polarity == "n") != bool(size.second)
    # A p latch is the n one upside down, so one description serves both.
    same, other = (nmos, pmos) if n_latch else (pmos, nmos)
    near, far = ("vss", "vdd") if n_latch else ("vdd", "vss")
    same_logic, other_logic = (size.logic_n, size.logic_p) if n_latch else (size.logic_p, size.logic_n)
    strobe, other_strobe = ("clk", "clk_n") if n_latch else ("clk_n", "clk")
    out = ("outp", "outn") if size.second else ("outn", "outp")
    out_swapped = out[::-1]
    drain, latch, won = ("drain_p", "drain_n"), ("latch_p", "latch_n"), ("won_p", "won_n")
    stack = ("stack_p", "stack_n")

    circuit.pair("hold_set", same, same_logic, d=out, g=won, s=near, row="output")
    circuit.pair("hold_keep", same, same_logic, d=out, g=out_swapped, s=near, row="output")
    circuit.pair("buffer_a", same, same_logic, d=won, g=latch, s=near, row="output")
    circuit.pair("hold_cross", other, other_logic, d=out, g=out_swapped, s=stack, row="output")
    circuit.pair("hold_gate", other, other_logic, d=stack, g=won, s=far, row="output")
    circuit.pair("buffer_b", other, other_logic, d=won, g=latch, s=far, row="output")
    if size.second or not n_latch:
        circuit.pair("strobe_p", pmos, size.logic_p, d="clk_n", g="clk", s="vdd", row="output")
        circuit.pair("strobe_n", nmos, size.logic_n, d="clk_n", g="clk", s="vss", row="output")

    if done:
        # Two stacks with crossed gates load both sides alike.
        either, crossed = "done_n" if n_latch else "done", ("either_p", "either_n")
        circuit.pair("either", same, same_logic, d=either, g=won, s=near, row="output")
        circuit.pair("neither_a", other, other_logic, d=either, g=won, s=crossed, row="output")
        circuit.pair("neither_b", other, other_logic, d=crossed, g=won[::-1], s=far, row="output")
        if n_latch:
            circuit.pair("done_p", pmos, size.logic_p, d="done", g=either, s="vdd", row="output")
            circuit.pair("done_n", nmos, size.logic_n, d="done", g=either, s="vss", row="output")
        # The axis has room for one pin, and `clk` must have it.
        del circuit.mirrored["done"]

    same_core, other_core = (
        process.fets[f"{model.polarity}_low"] if size.low_threshold else model for model in (same, other)
    )
    circuit.pair("load", other_core, size.load, d=latch, g=latch[::-1], s=far, row="latch")
    circuit.pair("reset_latch", other, size.reset, d=latch, g=strobe, s=far, row="latch")
    if size.second:
        middle = ("middle_p", "middle_n")
        circuit.pair("reset_middle", other, size.reset, d=middle, g=strobe, s=far, row="latch")
        circuit.pair("latch", same, size.latch, d=latch, g=latch[::-1], s=middle, row="latch")
        circuit.pair("second", same, size.second, d=middle, g=drain, s=near, row="second")
        circuit.pair("reset_drain", same, size.reset, d=drain, g=other_strobe, s=near, row="second")
        circuit.pair("reset_tail", same, size.reset, d="tail", g=other_strobe, s=near, row="second")
        circuit.pair("tail", other, size.tail, d="tail", g=other_strobe, s=far, row="second")
        circuit.pair("input", other, size.input, d=drain, g=("inp", "inn"), s="tail", row="input")
        return circuit
    circuit.pair("reset_drain", other, size.reset, d=drain, g=strobe, s=far, row="latch")
    # Resetting the tail too keeps the input pair off, and its capacitance nearly linear, while sampling.
    circuit.pair("reset_tail", other, size.reset, d="tail", g=strobe, s=far, row="latch")
    latch_model = process.fets[f"{size.polarity}_low"] if size.low_latch else same_core
    circuit.pair("latch", latch_model, size.latch, d=latch, g=latch[::-1], s=drain, row="latch")
    circuit.pair("tail", same, size.tail, d="tail", g=strobe, s=near, row="latch")
    circuit.pair("input", same_core, size.input, d=drain, g=("inp", "inn"), s="tail", row="input")
    return circuit
