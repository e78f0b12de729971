"""One capacitor array on its own: its weights, and the linearity that they allow."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import Dac, Plate
from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics
from adcsmith.model.linearity import linearity
from adcsmith.model.prediction import DacCapacitor, Linearity
from adcsmith.model.search import depths, transitions


@dataclass(frozen=True, eq=False)
class ArrayPrediction:
    """`weights_f` has the MSB first. The curves start at code 0, with no capacitor switched."""

    capacitors: tuple[DacCapacitor, ...]
    weights_f: tuple[float, ...]
    linearity: Linearity

    def sections(self) -> dict[str, Any]:
        return {
            "dac": {"capacitors": [asdict(capacitor) for capacitor in self.capacitors]},
            "weights_f": list(self.weights_f),
            "linearity": self.linearity.section(),
        }


def predict_array(dac: Dac, parasitics: Parasitics, unit_f: float) -> ArrayPrediction:
    """The positive side of `dac`; its gain error is against units of `unit_f`."""
    plates = dac.side("p")
    capacitors = switched_capacitors(plates, parasitics)
    # Where a scheme splits a weight into halves, the first half's capacitors stand for both.
    searched = [
        plate for plate in plates if plate.moves and not plate.label.endswith("b") and plate.label != "ta"
    ]
    weights = tuple(parasitics.between(plate.top, plate.bottom) for plate in searched)
    return ArrayPrediction(capacitors, weights, array_linearity(weights, unit_f))


def switched_capacitors(plates: Iterable[Plate], parasitics: Parasitics) -> tuple[DacCapacitor, ...]:
    capacitors = tuple(
        DacCapacitor(plate.top, plate.bottom, plate.units, parasitics.between(plate.top, plate.bottom))
        for plate in plates
        if plate.switched
    )
    for capacitor in capacitors:
        if not capacitor.capacitance_f > 0:
            raise InputError(
                f"There is no capacitance between {capacitor.top} and {capacitor.bottom}, so nothing can be "
                "predicted. One of them is shorted, open or not labelled: see the LVS report."
            )
    return capacitors


def array_linearity(weights: Sequence[float], unit_f: float) -> Linearity:
    bits = len(weights)
    nodes, depth = np.arange(2**bits), depths(bits)
    trial = (2 * nodes + 1) << (bits - 1 - depth)
    thresholds = ((trial[:, None] >> np.arange(bits - 1, -1, -1)) & 1) @ np.asarray(weights)
    levels = np.concatenate([[0.0], transitions(thresholds[None])[0]])
    return linearity(levels, unit_f, ideal_middle=levels[-1] / 2)
