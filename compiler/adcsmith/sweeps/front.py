"""The Pareto front: the designs that no other betters in one figure without being worse in another."""

from collections.abc import Mapping

import numpy as np

MORE, LESS = 1, -1
_CONVERTER = {"enob": MORE, "energy_j": LESS, "area_um2": LESS}
_OTHER_KINDS = {
    "capacitor-array": {"inl_lsb": LESS, "area_um2": LESS},
    "comparator": {"noise_v": LESS, "delay_s": LESS, "energy_j": LESS, "area_um2": LESS},
    "ota": {"gain_db": MORE, "bandwidth_hz": MORE, "power_w": LESS, "area_um2": LESS},
    "front-end": {"noise_v": LESS, "power_w": LESS, "area_um2": LESS},
    "apnea-monitor": {"power_w": LESS, "area_um2": LESS},
}


def objectives(kind: str) -> dict[str, int]:
    return _OTHER_KINDS.get(kind, _CONVERTER)


def pareto_front(designs: Mapping[str, Mapping[str, float]], aims: Mapping[str, int]) -> set[str]:
    """Equal designs are all on it, or none is. A figure that is missing counts as the worst."""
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
