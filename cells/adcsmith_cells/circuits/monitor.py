"""An apnea monitor: an AC-coupled amplifier, a comparator with hysteresis, an oscillator and logic."""

from dataclasses import dataclass, replace

from adcsmith_cells.circuits.coupling import Plates, PseudoResistor, bias, coupling_network
from adcsmith_cells.circuits.hysteresis import WINDOW, HysteresisSize, hysteresis_comparator, slow_oscillator
from adcsmith_cells.circuits.matching import interleaved
from adcsmith_cells.netlist import Channel, Circuit, Column, FetSize, MimUnit, Mirror, Row
from adcsmith_cells.process.model import Process

REFERENCE_FINGERS = 4  # of the mirror, which carry `ibias`, as do the comparator and the oscillator
_RAILS = ("dvdd", "vss", "vdd")


@dataclass(frozen=True)
class MonitorSize:
    """The amplifier's bias is `amplifier_fingers` of `mirror`."""

    coupling: Plates
    feedback: MimUnit
    resistor: PseudoResistor
    mirror: FetSize
    amplifier_fingers: int
    comparator: HysteresisSize
    oscillator: HysteresisSize
    timing: Plates


def monitor(
    process: Process,
    size: MonitorSize,
    amplifier: Circuit,
    logic: Circuit,
    digital: tuple[str, ...],
    name: str,
) -> Circuit:
    """`digital` are the pins of `logic` that leave the macro."""
    biases = ("vcm", "ibias", "itune")
    circuit = Circuit(
        name, ("vdd", "dvdd", "vss", "vinp", "vinn", "vout", *biases, *WINDOW, *digital), rails=_RAILS
    )
    circuit.sides = {"vinn": "left", "vinp": "right", "vout": "top"}
    circuit.sides |= {**dict.fromkeys((*biases, *WINDOW), "left"), **dict.fromkeys(digital, "bottom")}
    circuit.sensitive = ("node_p", "node_n")

    coupling = coupling_network(process, size.coupling, size.feedback, size.resistor, f"{name}_coupling")
    circuit.add("coupling_n", coupling, node="node_n", out="vout", **{"in": "vinn"})
    circuit.add("coupling_p", coupling, node="node_p", out="vcm", **{"in": "vinp"})
    amplifier = interleaved(replace(amplifier, name=f"{name}_amplifier"))
    amplifier.sides = amplifier.sides | {"vinn": "left", "vinp": "right", "vout": "top"}
    circuit.add("amplifier", amplifier, vinn="node_n", vinp="node_p", ibias="amplifier_bias")

    comparator = hysteresis_comparator(process, size.comparator, f"{name}_comparator")
    circuit.add("comparator", comparator, out="decision", ibias="comparator_bias", **{"in": "vout"})
    oscillator = slow_oscillator(process, size.oscillator, size.timing, f"{name}_oscillator")
    circuit.add("oscillator", oscillator, out="osc", ibias="oscillator_bias")
    shares = {"amplifier_bias": size.amplifier_fingers}
    shares |= dict.fromkeys(("comparator_bias", "oscillator_bias"), REFERENCE_FINGERS)
    circuit.add("bias", bias(process, size.mirror, shares, REFERENCE_FINGERS, size.resistor, f"{name}_bias"))
    circuit.add("logic", logic)

    # What ticks lies below the straps, away from the inputs.
    below = Row((Column(("logic", "bias")), "oscillator"))
    above = Mirror("coupling_n", "coupling_p", Column(("amplifier", "comparator")))
    circuit.floorplan = Column((below, Channel(_RAILS), above))
    return circuit
