"""How the top plates' common mode moves during a conversion."""

from functools import lru_cache

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import LEVEL, Dac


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
