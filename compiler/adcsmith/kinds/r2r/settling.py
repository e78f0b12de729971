"""How quickly a ladder settles. Its own strips are most of what it has to charge."""

from collections.abc import Callable

import numpy as np

from adcsmith_cells.circuits.ladder import LadderSize
from adcsmith_cells.netlist import Resistor
from adcsmith_cells.process.model import Process

_WIRE_F = 8e-15


def strips_f(unit: Resistor, process: Process) -> float:
    kit = process.resistor
    return unit.strips * unit.parallel * kit.farad_per_um * (unit.length + kit.head) * 1e-3


def time_constant_s(
    size: LadderSize, load_f: float, process: Process, wire_f: Callable[[str], float] = lambda net: _WIRE_F
) -> float:
    """The slowest one, with each resistor in two halves and the switches as shorts."""
    units = size.units()
    nets = dict.fromkeys(net for unit in units for net in (unit.a, unit.b) if not net.startswith("drive"))
    index = {name: number for number, name in enumerate((*nets, *(unit.name for unit in units)))}
    siemens, farads = np.zeros((len(index) + 1,) * 2), np.zeros(len(index) + 1)
    farads[: len(nets)] = [wire_f(net) + load_f * (net == "out") for net in nets]
    for unit in units:
        for net in (unit.a, unit.b):
            ends = [index[unit.name], index.get(net, -1)]
            siemens[np.ix_(ends, ends)] += np.array([[2, -2], [-2, 2]]) / unit.ohms(process)
            farads[ends] += strips_f(unit, process) / 4
    root = np.sqrt(farads[:-1])
    return float(1 / np.linalg.eigvalsh(siemens[:-1, :-1] / np.outer(root, root))[0])
