"""The changes to a layout's capacitors that would most reduce its nonlinearity."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes.dac import SIDES
from adcsmith.kinds.sar.model.converter import GROUND, Converter
from adcsmith.model.prediction import Floats

_SLIGHT_LSB = 0.03
_MOST_STEPS = 12
_BRIDGE_STRAY = 0.3  # what a bridge that grows adds under its bottom plate, as a share
# The penalty on trimming: the largest allowed trim costs as much as this many LSB of error everywhere.
_TRIM_PENALTY_LSB = 0.02


@dataclass(frozen=True)
class Trim:
    """The capacitance to add to each bridge, and the total to take off each of the positive side's plates.

    `remaining` is the share of the root mean square error that should be left, and `peak_lsb` its peak.
    """

    bridge_f: float
    plates_f: Mapping[str, float]
    remaining: float
    peak_lsb: float


def best_trim(converter: Converter, drawn_f: Mapping[str, float], largest_f: float) -> Trim:
    """The trim that most reduces the nonlinearity, the same on both sides.

    `drawn_f` is already off the plates, and none can lose more than `largest_f`.
    """
    dac, parasitics = converter.dac, converter.parasitics
    sides = [dac.side(side) for side in SIDES[: 1 + dac.differential]]
    # Each knob's change to the capacitances at its full range.
    knobs = {
        twins[0].bottom: {(plate.top, plate.bottom): -largest_f for plate in twins}
        for twins in zip(*sides, strict=True)
        if twins[0].moves and largest_f
    }
    start, lowest = [drawn_f.get(knob, 0.0) / largest_f for knob in knobs], [0.0] * len(knobs)
    bridge_f = parasitics.between(dac.bridges[0].top, dac.bridges[0].sub) if dac.bridges else 0.0
    if dac.bridges:
        knobs["bridge"] = {(bridge.top, bridge.sub): bridge_f for bridge in dac.bridges}
        knobs["bridge"] |= {(bridge.sub, GROUND): bridge_f * _BRIDGE_STRAY for bridge in dac.bridges}
        start, lowest = [*start, 0.0], [*lowest, -0.75]
    if not knobs:
        return Trim(0.0, drawn_f, 1.0, np.inf)
    from scipy.optimize import least_squares  # slow to import, and most builds trim nothing

    ideal = Converter(dac, exact_parasitics(dac, 1.0), 1.0).nominal[0, 1:]
    line = np.linalg.qr(np.column_stack([ideal, np.ones_like(ideal)]))[0]
    scale = len(ideal) ** 0.5
    per_volt = 2**dac.resolution / converter.span_v / scale

    def errors(shares: Floats) -> Floats:
        """Each threshold's error without gain and offset, scaled so that its norm is in LSB rms."""
        turns = zip(shares - start, knobs.values(), strict=True)
        changes = {pair: np.array([turn * farads]) for turn, knob in turns for pair, farads in knob.items()}
        levels = converter.inputs(converter.thresholds(converter.network.with_dies(changes)))[0, 1:]
        return np.asarray((levels - line @ (line.T @ levels)) * per_volt)

    def cost(shares: Floats) -> Floats:
        return np.concatenate([errors(shares), _TRIM_PENALTY_LSB * shares])

    begin = np.clip(start, lowest, 1.0)
    shares = least_squares(cost, begin, bounds=(lowest, 1.0), method="dogbox", max_nfev=_MOST_STEPS).x
    for index, knob in enumerate(knobs):
        without = shares * (np.arange(len(knobs)) != index)
        if knob != "bridge" and np.abs(errors(without) - errors(shares)).max() * scale < _SLIGHT_LSB:
            shares = without
    remaining = float(np.linalg.norm(errors(shares)) / np.linalg.norm(errors(begin)))
    # In coarse steps, so that the last digits of a solver cannot change a layout.
    turned = dict(zip(knobs, np.round(shares, 4).tolist(), strict=True))
    bridge_f *= turned.pop("bridge", 0.0)
    plates_f = {knob: share * largest_f for knob, share in turned.items() if share} if largest_f else drawn_f
    return Trim(bridge_f, plates_f, remaining, float(np.abs(errors(shares)).max() * scale))
