"""How each process corner and temperature changes the transistor table.

The changes of all fingers at all corners are much alike, so the table holds a few patterns over the biases
(their principal components), and each finger's weight of each pattern.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from adcsmith.core.corner import PROCESS_CORNERS, ZERO_KELVIN
from adcsmith.sizing.tables import CELSIUS
from adcsmith_cells.process.model import Process

CORNER_TABLE = "transistor_corners.npz"
CORNER_SCALE = 1000  # weights and patterns are in whole steps of one over this
# Patterns by figure. These keep the current, gm/ID and gds/ID within about 1, 1 and 2 % rms of ngspice.
PATTERNS = {"amperes": 48, "gds_per_ampere": 32, "channel_f": 8}


@cache
def _table(process: Process) -> dict[str, NDArray[np.float64]]:
    with np.load(process.table(CORNER_TABLE)) as table:
        return {name: table[name] / CORNER_SCALE for name in table.files}


def corner_changes(process: Process, corner: str, celsius: float) -> list[NDArray[np.float64]]:
    """The change in the logarithm of each figure of `PATTERNS`, over [finger, gate, drain, body]."""
    table, place, shares = _table(process), PROCESS_CORNERS.index(corner), _shares(celsius)
    return [
        np.tensordot(np.tensordot(shares, table[f"{name}_weights"][place], 1), table[f"{name}_patterns"], 1)
        for name in PATTERNS
    ]


def flicker_change(process: Process, celsius: float) -> NDArray[np.float64]:
    """The change in the logarithm of the flicker noise, over [finger, current density]."""
    return np.tensordot(_shares(celsius), _table(process)["flicker"], 1)


def _shares(celsius: float) -> list[float]:
    """Each tabulated temperature's weight on a parabola in 1/T, which suits a current in weak inversion."""
    known, wanted = [1 / (each + ZERO_KELVIN) for each in CELSIUS], 1 / (celsius + ZERO_KELVIN)
    return [math.prod((wanted - other) / (own - other) for other in known if other != own) for own in known]
