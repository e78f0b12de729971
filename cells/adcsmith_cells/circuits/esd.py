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


def input_protection(process: Process, name: str, edge: Side) -> Circuit:
    """A resistor from `pad`, which faces `edge`, to `in`, which is clamped to both rails."""
    circuit = Circuit(name, ("pad", "in", *_RAILS), rails=_RAILS, aspect=_ASPECT)
    circuit.sides = {"pad": edge, "in": _OPPOSITE[edge]}
    _clamp(circuit, "in", process)
    circuit.devices.append(SeriesResistor("series", "pad", "in"))
    return circuit


def clamps(process: Process, name: str) -> Circuit:
    """Clamps alone, for a `pad` whose current bears no resistor."""
    pins = ("pad", *_RAILS)
    circuit = Circuit(name, pins, rails=pins, aspect=_ASPECT)
    _clamp(circuit, "pad", process)
    return circuit


def _clamp(circuit: Circuit, net: str, process: Process) -> None:
    for flavour, rail in CLAMPS.items():
        circuit.fet(
            f"{net}_{rail}", process.fets[flavour], clamp_size(flavour, process), d=net, g=rail, s=rail
        )
