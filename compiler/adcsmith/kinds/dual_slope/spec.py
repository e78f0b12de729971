"""The keys of a dual-slope converter."""

from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from adcsmith.core.errors import InputError
from adcsmith.core.wording import with_prefix
from adcsmith.spec.keys import RATE, Resolution
from adcsmith.spec.model import CommonSpec, require_headroom
from adcsmith.spec.sections import Targets

MOST_SLOPE_BITS = 12


class DualSlopeSpec(CommonSpec):
    resolution: Resolution
    sample_rate: Annotated[float, BeforeValidator(RATE.parse)] = 1e3
    targets: Targets = Targets()

    @model_validator(mode="after")
    def _within_range(self) -> Self:
        if self.resolution > MOST_SLOPE_BITS:
            raise InputError(
                "each bit doubles a dual-slope converter's clock; the nearest "
                f"valid value is {MOST_SLOPE_BITS}",
                key="resolution",
            )
        require_headroom(self, "the ramp and the switches at mid-supply")
        return self

    @property
    def description(self) -> str:
        rate = with_prefix(self.sample_rate, "S/s", 4)
        return f"{self.resolution}-bit dual-slope ADC on {self.process}, {rate}, {self.supply:g} V"
