"""The `environment` section of a converter's spec."""

from typing import Annotated

from pydantic import BeforeValidator

from adcsmith.core.corner import Corner
from adcsmith.core.surroundings import Surroundings
from adcsmith.spec.quantity import Quantity
from adcsmith.spec.sections import Section

RESISTANCE = Quantity("resistance", ("ohm", "ohms", "ω"), ("ohm", "kohm"), ("0 ohm", "10 Mohm"))
LEVEL = Quantity("voltage", ("v", "volt", "volts"), ("V", "mV"), ("0 V", "2 V"))
DECOUPLING = Quantity("capacitance", ("f",), ("nF", "uF", "pF"), ("0 pF", "1000 uF"))
JITTER = Quantity("time", ("s",), ("ps", "ns"), ("0 ps", "100 us"))
DUTY_CYCLE = Quantity("duty cycle", ("%",), ("%",), ("10 %", "90 %"), dimension=0)

# What an ordinary board gives: a buffered input and reference, a ceramic capacitor, a crystal oscillator.
_ORDINARY = {
    "source": 50.0,
    "common_mode_tolerance": 0.025,
    "reference_source": 10.0,
    "reference_decoupling": 1e-6,
    "jitter": 10e-12,
}


class Environment(Section):
    """The surroundings, in SI units.

    A key that is left out is ideal in the typical figures, and has an ordinary value at the corners.
    """

    source: Annotated[float | None, BeforeValidator(RESISTANCE.parse)] = None
    common_mode: Annotated[float | None, BeforeValidator(LEVEL.parse)] = None
    common_mode_tolerance: Annotated[float | None, BeforeValidator(LEVEL.parse)] = None
    reference_source: Annotated[float | None, BeforeValidator(RESISTANCE.parse)] = None
    reference_decoupling: Annotated[float | None, BeforeValidator(DECOUPLING.parse)] = None
    jitter: Annotated[float | None, BeforeValidator(JITTER.parse)] = None
    duty_cycle: Annotated[float | None, BeforeValidator(DUTY_CYCLE.parse)] = None

    @property
    def given(self) -> dict[str, float]:
        return dict(self.model_dump(exclude_none=True))

    def at(self, corner: Corner, supply_v: float) -> Surroundings:
        """The surroundings at a corner of that nominal supply. Unless set, the common mode is half of it."""
        given = self.given
        values = _ORDINARY | given

        def value(key: str, *partners: str) -> float:
            counts = corner.tolerances or any(each in given for each in (key, *partners))
            return values[key] if counts else 0.0

        middle_v = supply_v * corner.supply_share / 2
        shift_v, duty = given.get("common_mode", middle_v) - middle_v, given.get("duty_cycle", 0.5)
        either_way_v = values["common_mode_tolerance"] * corner.tolerances
        return Surroundings(
            source_ohm=value("source"),
            reference_ohm=value("reference_source", "reference_decoupling"),
            decoupling_f=value("reference_decoupling", "reference_source"),
            jitter_s=value("jitter"),
            common_mode_shifts_v=(shift_v - either_way_v, shift_v + either_way_v),
            duty_cycle=duty,
        )
