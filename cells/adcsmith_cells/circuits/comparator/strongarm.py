"""A StrongARM comparator with an output latch."""

from adcsmith_cells.circuits.comparator.latch import (
    DRAIN,
    LATCH,
    ComparatorSize,
    Orientation,
    core_model,
    latch_and_outputs,
)
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process


def strongarm(
    process: Process, size: ComparatorSize, name: str = "comparator", done: bool = False
) -> Circuit:
    """`outp` is high if `inp` was above `inn` when `clk` rose."""
    way = Orientation.of(size.polarity, process)
    circuit = latch_and_outputs(process, size, way, name, ("outn", "outp"), size.polarity == "p", done)
    core = core_model(way.same, size, process)
    circuit.pair("reset_drain", way.other, size.reset, d=DRAIN, g=way.strobe, s=way.far, row="latch")
    # Resetting the tail too keeps the input pair off, and its capacitance nearly linear, while sampling.
    circuit.pair("reset_tail", way.other, size.reset, d="tail", g=way.strobe, s=way.far, row="latch")
    latch_model = process.fets[f"{size.polarity}_low"] if size.low_latch else core
    circuit.pair("latch", latch_model, size.latch, d=LATCH, g=LATCH[::-1], s=DRAIN, row="latch")
    circuit.pair("tail", way.same, size.tail, d="tail", g=way.strobe, s=way.near, row="latch")
    circuit.pair("input", core, size.input, d=DRAIN, g=("inp", "inn"), s="tail", row="input")
    return circuit
