"""What an AC-coupled amplifier has around it: capacitors, pseudo-resistors, and the bias for both."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from adcsmith_cells.circuits.matching import interleaved
from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit
from adcsmith_cells.process.model import Process

_RAILS = ("vdd", "vss")

Plates = tuple[MimUnit, int]


@dataclass(frozen=True)
class PseudoResistor:
    """Two `channel` transistors back to back. A `follower` holds each one's gate a fixed step below its
    end."""

    channel: FetSize
    follower: FetSize
    sink: FetSize


def add_pseudo_resistor(circuit: Circuit, process: Process, size: PseudoResistor) -> None:
    for end in ("node", "out"):
        circuit.fet(
            f"channel_{end}", process.fets["p"], size.channel, d="middle", g=f"below_{end}", s=end, b="middle"
        )
        circuit.fet(f"follower_{end}", process.fets["n_low"], size.follower, d="vdd", g=end, s=f"below_{end}")
        circuit.fet(f"sink_{end}", process.fets["n"], size.sink, d=f"below_{end}", g="itune", s="vss")


def coupling_network(
    process: Process, coupling: Plates, feedback: MimUnit, resistor: PseudoResistor, name: str
) -> Circuit:
    """From `in` to the amplifier's input `node`, and from there to `out`."""
    circuit = Circuit(name, ("in", "node", "out", "itune", *_RAILS), rails=_RAILS, one_column=True)
    circuit.sides = {"in": "left", "node": "right", "out": "right", "itune": "bottom"}
    add_pseudo_resistor(circuit, process, resistor)
    plate, plates = coupling
    circuit.devices += [
        Capacitor("feedback", feedback, "node", "out"),
        Capacitor("coupling", plate, "node", "in", plates),
    ]
    return circuit


def bias(
    process: Process,
    mirror: FetSize,
    outputs: Mapping[str, int],
    reference: int,
    resistor: PseudoResistor,
    name: str,
) -> Circuit:
    """Each output sources `ibias`, times its fingers over those of the `reference`."""
    circuit = Circuit(name, ("ibias", "itune", *outputs, *_RAILS), rails=_RAILS, one_column=True)
    circuit.sides = dict.fromkeys(("ibias", "itune", *outputs), "bottom")
    nmos, sink = process.fets["n"], resistor.sink
    circuit.fet("tune_diode", nmos, sink, d="itune", g="itune", s="vss", row="tune")
    for branch, drain in (("reference", "ibias"), ("sink", "source_gate")):
        circuit.fet(branch, nmos, replace(mirror, fingers=2), d=drain, g="ibias", s="vss", row="sinks")
    for drain, fingers in (*outputs.items(), ("source_gate", reference)):
        circuit.fet(
            f"to_{drain}",
            process.fets["p_low"],
            replace(mirror, fingers=fingers),
            d=drain,
            g="source_gate",
            s="vdd",
            row="sources",
        )
    return interleaved(circuit)
