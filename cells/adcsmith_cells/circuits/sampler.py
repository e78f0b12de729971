"""Bootstrapped sampling: a switch whose gate rides one supply above the signal."""

from dataclasses import dataclass

from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class BootstrapSize:
    battery: MimUnit
    nmos: FetSize
    pmos: FetSize


def add_bootstrap(circuit: Circuit, process: Process, size: BootstrapSize) -> None:
    """Drive `boost` to `in` + `vdd` while `sample` is high, and to ground otherwise."""
    nmos, pmos = process.fets["n"], process.fets["p"]
    circuit.fet("invert_n", nmos, size.nmos, d="hold", g="sample", s="vss")
    circuit.fet("ground", nmos, size.nmos, d="low", g="hold", s="vss")
    circuit.fet("start", nmos, size.nmos, d="enable_n", g="sample", s="low")
    circuit.fet("keep", nmos, size.nmos, d="enable_n", g="boost", s="low")
    circuit.fet("track", nmos, size.nmos, d="low", g="boost", s="in")
    # The cascode keeps the boosted voltage off any one transistor.
    circuit.fet("cascode", nmos, size.nmos, d="boost", g="vdd", s="release")
    circuit.fet("release", nmos, size.nmos, d="release", g="hold", s="vss")
    circuit.fet("invert_p", pmos, size.pmos, d="hold", g="sample", s="vdd")
    circuit.fet("stop", pmos, size.pmos, d="enable_n", g="sample", s="vdd")
    circuit.fet("charge", pmos, size.pmos, d="vdd", g="boost", s="high", b="high")
    circuit.fet("lift", pmos, size.pmos, d="boost", g="enable_n", s="high", b="high")
    circuit.devices.append(Capacitor("battery", size.battery, top="high", bottom="low"))


def sampler(process: Process, switch: FetSize, bootstrap: BootstrapSize, name: str = "sampler") -> Circuit:
    """Joins `in` to `out` while `sample` is high."""
    circuit = Circuit(name, ("in", "out", "sample", "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {"in": "top", "out": "bottom", "sample": "right"}
    circuit.fet("switch", process.fets["n"], switch, d="out", g="boost", s="in", row="switch")
    add_bootstrap(circuit, process, bootstrap)
    return circuit
