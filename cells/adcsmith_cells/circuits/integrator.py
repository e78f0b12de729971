"""The switches, resistor and capacitor around a dual-slope converter's amplifier."""

from dataclasses import dataclass, replace

from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit, Resistor
from adcsmith_cells.process.model import Process

CONTROLS = ("short", "short_n", "flow", "flow_n", "from_input", "from_input_n", "from_low", "from_high_n")


@dataclass(frozen=True)
class IntegratorSize:
    """`source` switches feed the resistor, `steering` ones end it, and `reset` ones short the capacitor."""

    strips: int
    strip_length: int
    plate: MimUnit
    plates: int
    source: FetSize
    steering: FetSize
    reset: FetSize

    @property
    def resistor(self) -> Resistor:
        return Resistor("resistor", "drive", "tap", self.strips, self.strip_length)


def integrator(process: Process, size: IntegratorSize, name: str = "integrator") -> Circuit:
    """The resistor's current goes to `sum` while `flow` is high, and else to `vcm`.

    So its near end never moves, and its far end can change source, and settle, while nothing is counted.
    """
    sources = ("vinp", "vrefp", "vrefn", "vcm")
    circuit = Circuit(
        name, (*sources, "sum", "ramp", *CONTROLS, "vdd", "vss"), rails=("vdd", "vss"), aspect=1.5
    )
    circuit.sides = dict.fromkeys((*sources, "sum", "ramp", *CONTROLS), "bottom")
    nmos, pmos = process.fets["n_low"], process.fets["p_low"]

    def gate(name: str, fet: FetSize, a: str, b: str, on: str, off: str) -> None:
        circuit.fet(f"{name}_n", nmos, fet, d=a, g=on, s=b)
        circuit.fet(f"{name}_p", pmos, fet, d=a, g=off, s=b)

    def compensated(name: str, fet: FetSize, other: str, on: str, off: str) -> None:
        """Half as much channel, switched the other way, takes up the charge that the switch gives to
        `sum`."""
        gate(name, fet, "sum", other, on, off)
        gate(f"{name}_dummy", replace(fet, fingers=fet.fingers // 2), "sum", "sum", off, on)

    gate("input", size.source, "drive", "vinp", "from_input", "from_input_n")
    circuit.fet("low", nmos, size.source, d="drive", g="from_low", s="vrefn")
    circuit.fet("high", pmos, size.source, d="drive", g="from_high_n", s="vrefp")
    gate("idle", size.steering, "tap", "vcm", "flow_n", "flow")
    compensated("flow", size.steering, "tap", "flow", "flow_n")
    compensated("reset", size.reset, "ramp", "short", "short_n")
    circuit.devices += [size.resistor, Capacitor("capacitor", size.plate, "sum", "ramp", size.plates)]
    return circuit
