"""The weights of one capacitor array, and the linearity that they allow."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from adcsmith.blocks.cdac.schemes.dac import Dac, Plate
from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics
from adcsmith.model.array import array_linearity
from adcsmith.model.prediction import DacCapacitor, Linearity


@dataclass(frozen=True, eq=False)
class ArrayPrediction:
    """An array's weights, MSB first, and its linearity from code 0, where no capacitor is switched."""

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
    """The prediction for the positive side of `dac`. Its gain error is relative to units of `unit_f`."""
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
