"""The energy, leakage and delays of a controller."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class LogicFigures:
    """Energy and leakage at the typical corner; times, as in `Exercise` and `Activity`, at the slow one.

    `energy_j` is the mean per conversion: the cells, and every wire and gate that they drive but the
    user's load. A conversion that repeats the last code takes `still_j`, or
    `reduced_j` where adaptive switching has noticed that.
    """

    energy_j: float
    still_j: float
    reduced_j: float
    leakage_w: float
    control_s: float
    wait_s: float
    decide_s: float
    half_clock_s: float
    converting_s: float
    setup_s: float
    hold_s: float
    output_s: Mapping[str, float] = field(default_factory=dict)
