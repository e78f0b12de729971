"""How each process corner and temperature changes the transistor table.

The changes of all fingers at all corners are much alike, so the table holds a few patterns over the biases
(their principal components), and each finger's weight of each pattern.
"""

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
    # A parabola in 1/T, in which the logarithm of a current in weak inversion is nearly straight.
    known, wanted = 1 / (np.array(CELSIUS) + ZERO_KELVIN), 1 / (celsius + ZERO_KELVIN)
    shares = [np.prod([(wanted - other) / (own - other) for other in known if other != own]) for own in known]
    table, place = _table(process), PROCESS_CORNERS.index(corner)
    return [
        np.tensordot(np.tensordot(shares, table[f"{name}_weights"][place], 1), table[f"{name}_patterns"], 1)
        for name in PATTERNS
    ]
