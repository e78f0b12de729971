"""Operational transconductance amplifiers, biased by a current into `ibias`.

The rows hold the transistors that must match; `interleaved` gives them their order.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit
from adcsmith_cells.process.model import Process

TUNING = ("tune[2]", "tune[1]", "tune[0]")
IN_SERIES = "series"  # begins the rows of transistors that only lengthen the one above them
_PINS = ("vinp", "vinn", "vout", "ibias")


@dataclass(frozen=True)
class FoldedCascode:
    """`sink` and `source` carry `ibias`; the tail and each side's source are that many times as wide.

    The two `lift` transistors are diodes that set the cascodes' gates. `ballast` adds to a load that is
    too light.
    """

    input: FetSize
    sink: FetSize
    source: FetSize
    upper: FetSize
    lower: FetSize
    load: FetSize
    upper_lift: FetSize
    lower_lift: FetSize
    tail_ratio: int
    source_ratio: int
    ballast: MimUnit | None


@dataclass(frozen=True)
class TwoStage:
    """The tail is `tail_ratio` times `source`; the output stage, `output_ratio` times `load`, of which
    each side of the pair has `pair_ratio`. A load is `load_depth` transistors in series, as the models
    end at 20 µm."""

    input: FetSize
    sink: FetSize
    source: FetSize
    load: FetSize
    push: FetSize
    switch: FetSize
    tail_ratio: int
    output_ratio: int
    pair_ratio: int
    load_flavour: str
    load_depth: int
    miller: MimUnit
    miller_plates: int


def _times(size: FetSize, ratio: int) -> FetSize:
    return replace(size, fingers=size.fingers * ratio)


def _amplifier(name: str, controls: tuple[str, ...] = ()) -> Circuit:
    circuit = Circuit(
        name, (*_PINS, *controls, "vdd", "vss"), rails=("vdd", "vss"), sensitive=_PINS[:2], one_column=True
    )
    circuit.sides = {
        "vinp": "left",
        "vinn": "left",
        "vout": "right",
        **dict.fromkeys(("ibias", *controls), "bottom"),
    }
    return circuit


def folded_cascode(process: Process, size: FoldedCascode, name: str = "ota") -> Circuit:
    circuit, (n, n_low, p_low) = _amplifier(name), (process.fets[kind] for kind in ("n", "n_low", "p_low"))
    circuit.fet("tail", n, _times(size.sink, size.tail_ratio), d="tail", g="ibias", s="vss", row="sinks")
    for branch, drain in (("to_sources", "source_gate"), ("to_upper", "upper_gate"), ("reference", "ibias")):
        circuit.fet(branch, n, size.sink, d=drain, g="ibias", s="vss", row="sinks")
    for side, gate, out in (("l", "vinp", "mirror"), ("r", "vinn", "vout")):
        fold, foot = f"fold_{side}", f"foot_{side}"
        circuit.fet(f"input_{side}", n_low, size.input, d=fold, g=gate, s="tail", row="input")
        circuit.fet(
            f"source_{side}",
            p_low,
            _times(size.source, size.source_ratio),
            d=fold,
            g="source_gate",
            s="vdd",
            row="sources",
        )
        circuit.fet(f"upper_{side}", p_low, size.upper, d=out, g="upper_gate", s=fold, row="upper")
        circuit.fet(f"lower_{side}", n_low, size.lower, d=out, g="lower_gate", s=foot, row="lower")
        circuit.fet(f"load_{side}", n, size.load, d=foot, g="mirror", s="vss", row="load")
    for branch, drain in (("to_lower", "lower_gate"), ("source_diode", "source_gate")):
        circuit.fet(branch, p_low, size.source, d=drain, g="source_gate", s="vdd", row="sources")
    circuit.fet("upper_lift", p_low, size.upper_lift, d="upper_gate", g="upper_gate", s="vdd", row="lift")
    circuit.fet("lower_lift", n, size.lower_lift, d="lower_gate", g="lower_gate", s="vss", row="lift")
    if size.ballast:
        circuit.devices.append(Capacitor("ballast", size.ballast, "vout", "vss"))
    return circuit


def two_stage(process: Process, size: TwoStage, name: str = "ota") -> Circuit:
    """A Miller amplifier whose output transistors are both driven. All currents go as `tune` plus one."""
    circuit, n, p_low = _amplifier(name, TUNING), process.fets["n"], process.fets["p_low"]
    # A branch that is always on has a switch too, so that all see the same drain voltage.
    for weight, gate in zip((4, 2, 1, 1), (*TUNING, "vdd"), strict=True):
        branch = "fixed" if gate == "vdd" else f"by_{weight}"
        circuit.fet(f"sink_{branch}", n, _times(size.sink, weight), d=branch, g="ibias", s="vss", row="sinks")
        circuit.fet(f"switch_{branch}", n, size.switch, d="source_gate", g=gate, s=branch, row="switches")
    # Always off: their drains are the antenna diodes of the switches' small gates.
    for bit, pin in enumerate(reversed(TUNING)):
        circuit.fet(f"clamp_{bit}", n, size.switch, d=pin, g="vss", s="vss", row="switches")
    circuit.fet("reference", n, size.sink, d="ibias", g="ibias", s="vss", row="sinks")
    circuit.fet(
        "tail", p_low, _times(size.source, size.tail_ratio), d="tail", g="source_gate", s="vdd", row="sources"
    )
    circuit.fet("source_diode", p_low, size.source, d="source_gate", g="source_gate", s="vdd", row="sources")

    def load(name: str, ratio: int, drain: str, gate: str) -> None:
        nets = [drain, *(f"{name}_below{level}" for level in range(1, size.load_depth)), "vss"]
        for level, (d, s) in enumerate(pairwise(nets)):
            row = f"{IN_SERIES}{level}" if level else "load"
            circuit.fet(
                f"{name}{level or ''}",
                process.fets[size.load_flavour],
                _times(size.load, ratio),
                d=d,
                g=gate,
                s=s,
                row=row,
            )

    load("pull", size.output_ratio, "vout", "first")
    for side, gate, drain in (("l", "vinn", "mirror"), ("r", "vinp", "first")):
        load(f"load_{side}", size.pair_ratio, drain, "mirror")
        circuit.fet(f"input_{side}", p_low, size.input, d=drain, g=gate, s="tail", row="input")
    load("relay", 1, "push_gate", "mirror")
    circuit.fet(
        "push", p_low, _times(size.push, size.output_ratio), d="vout", g="push_gate", s="vdd", row="push"
    )
    circuit.fet("push_diode", p_low, size.push, d="push_gate", g="push_gate", s="vdd", row="push")
    # The bottom plate's stray goes on the output, where it matters less.
    circuit.devices.append(Capacitor("miller", size.miller, "first", "vout", size.miller_plates))
    return circuit
