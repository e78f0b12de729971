"""Sampling switches, whose gates are lifted above the supply by a charged capacitor."""

from dataclasses import dataclass, replace

from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit, Resistor
from adcsmith_cells.process.model import Process

BOOSTER_LEVEL = (Resistor("above", "sample", "in", 2, 28_000), Resistor("below", "in", "vss", 4, 28_000))


@dataclass(frozen=True)
class BootstrapSize:
    """A `pump` stands the `capacitor` on the supply instead of the signal, and works a transmission gate.

    `tight` is a p transistor that leaks little.
    """

    capacitor: MimUnit
    nmos: FetSize
    pmos: FetSize
    tight: FetSize
    pump: bool = False


@dataclass(frozen=True)
class ResetSwitch:
    """A small switch that holds the pin `sub` on the pin `rest` while sampling; `fet` is its flavour."""

    fet: str
    size: FetSize


def add_bootstrap(circuit: Circuit, process: Process, size: BootstrapSize) -> None:
    """While `sample` is high, drive `boost` one supply above `in`, or above `vdd`; else to ground."""
    nmos, pmos = process.fets["n"], process.fets["p"]
    circuit.fet("invert_n", nmos, size.nmos, d="hold", g="sample", s="vss")
    circuit.fet("ground", nmos, size.nmos, d="low", g="hold", s="vss")
    if not size.pump:
        circuit.fet("start", nmos, size.nmos, d="enable_n", g="sample", s="low")
        circuit.fet("keep", nmos, size.nmos, d="enable_n", g="boost", s="low")
        circuit.fet("track", nmos, size.nmos, d="low", g="boost", s="in")
    # With its source on the supply, the cascode has at most the signal across it, and hardly leaks.
    circuit.fet("cascode", nmos, size.nmos, d="boost", g="vdd", s="release")
    circuit.fet("release", nmos, size.nmos, d="release", g="hold", s="vss")
    circuit.fet("invert_p", pmos, size.pmos, d="hold", g="sample", s="vdd")
    circuit.fet("relieve", pmos, size.tight, d="release", g="hold", s="vdd")
    if size.pump:
        circuit.fet("pump", pmos, size.pmos, d="low", g="hold", s="vdd")
    else:
        circuit.fet("stop", pmos, size.pmos, d="enable_n", g="sample", s="vdd")
    circuit.fet("charge", pmos, size.tight, d="vdd", g="boost", s="high", b="high")
    circuit.fet("lift", pmos, size.pmos, d="boost", g="hold" if size.pump else "enable_n", s="high", b="high")
    circuit.devices.append(Capacitor("battery", size.capacitor, top="high", bottom="low"))


def booster(process: Process, size: BootstrapSize, name: str) -> Circuit:
    """A bootstrap for switches elsewhere, which pass about two thirds of the supply.

    It stands on a divider of its own, since it pulls its `in` to ground as it lets go.
    """
    circuit = Circuit(name, ("boost", "sample", "vdd", "vss"), rails=("vdd", "vss"), aspect=0.8)
    circuit.sides = dict.fromkeys(("boost", "sample"), "bottom")
    add_bootstrap(circuit, process, size)
    circuit.devices += [replace(each, row="level") for each in BOOSTER_LEVEL]
    return circuit


def sampler(
    process: Process,
    switch: FetSize,
    bootstrap: BootstrapSize,
    name: str = "sampler",
    reset: ResetSwitch | None = None,
    stacked: bool = False,
) -> Circuit:
    """Joins `in` to `out` while `sample` is high.

    A `stacked` switch is two in series. When they are off, the node between them rises until the one on the
    higher side has a negative gate drive.
    """
    held = ("sub", "rest") if reset else ()
    circuit = Circuit(name, ("in", "out", "sample", *held, "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {"in": "top", "out": "bottom", "sample": "right"}
    source = "between" if stacked else "in"
    circuit.fet("switch", process.fets["n"], switch, d="out", g="boost", s=source, row="switch")
    if stacked:
        circuit.fet("switch_in", process.fets["n"], switch, d=source, g="boost", s="in", row="switch")
    if bootstrap.pump:
        circuit.fet("switch_p", process.fets["p"], switch, d="out", g="hold", s="in")
    add_bootstrap(circuit, process, bootstrap)
    if reset:
        model = process.fets[reset.fet]
        gate = "sample" if model.polarity == "n" else "hold"
        circuit.sides |= {"sub": "left", "rest": "top"}
        circuit.fet("purge", model, reset.size, d="sub", g=gate, s="rest")
    return circuit
