"""The linearity that a set of binary weights allows."""

from collections.abc import Sequence

import numpy as np

from adcsmith.model.linearity import linearity
from adcsmith.model.prediction import Linearity
from adcsmith.model.search import depths, transitions


def array_linearity(weights: Sequence[float], unit_f: float) -> Linearity:
    bits = len(weights)
    nodes, depth = np.arange(2**bits), depths(bits)
    trial = (2 * nodes + 1) << (bits - 1 - depth)
    thresholds = ((trial[:, None] >> np.arange(bits - 1, -1, -1)) & 1) @ np.asarray(weights)
    levels = np.concatenate([[0.0], transitions(thresholds[None])[0]])
    return linearity(levels, unit_f, ideal_middle=levels[-1] / 2)
