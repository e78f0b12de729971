"""What the latched comparators share: their sizes, the cross-coupled load, and the output latch."""

from dataclasses import dataclass

from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process import Process
from adcsmith_cells.process.analog import Polarity
from adcsmith_cells.process.model import FetModel

DRAIN, LATCH = ("drain_p", "drain_n"), ("latch_p", "latch_n")


@dataclass(frozen=True)
class ComparatorSize:
    """Each size is one side's transistor. `polarity` is that of the input pair.

    With `low_threshold`, the input pair and what it drives (a StrongARM's latch, or a `second` pair) still
    conduct on half of a low supply. With `low_latch` only a StrongARM's latch has that threshold, and leaves
    the pair saturated with its gates at the rail.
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


@dataclass(frozen=True)
class Orientation:
    """A p latch is the n one upside down. `same` is the latch's own model, and `near` its rail."""

    same: FetModel
    other: FetModel
    near: str
    far: str
    strobe: str
    other_strobe: str

    @classmethod
    def of(cls, latch: Polarity, process: Process) -> "Orientation":
        nmos, pmos = process.fets["n"], process.fets["p"]
        if latch == "n":
            return cls(nmos, pmos, "vss", "vdd", "clk", "clk_n")
        return cls(pmos, nmos, "vdd", "vss", "clk_n", "clk")


def core_model(regular: FetModel, size: ComparatorSize, process: Process) -> FetModel:
    return process.fets[f"{regular.polarity}_low"] if size.low_threshold else regular


def latch_and_outputs(
    process: Process,
    size: ComparatorSize,
    way: Orientation,
    name: str,
    out: tuple[str, str],
    clk_n: bool,
    done: bool,
) -> Circuit:
    """A comparator without its input stages. It decides when `clk` rises, and holds until the next decision.

    `out` are the outputs that follow each latch node. With `clk_n` it makes that inverted clock.
    The optional `done` output is high from a decision until the reset.
    """
    digital = ("clk", "outp", "outn", *(("done",) if done else ()))
    circuit = Circuit(name, ("inp", "inn", *digital, "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {"inp": "left", "inn": "right", **dict.fromkeys(digital, "bottom")}
    nmos, pmos = process.fets["n"], process.fets["p"]
    same, other, near, far, n_latch = way.same, way.other, way.near, way.far, way.same.polarity == "n"
    same_logic, other_logic = (size.logic_n, size.logic_p) if n_latch else (size.logic_p, size.logic_n)
    out_swapped, won, stack = out[::-1], ("won_p", "won_n"), ("stack_p", "stack_n")

    circuit.pair("hold_set", same, same_logic, d=out, g=won, s=near, row="output")
    circuit.pair("hold_keep", same, same_logic, d=out, g=out_swapped, s=near, row="output")
    circuit.pair("buffer_a", same, same_logic, d=won, g=LATCH, s=near, row="output")
    circuit.pair("hold_cross", other, other_logic, d=out, g=out_swapped, s=stack, row="output")
    circuit.pair("hold_gate", other, other_logic, d=stack, g=won, s=far, row="output")
    circuit.pair("buffer_b", other, other_logic, d=won, g=LATCH, s=far, row="output")
    if clk_n:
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

    load_model = other if size.second else core_model(other, size, process)
    circuit.pair("load", load_model, size.load, d=LATCH, g=LATCH[::-1], s=far, row="latch")
    circuit.pair("reset_latch", other, size.reset, d=LATCH, g=way.strobe, s=far, row="latch")
    return circuit
