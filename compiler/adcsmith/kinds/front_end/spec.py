"""The keys of a biopotential front end."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from adcsmith.blocks.amplifier.keys import require_tight_gates
from adcsmith.core.errors import InputError
from adcsmith.kinds.sar.spec import Spec
from adcsmith.spec.choices import either
from adcsmith.spec.keys import AREA, DECIBELS, LOAD, POWER, SMALL_VOLTAGE
from adcsmith.spec.model import Alternative, CommonSpec, require_headroom
from adcsmith.spec.quantity import Quantity
from adcsmith.spec.sections import Section

FRONT_END_GAINS_DB = (45.6, 49.0, 53.5, 60.0)
_ADC_DEFAULTS = {"sample_rate": 1e3, "timing": "asynchronous", "clock": "internal"}
HIGH_PASS = Quantity("frequency", ("hz",), ("mHz", "Hz"), ("5 mHz", "10 Hz"))
LOW_PASS = Quantity("frequency", ("hz",), ("Hz", "kHz"), ("100 Hz", "10 kHz"))
NOISE_EFFICIENCY = Quantity("noise efficiency", (), ("",), ("1", "1000"), dimension=0)
DISTORTION = Quantity("distortion", ("%",), ("%",), ("0.0001 %", "30 %"), dimension=0)


def _gain_setting(value: object) -> float:
    wanted = DECIBELS.parse(value)
    nearest = min(FRONT_END_GAINS_DB, key=lambda gain: abs(gain - wanted))
    if abs(nearest - wanted) > 1:
        raise ValueError(
            "the gain is "
            f"{either(f'{gain:g}' for gain in FRONT_END_GAINS_DB)} dB; the nearest is {nearest:g} dB"
        )
    return nearest


class FrontEndTargets(Section):
    """A front end's targets. The noise always applies, since it sets the sizes."""

    noise: Annotated[float, BeforeValidator(SMALL_VOLTAGE.parse)] = 5e-6
    nef: Annotated[float | None, BeforeValidator(NOISE_EFFICIENCY.parse)] = None
    cmrr: Annotated[float | None, BeforeValidator(DECIBELS.parse)] = None
    psrr: Annotated[float | None, BeforeValidator(DECIBELS.parse)] = None
    thd: Annotated[float | None, BeforeValidator(DISTORTION.parse)] = None
    power: Annotated[float | None, BeforeValidator(POWER.parse)] = None
    area: Annotated[float | None, BeforeValidator(AREA.parse)] = None


class FrontEndSpec(CommonSpec):
    """A front end's spec. `gain` is the setting at which it is measured; `low_pass` is the widest corner."""

    gain: Annotated[float, BeforeValidator(_gain_setting)] = FRONT_END_GAINS_DB[0]
    high_pass: Annotated[float, BeforeValidator(HIGH_PASS.parse)] = 0.05
    low_pass: Annotated[float, BeforeValidator(LOW_PASS.parse)] = 290.0
    load: Annotated[float, BeforeValidator(LOAD.parse)] = 1e-12
    adc: Spec | None = None
    targets: FrontEndTargets = FrontEndTargets()

    @property
    def gain_code(self) -> int:
        return FRONT_END_GAINS_DB.index(self.gain)

    @model_validator(mode="before")
    @classmethod
    def _converter_shares_process_and_supply(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or not isinstance(given.get("adc"), Mapping):
            return given
        shared = {key: given[key] for key in ("process", "supply", "corners") if key in given}
        return {**given, "adc": _ADC_DEFAULTS | shared | dict(given["adc"])}

    @model_validator(mode="after")
    def _converter_suits(self) -> Self:
        require_tight_gates(self, self.high_pass)
        require_headroom(self, "the pseudo-resistors and the switches at mid-supply")
        for key, wanted in (
            ("kind", "sar"),
            ("channels", 1),
            ("process", self.process),
            ("supply", self.supply),
        ):
            if self.adc and getattr(self.adc, key) != wanted:
                raise InputError(f"behind a front end this must be {wanted}; leave it out", key=f"adc.{key}")
        if self.adc and self.adc.dac.topology == "r2r":
            raise InputError("behind a front end, use a capacitor array, such as 'binary'", key="adc.dac")
        return self

    @property
    def description(self) -> str:
        behind = f", with a {self.adc.description}" if self.adc else f" on {self.process}, {self.supply:g} V"
        return f"Biopotential front end{behind}"

    @property
    def wanted(self) -> dict[str, float]:
        """With the converter's accuracy targets. Area and power are judged for the whole."""
        inner = self.adc.wanted if self.adc else {}
        return {
            name: value for name, value in inner.items() if name not in ("area", "power")
        } | super().wanted

    def open_keys(self) -> list[str]:
        return [f"adc.{key}" for key in self.adc.open_keys()] if self.adc else []

    def alternatives(self) -> list[Alternative]:
        inner = self.adc.alternatives() if self.adc else []
        return [replace(each, spec=self.model_copy(update={"adc": each.spec})) for each in inner]
