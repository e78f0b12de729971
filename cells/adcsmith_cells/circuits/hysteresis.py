"""A comparator whose threshold is a current in a resistor, and the nanoampere oscillator made of it."""

from dataclasses import dataclass, replace
from itertools import pairwise

from adcsmith_cells.circuits.coupling import Plates
from adcsmith_cells.circuits.matching import interleaved
from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit, Resistor
from adcsmith_cells.process.model import Process

WINDOW = ("window[2]", "window[1]", "window[0]")
REFERENCE_FINGERS = 4  # of the mirror, which carry `ibias`; the oscillator's ramp gets one
_RAILS = ("vdd", "vss")
_SNAP = MimUnit(2500, 2500)


@dataclass(frozen=True)
class HysteresisSize:
    """The resistor is `strips` of `strip_length`. `switch` is also the size of the inverters."""

    mirror: FetSize
    input: FetSize
    load: FetSize
    switch: FetSize
    strips: int
    strip_length: int

    @property
    def resistor(self) -> Resistor:
        return Resistor("resistor", "threshold", "vcm", self.strips, self.strip_length)


class _Comparator:
    """`out` rises when `signal` passes `vcm` by the resistor's drop, and falls at as much below it."""

    def __init__(self, circuit: Circuit, process: Process, size: HysteresisSize, signal: str) -> None:
        self.circuit, self.size, self.models = circuit, size, process.fets
        self.sink("reference", "ibias")
        self.sink("tail", "tail")
        self.sink("pull", "decided")
        for side, gate, drain in (("l", "threshold", "mirror"), ("r", signal, "first")):
            circuit.fet(
                f"input_{side}", self.models["n_low"], size.input, d=drain, g=gate, s="tail", row="input"
            )
            circuit.fet(f"load_{side}", self.models["p"], size.load, d=drain, g="mirror", s="vdd", row="load")
        double = replace(size.load, fingers=2 * size.load.fingers)
        circuit.fet("push", self.models["p"], double, d="decided", g="first", s="vdd", row="load")
        # Nanoamperes make a slow edge, on which a flip-flop would race through.
        for before, after in pairwise(("decided", "steep", "steeper", "steepest", "out")):
            self.switches(after, before, "vdd", "vss")
        self.source("source_diode", "source_gate")
        self.source("raise", "raising")
        self.source("relay", "sink_gate")
        self.sink("sink_diode", "sink_gate", gate="sink_gate")
        self.sink("lower", "lowering", gate="sink_gate")
        self.switches("threshold", "out", "raising", "lowering")
        # It carries `decided` on past the trip point, or the inverters' own kicks would make it chatter.
        circuit.devices += [size.resistor, Capacitor("snap", _SNAP, "decided", "steeper")]

    def sink(self, name: str, drain: str, fingers: int = REFERENCE_FINGERS, gate: str = "ibias") -> None:
        size = replace(self.size.mirror, fingers=fingers)
        self.circuit.fet(name, self.models["n"], size, d=drain, g=gate, s="vss", row=f"by_{gate}")

    def source(self, name: str, drain: str, fingers: int = REFERENCE_FINGERS) -> None:
        size = replace(self.size.mirror, fingers=fingers)
        self.circuit.fet(name, self.models["p"], size, d=drain, g="source_gate", s="vdd", row="sources")

    def switch(self, name: str, flavour: str, d: str, g: str, s: str) -> None:
        self.circuit.fet(name, self.models[flavour], self.size.switch, d=d, g=g, s=s, row="switches")

    def switches(self, node: str, gate: str, high: str, low: str) -> None:
        """`node` is on `high` while `gate` is low, and else on `low`."""
        self.switch(f"{node}_p", "p", node, gate, high)
        self.switch(f"{node}_n", "n", node, gate, low)


def _block(name: str, inputs: tuple[str, ...], aspect: float) -> Circuit:
    circuit = Circuit(name, (*inputs, "vcm", "ibias", "out", *_RAILS), rails=_RAILS, aspect=aspect)
    circuit.sides = dict.fromkeys((*inputs, "vcm", "ibias", "out"), "bottom")
    return circuit


def _matched(circuit: Circuit) -> Circuit:
    switches = [each for each in circuit.devices if getattr(each, "row", "") == "switches"]
    matched = interleaved(replace(circuit, devices=[d for d in circuit.devices if d not in switches]))
    return replace(matched, devices=[*switches, *matched.devices])


def hysteresis_comparator(process: Process, size: HysteresisSize, name: str) -> Circuit:
    """The resistor carries a quarter of `ibias` times `window` plus one."""
    circuit = _block(name, ("in", *WINDOW), 2.0)
    parts = _Comparator(circuit, process, size, "in")
    # The branch that is always on has a switch too, so that all see the same drain voltage.
    for number, (weight, gate) in enumerate(zip((4, 2, 1, 1), (*WINDOW, "vdd"), strict=True)):
        parts.sink(f"weight{number}", f"branch{number}", weight)
        parts.switch(f"select{number}", "n", "source_gate", gate, f"branch{number}")
    # Always off: their drains are the antenna diodes of the switches' small gates.
    for number, pin in enumerate(WINDOW):
        parts.switch(f"clamp{number}", "n", pin, "vss", "vss")
    return _matched(circuit)


def slow_oscillator(process: Process, size: HysteresisSize, timing: Plates, name: str) -> Circuit:
    """The ramp and the thresholds both go as `ibias`, so the period is 16 RC whatever that current.

    While `run` is low the ramp sinks to ground, and `out` rests low.
    """
    circuit = _block(name, ("run",), 3.0)
    parts = _Comparator(circuit, process, size, "ramp")
    parts.sink("to_sources", "source_gate")
    parts.source("charge", "charging", 1)
    parts.sink("discharge", "discharging", 1, "sink_gate")
    # `falling` = not (`steepest` and `run`), and `steepest` is the inverse of `out`.
    parts.switch("gate_run_p", "p", "falling", "run", "vdd")
    parts.switch("gate_run_n", "n", "between", "run", "vss")
    parts.switches("falling", "steepest", "vdd", "between")
    parts.switches("ramp", "falling", "charging", "discharging")
    circuit.devices.append(Capacitor("timing", timing[0], "ramp", "vss", timing[1]))
    return _matched(circuit)
