"""Large plate capacitors."""

import math

from adcsmith_cells.netlist import MimUnit
from adcsmith_cells.process.model import Process

LARGEST_SIDE = 30_000
_STEP_NM = 20


def mim_plates(farads: float, process: Process) -> tuple[MimUnit, int]:
    """The plate, and the square number of them, that make that capacitance."""
    side = 1e3 * math.sqrt(farads / process.mim.farad_per_um2)
    across = math.ceil(side / LARGEST_SIDE)
    drawn = max(_STEP_NM * round((side / across - process.mim.growth) / _STEP_NM), 2 * process.mim.min_width)
    return MimUnit(drawn, drawn), across**2
