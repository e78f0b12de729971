"""Secondary ESD protection. The pad's own diodes take the discharge, and these guard the thin oxide."""

from adcsmith_cells.netlist import Circuit, FetSize, SeriesResistor, Side
from adcsmith_cells.process.model import Process

# The flavours that leak least, each with the rail on its gate, source and bulk.
CLAMPS = {"n": "vss", "p_high": "vdd"}
_FINGER_WIDTH, _FINGERS = 2500, 4
_RAILS = ("vdd", "vss")
_OPPOSITE: dict[Side, Side] = {"top": "bottom", "bottom": "top", "left": "right", "right": "left"}
# Flat blocks fit the room beside the switches and above the samplers.
_ASPECT = 20.0


def clamp_size(flavour: str, process: Process) -> FetSize:
    """The fingers are even, so that the rail has both outer strips."""
    return FetSize(_FINGER_WIDTH, process.fets[flavour].min_length, _FINGERS)


def input_protection(process: Process, name: str, edge: Side, parallel: int = 1) -> Circuit:
    """Resistors in `parallel` from `pad`, which faces `edge`, to `in`, which is clamped to both rails."""
    circuit = Circuit(name, ("pad", "in", *_RAILS), rails=_RAILS, aspect=_ASPECT)
    circuit.sides = {"pad": edge, "in": _OPPOSITE[edge]}
    for flavour in CLAMPS:
        _add_clamp(circuit, "in", flavour, process)
    circuit.devices += [SeriesResistor(f"series{number or ''}", "pad", "in") for number in range(parallel)]
    return circuit


def clamp(process: Process, name: str, flavour: str) -> Circuit:
    """One clamp alone, for a `pad` whose current bears no resistor."""
    pins = ("pad", CLAMPS[flavour])
    circuit = Circuit(name, pins, rails=pins)
    _add_clamp(circuit, "pad", flavour, process)
    return circuit


def _add_clamp(circuit: Circuit, net: str, flavour: str, process: Process) -> None:
    rail, size = CLAMPS[flavour], clamp_size(flavour, process)
    circuit.fet(f"clamp_{rail}", process.fets[flavour], size, d=net, g=rail, s=rail)
