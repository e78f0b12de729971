"""The divider's keys."""

from typing import Annotated

from pydantic import BeforeValidator

from adcsmith.spec.model import CommonSpec
from adcsmith.spec.quantity import Quantity
from adcsmith.spec.sections import CostTargets

RESISTANCE = Quantity("resistance", ("ohm",), ("kohm", "Mohm"), ("100 kohm", "2 Mohm"))


class DividerSpec(CommonSpec):
    """It gives a quarter of the supply, and takes its current through `resistance` in all."""

    resistance: Annotated[float, BeforeValidator(RESISTANCE.parse)] = 400e3
    targets: CostTargets = CostTargets()
