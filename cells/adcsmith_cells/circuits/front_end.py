"""An AC-coupled biopotential amplifier: a preamplifier, and a gain stage that flips its capacitors over."""

from dataclasses import dataclass, replace

from adcsmith_cells.circuits.coupling import (
    Plates,
    PseudoResistor,
    add_pseudo_resistor,
    bias,
    coupling_network,
)
from adcsmith_cells.circuits.matching import interleaved
from adcsmith_cells.circuits.ota import TUNING
from adcsmith_cells.netlist import Capacitor, Channel, Circuit, Column, FetSize, MimUnit, Mirror, Row
from adcsmith_cells.process.model import Process

GAINS = ("gain[1]", "gain[0]")
# In units: always at the input, always in the feedback, and what each bit of `gain` flips to the input.
INPUT_UNITS, FEEDBACK_UNITS, FLIPPED_UNITS = 8, 1, (2, 1)
_RAILS = ("vdd", "vss")


@dataclass(frozen=True)
class ChainSize:
    """`ratios` are the two amplifiers' bias currents, and the pin's, in fingers of `mirror`."""

    coupling: Plates
    feedback: MimUnit
    unit: MimUnit
    resistor: PseudoResistor
    switch: FetSize
    mirror: FetSize
    ratios: tuple[int, int, int]


def stage_gain(code: int) -> float:
    flipped = sum(units for bit, units in enumerate(reversed(FLIPPED_UNITS)) if code >> bit & 1)
    return (INPUT_UNITS + flipped) / (FEEDBACK_UNITS + sum(FLIPPED_UNITS) - flipped)


def chain(
    process: Process, size: ChainSize, first: Circuit, second: Circuit, name: str, clock: Circuit | None
) -> Circuit:
    """`first` is a two-stage amplifier, whose `tune` sets the upper corner. `itune` sets the lower one.

    An oscillator, `clock`, takes the corner that the bias leaves free, far from the inputs.
    """
    below = ("vcm", "ibias", "itune", *TUNING, *GAINS)
    clocked = ("en", "clk") if clock else ()
    circuit = Circuit(name, ("vinp", "vinn", "vout", *below, *clocked, *_RAILS), rails=_RAILS)
    circuit.sides = {"vinp": "left", "vinn": "right", "vout": "top", **dict.fromkeys(below, "bottom")}
    circuit.sides |= dict.fromkeys(clocked, "left")
    circuit.sensitive = ("node_p", "node_n", "stage_node")
    circuit.mirrored = {"node_p": "node_n", "node_n": "node_p", "vinp": "vinn", "vinn": "vinp"}
    coupling = coupling_network(process, size.coupling, size.feedback, size.resistor, f"{name}_coupling")
    # Both stages invert.
    circuit.add("coupling_p", coupling, node="node_p", out="preamplified", **{"in": "vinp"})
    circuit.add("coupling_n", coupling, node="node_n", out="vcm", **{"in": "vinn"})
    first = replace(
        first,
        name=f"{name}_preamplifier",
        sides=first.sides | {"vinn": "left", "vinp": "right", "vout": "top"},
    )
    circuit.add(
        "preamplifier",
        interleaved(first),
        vinn="node_p",
        vinp="node_n",
        vout="preamplified",
        ibias="first_bias",
    )
    circuit.add(
        "amplifier",
        interleaved(replace(second, name=f"{name}_amplifier")),
        vinn="stage_node",
        vinp="vcm",
        ibias="second_bias",
    )
    circuit.add(
        "gain_stage",
        _gain_stage(process, size, f"{name}_gain_stage"),
        node="stage_node",
        out="vout",
        **{"in": "preamplified"},
    )
    shares = dict(zip(("first_bias", "second_bias"), size.ratios[:2], strict=True))
    circuit.add("bias", bias(process, size.mirror, shares, size.ratios[2], size.resistor, f"{name}_bias"))
    if clock:
        circuit.add("oscillator", clock, run="en", out="clk")
    corner = Column(("bias", "oscillator")) if clock else "bias"
    rows = (Mirror("coupling_p", "coupling_n", "preamplifier"), Row((corner, "amplifier", "gain_stage")))
    circuit.floorplan = Column((Channel(_RAILS[::-1]), *rows))
    return circuit


def _gain_stage(process: Process, size: ChainSize, name: str) -> Circuit:
    """A capacitor is always across the input or the feedback, so no open switch leaks from the summing
    node."""
    circuit = Circuit(name, ("in", "node", "out", "itune", *GAINS, *_RAILS), rails=_RAILS, aspect=1.5)
    circuit.sides = {"node": "left", "out": "left", **dict.fromkeys(("in", "itune", *GAINS), "bottom")}
    add_pseudo_resistor(circuit, process, size.resistor)
    units = {"in": INPUT_UNITS, "out": FEEDBACK_UNITS}
    for bit, (pin, count) in enumerate(zip(GAINS, FLIPPED_UNITS, strict=True)):
        plate, inverse = f"flipped{bit}", f"gain{bit}_n"
        units[plate] = count
        for flavour, rail, to_input, to_output in (("n", "vss", pin, inverse), ("p", "vdd", inverse, pin)):
            circuit.fet(
                f"invert{bit}_{flavour}", process.fets[flavour], size.switch, d=inverse, g=pin, s=rail
            )
            for end, gate in (("in", to_input), ("out", to_output)):
                circuit.fet(
                    f"{end}{bit}_{flavour}",
                    process.fets[f"{flavour}_low"],
                    size.switch,
                    d=plate,
                    g=gate,
                    s=end,
                )
    # Four units make a square bank.
    circuit.devices += [
        Capacitor(f"c_{plate}{part}", size.unit, "node", plate, min(count - part, 4))
        for plate, count in units.items()
        for part in range(0, count, 4)
    ]
    return circuit
