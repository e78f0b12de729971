"""The Pareto front: the designs that no other beats in one figure without being worse in another."""

from collections.abc import Mapping

import numpy as np


def pareto_front(designs: Mapping[str, Mapping[str, float]], aims: Mapping[str, int]) -> set[str]:
    """The names on the front.

    Equal designs are all on it, or none is; a missing figure counts as the worst.
    """
    merit = np.array(
        [
            [sign * figures.get(key, -sign * np.inf) for key, sign in aims.items()]
            for figures in designs.values()
        ]
    )
    return {
        name
        for name, own in zip(designs, merit, strict=True)
        if not ((merit >= own).all(axis=1) & (merit > own).any(axis=1)).any()
    }
