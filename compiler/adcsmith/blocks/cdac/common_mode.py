"""How the top plates' common mode moves during a conversion."""

from functools import lru_cache

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import LEVEL, Dac
from adcsmith.core.surroundings import Surroundings


@lru_cache
def common_modes(dac: Dac) -> tuple[float, ...]:
    """The top plates' mean at each decision, as a share of the supply, for an input about mid-supply."""
    if not dac.differential:
        return (0.5,) * dac.steps
    ratio = dac.bridges[0].ratio if dac.bridges else 1
    weights = [plate.units / (ratio if plate.node == "sub" else 1) for plate in dac.plates]

    def mean_step(decisions: list[int]) -> float:
        steps = [LEVEL[plate.rail(decisions)] - LEVEL[plate.sampling] for plate in dac.plates]
        return float(np.average(steps, weights=weights))

    return tuple(LEVEL[dac.top_rest] + mean_step([0] * step) for step in range(dac.steps))


def top_shifts_v(dac: Dac, surroundings: Surroundings) -> tuple[float, float]:
    """The least and the most by which the inputs' common mode moves that of the top plates."""
    if not dac.differential:
        return 0.0, 0.0
    low_v, high_v = surroundings.common_mode_shifts_v
    return (-high_v, -low_v) if dac.samples_on_bottom else (low_v, high_v)
