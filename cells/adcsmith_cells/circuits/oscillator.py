"""A relaxation oscillator: a weak inverter takes a capacitor back and forth between two thresholds."""

from dataclasses import dataclass
from itertools import pairwise

from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class OscillatorSize:
    """`source` and `sink` are long transistors that stand in for resistors.

    Those of the `trigger` are long too, since the slow ramp keeps both of its halves conducting.
    """

    timing: MimUnit
    source: FetSize
    sink: FetSize
    trigger: FetSize
    nmos: FetSize
    pmos: FetSize


def oscillator(process: Process, size: OscillatorSize, name: str = "oscillator") -> Circuit:
    """`out` toggles while `run` is high. Otherwise it comes to rest low, and no current flows."""
    circuit = Circuit(name, ("run", "out", "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {"run": "bottom", "out": "bottom"}
    nmos, pmos = process.fets["n"], process.fets["p"]

    def pull_down(name: str, d: str, g: str, s: str = "vss") -> None:
        circuit.fet(name, nmos, size.nmos, d=d, g=g, s=s)

    def pull_up(name: str, d: str, g: str, s: str = "vdd") -> None:
        circuit.fet(name, pmos, size.pmos, d=d, g=g, s=s)

    # A Schmitt trigger: `empty` falls when `ramp` is well up, and rises when it is well down.
    for model, rail, far, inner in ((nmos, "vss", "vdd", "lower"), (pmos, "vdd", "vss", "upper")):
        circuit.fet(f"trip_{inner}", model, size.trigger, d=inner, g="ramp", s=rail, row="trigger")
        circuit.fet(f"stack_{inner}", model, size.trigger, d="empty", g="ramp", s=inner, row="trigger")
        circuit.fet(f"hysteresis_{inner}", model, size.trigger, d=far, g="empty", s=inner, row="trigger")
    # `drain` = not (`empty` and `run`); `out` is its inverse.
    pull_down("gate_n", "between", "run")
    pull_down("gate_stack_n", "drain", "empty", "between")
    pull_up("gate_run_p", "drain", "run")
    pull_up("gate_p", "drain", "empty")
    # `drain` is slow, and a flip-flop races through on a slow edge: one inverter would not sharpen it enough.
    for before, after in pairwise(("drain", "steeper", "steepest", "out")):
        pull_down(f"{after}_n", after, before)
        pull_up(f"{after}_p", after, before)
    circuit.fet("source", process.fets["p_low"], size.source, d="ramp", g="drain", s="vdd", row="source")
    circuit.fet("sink", process.fets["n_low"], size.sink, d="ramp", g="drain", s="vss", row="sink")
    circuit.devices.append(Capacitor("timing", size.timing, top="ramp", bottom="vss"))
    return circuit
