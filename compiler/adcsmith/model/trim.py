"""The changes to a layout's capacitors that would best straighten its transfer curve."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from adcsmith.model.converter import Converter
from adcsmith.model.estimate import exact_parasitics
from adcsmith.model.prediction import Floats

_PROBE_F = 1e-18
# A trim must earn its place: one as large as allowed costs as much as this many LSB of error everywhere.
_RELUCTANCE_LSB = 0.02


@dataclass(frozen=True)
class Trim:
    """Farads to add to each bridge, and all that to take off each of the positive side's plates.

    `remaining` is the share of the root mean square error that should be left.
    """

    bridge_f: float
    plates_f: Mapping[str, float]
    remaining: float


def best_trim(converter: Converter, drawn_f: Mapping[str, float], largest_f: float) -> Trim:
    """`drawn_f` is already off the plates; none can lose more than `largest_f`. Both sides share one cell."""
    dac = converter.dac
    twins = (
        zip(*(dac.side(side) for side in ("p", "n")), strict=True) if dac.differential else zip(dac.side("p"))
    )
    knobs = {
        twin[0].bottom: [(plate.top, plate.bottom) for plate in twin]
        for twin in twins
        if twin[0].moves and largest_f
    }
    if dac.bridges:
        knobs["bridge"] = [(bridge.top, bridge.sub) for bridge in dac.bridges]
    if not knobs:
        return Trim(0.0, {}, 1.0)

    probes = {
        pair: _PROBE_F * row
        for row, pairs in zip(np.eye(len(knobs)), knobs.values(), strict=True)
        for pair in pairs
    }
    ideal = Converter(dac, exact_parasitics(dac, 1.0), 1.0).nominal[0, 1:]
    lsb_v = converter.span_v / 2**dac.resolution

    def bend(thresholds: Floats) -> Floats:
        """What gain and offset do not explain: [node, die], in LSB."""
        line, levels = np.column_stack([ideal, np.ones_like(ideal)]), thresholds[:, 1:].T / lsb_v
        return np.asarray(levels - line @ np.linalg.lstsq(line, levels)[0]) / len(ideal) ** 0.5

    error = bend(converter.inputs(converter.nominal))[:, 0]
    # Each knob is scaled to its reach: a plate's largest trim, or the whole bridge.
    reach = np.array(
        [
            converter.parasitics.between(*pairs[0]) if knob == "bridge" else -largest_f
            for knob, pairs in knobs.items()
        ]
    )
    slopes = (
        bend(converter.thresholds(converter.network.with_dies(probes)) - converter.nominal) * reach / _PROBE_F
    )
    start = np.array([0.0 if knob == "bridge" else drawn_f.get(knob, 0.0) / largest_f for knob in knobs])
    lowest = [-0.5 if knob == "bridge" else 0.0 for knob in knobs]
    system = np.vstack([slopes, _RELUCTANCE_LSB * np.eye(len(knobs))])
    wanted = np.concatenate([slopes @ start - error, np.zeros(len(knobs))])
    shares = lsq_linear(system, wanted, bounds=(lowest, 1.0), method="bvls").x
    farads = dict(zip(knobs, (shares * np.abs(reach)).tolist(), strict=True))
    remaining = np.linalg.norm(error + slopes @ (shares - start)) / np.linalg.norm(error)
    # To the attofarad, so that the last digits of a solver cannot change a layout.
    farads = {knob: round(value, 18) for knob, value in farads.items()}
    return Trim(
        farads.pop("bridge", 0.0), {knob: value for knob, value in farads.items() if value}, float(remaining)
    )
