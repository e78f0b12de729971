"""A two-stage dynamic comparator with an output latch."""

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

_MIDDLE = ("middle_p", "middle_n")


def two_stage_comparator(
    process: Process, size: ComparatorSize, name: str = "comparator", done: bool = False
) -> Circuit:
    """`outp` is high if `inp` was above `inn` when `clk` rose.

    The input pair integrates alone. A `second` pair of the other polarity takes its gain to the latch
    before it leaves saturation.
    """
    assert size.second, "a two-stage comparator needs the size of its second pair"
    way = Orientation.of("p" if size.polarity == "n" else "n", process)
    circuit = latch_and_outputs(process, size, way, name, ("outp", "outn"), True, done)
    same, other, near, far = way.same, way.other, way.near, way.far
    circuit.pair("reset_middle", other, size.reset, d=_MIDDLE, g=way.strobe, s=far, row="latch")
    circuit.pair("latch", same, size.latch, d=LATCH, g=LATCH[::-1], s=_MIDDLE, row="latch")
    first, second = (core_model(each, size, process) for each in (other, same))
    circuit.pair("second", second, size.second, d=_MIDDLE, g=DRAIN, s=near, row="second")
    circuit.pair("reset_drain", same, size.reset, d=DRAIN, g=way.other_strobe, s=near, row="second")
    circuit.pair("reset_tail", same, size.reset, d="tail", g=way.other_strobe, s=near, row="second")
    circuit.pair("tail", other, size.tail, d="tail", g=way.other_strobe, s=far, row="second")
    circuit.pair("input", first, size.input, d=DRAIN, g=("inp", "inn"), s="tail", row="input")
    return circuit
