"""StrongARM comparator with an output latch."""

from dataclasses import dataclass

from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process.model import Polarity, Process


@dataclass(frozen=True)
class ComparatorSize:
    """Each size is one side's transistor. `polarity` is that of the input pair."""

    polarity: Polarity
    input: FetSize
    tail: FetSize
    latch: FetSize
    load: FetSize
    reset: FetSize
    logic_n: FetSize
    logic_p: FetSize


def comparator(process: Process, size: ComparatorSize, name: str = "comparator") -> Circuit:
    """Decides when `clk` rises; `outp` is high if `inp` was above `inn`, and holds until the next decision."""
    circuit = Circuit(name, ("inp", "inn", "clk", "outp", "outn", "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {"inp": "left", "inn": "right", "clk": "bottom", "outp": "bottom", "outn": "bottom"}
    nmos, pmos = process.fets["n"], process.fets["p"]
    n_input = size.polarity == "n"
    # A p-input comparator is the n-input one upside down, so one description serves both.
    same, other = (nmos, pmos) if n_input else (pmos, nmos)
    near, far = ("vss", "vdd") if n_input else ("vdd", "vss")
    same_logic, other_logic = (size.logic_n, size.logic_p) if n_input else (size.logic_p, size.logic_n)
    strobe = "clk" if n_input else "clk_n"
    out, out_swapped = ("outn", "outp"), ("outp", "outn")
    drain, latch, won = ("drain_p", "drain_n"), ("latch_p", "latch_n"), ("won_p", "won_n")
    stack = ("stack_p", "stack_n")

    circuit.pair("hold_set", same, same_logic, d=out, g=won, s=near, row="output")
    circuit.pair("hold_keep", same, same_logic, d=out, g=out_swapped, s=near, row="output")
    circuit.pair("buffer_a", same, same_logic, d=won, g=latch, s=near, row="output")
    circuit.pair("hold_cross", other, other_logic, d=out, g=out_swapped, s=stack, row="output")
    circuit.pair("hold_gate", other, other_logic, d=stack, g=won, s=far, row="output")
    circuit.pair("buffer_b", other, other_logic, d=won, g=latch, s=far, row="output")
    if not n_input:
        circuit.pair("strobe_p", pmos, size.logic_p, d=strobe, g="clk", s="vdd", row="output")
        circuit.pair("strobe_n", nmos, size.logic_n, d=strobe, g="clk", s="vss", row="output")

    circuit.pair("load", other, size.load, d=latch, g=latch[::-1], s=far, row="latch")
    circuit.pair("reset_latch", other, size.reset, d=latch, g=strobe, s=far, row="latch")
    circuit.pair("reset_drain", other, size.reset, d=drain, g=strobe, s=far, row="latch")
    # Resetting the tail too keeps the input pair off, and its capacitance nearly linear, while sampling.
    circuit.pair("reset_tail", other, size.reset, d="tail", g=strobe, s=far, row="latch")
    circuit.pair("latch", same, size.latch, d=latch, g=latch[::-1], s=drain, row="latch")
    circuit.pair("tail", same, size.tail, d="tail", g=strobe, s=near, row="latch")
    circuit.pair("input", same, size.input, d=drain, g=("inp", "inn"), s="tail", row="input")
    return circuit
