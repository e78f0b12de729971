"""The capacitance on each net of a gate netlist."""

from collections import Counter
from collections.abc import Iterable, Mapping

from adcsmith.logic.controls import INPUTS, analog_pins, result_pins
from adcsmith.schemes.dac import Dac
from adcsmith_cells.netlist import Gate

# Before layout: wire for each cell pin on a net, and for the run from the logic to another block.
WIRE_PER_PIN_F = 0.5e-15
WIRE_PER_PORT_F = 15e-15
# What the user's circuit is taken to put on `valid` and each `dout`, beyond the converter's own wire.
RESULT_LOAD_F = 15e-15


def estimated_wires(gates: Iterable[Gate], dac: Dac) -> dict[str, float]:
    pins = Counter(net for gate in gates for net in gate.nets.values())
    ports = {*INPUTS, *result_pins(dac), *analog_pins(dac)}
    return {net: count * WIRE_PER_PIN_F + (net in ports) * WIRE_PER_PORT_F for net, count in pins.items()}


def outside_loads(dac: Dac, loads_f: Mapping[str, float]) -> dict[str, float]:
    """What hangs on each output besides its wire."""
    return dict.fromkeys(result_pins(dac), RESULT_LOAD_F) | dict(loads_f)
