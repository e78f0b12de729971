"""A relaxation oscillator: a weak inverter takes a capacitor back and forth between two thresholds."""

from dataclasses import dataclass

from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class OscillatorSize:
    """`source` and `sink` are long transistors that stand in for resistors."""

    timing: MimUnit
    source: FetSize
    sink: FetSize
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
    pull_down("trip_n", "lower", "ramp")
    pull_down("trip_stack_n", "empty", "ramp", "lower")
    pull_down("hysteresis_n", "vdd", "empty", "lower")
    pull_up("trip_p", "upper", "ramp")
    pull_up("trip_stack_p", "empty", "ramp", "upper")
    pull_up("hysteresis_p", "vss", "empty", "upper")
    # `drain` = not (`empty` and `run`); `out` is its inverse.
    pull_down("gate_n", "between", "run")
    pull_down("gate_stack_n", "drain", "empty", "between")
    pull_up("gate_run_p", "drain", "run")
    pull_up("gate_p", "drain", "empty")
    pull_down("out_n", "out", "drain")
    pull_up("out_p", "out", "drain")
    circuit.fet("source", process.fets["p_low"], size.source, d="ramp", g="drain", s="vdd", row="source")
    circuit.fet("sink", process.fets["n_low"], size.sink, d="ramp", g="drain", s="vss", row="sink")
    circuit.devices.append(Capacitor("timing", size.timing, top="ramp", bottom="vss"))
    return circuit
