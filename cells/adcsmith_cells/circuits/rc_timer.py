"""The RC timer that paces a time-domain comparator."""

from itertools import pairwise

from adcsmith_cells.circuits.coupling import Plates
from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, Resistor
from adcsmith_cells.process import Process

_RAILS = ("vdd", "vss")
TIMER_RESISTOR = Resistor("resistor", "go_n", "ramp", 4, 24_000)


def rc_timer(process: Process, timing: Plates, name: str) -> Circuit:
    """`out` follows both edges of `go`, about 0.7 RC later. The ramp then snaps to its rail."""
    circuit = Circuit(name, ("go", "out", *_RAILS), rails=_RAILS, aspect=2.0)
    circuit.sides = {"go": "top", "out": "top"}
    nmos, pmos = process.fets["n_low"], process.fets["p_low"]
    sizes = process.analog
    small_n, small_p, weak = (FetSize(*size) for size in (sizes.small_n, sizes.small_p, sizes.weak))
    for gate, out in (("go", "go_n"), *pairwise(("ramp", "tripped", "tripped_n", "out"))):
        down, up = (weak, FetSize(1000, 1000)) if gate == "ramp" else (small_n, small_p)
        circuit.fet(f"{out}_down", nmos, down, d=out, g=gate, s="vss")
        circuit.fet(f"{out}_up", pmos, up, d=out, g=gate, s="vdd")
    for model, size, rail in ((nmos, small_n, "vss"), (pmos, small_p, "vdd")):
        circuit.fet(f"snap_{rail}", model, size, d="ramp", g="out", s=f"to_{rail}")
        circuit.fet(f"allow_{rail}", model, size, d=f"to_{rail}", g="go", s=rail)
    circuit.devices += [TIMER_RESISTOR, Capacitor("timing", timing[0], "ramp", "vss", timing[1])]
    return circuit
