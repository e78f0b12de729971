"""The keys of the continuous-time kinds."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from adcsmith.errors import InputError
from adcsmith.spec.choices import Choice
from adcsmith.spec.combinations import supply_refusals
from adcsmith.spec.model import (
    AREA,
    KIND,
    POWER,
    PROCESS,
    VOLTAGE,
    Corners,
    Document,
    Section,
    Tapeout,
    core_supply,
    parse_seed,
    yes_or_no,
)
from adcsmith.spec.names import parse_name
from adcsmith.spec.quantity import Quantity

AMPLIFIER = Choice(("folded-cascode", "two-stage"), (), {"folded": "folded-cascode", "miller": "two-stage"})

LOAD = Quantity("capacitance", ("f",), ("pF", "fF"), ("10 fF", "1 nF"))
FREQUENCY = Quantity("frequency", ("hz",), ("kHz", "MHz"), ("1 mHz", "100 GHz"))
DECIBELS = Quantity("gain", ("db",), ("dB",), ("1 dB", "400 dB"), dimension=0)
DEGREES = Quantity("angle", ("deg", "degree", "degrees", "°"), ("deg",), ("1 deg", "179 deg"), dimension=0)
SMALL_VOLTAGE = Quantity("voltage", ("v", "vrms"), ("uV", "mV"), ("1 pV", "0.9 V"))
_DENSITY = re.compile(r"\s*/\s*(rt|sqrt|√)\s*\(?hz\)?$", re.IGNORECASE)
_PER_TIME = re.compile(r"\s*V\s*/\s*([mnuµμ]?)s$", re.IGNORECASE)
_SLEW = Quantity("slew rate", ("v/s",), ("MV/s",), ("1 uV/s", "1000 GV/s"))
_INVERSE = {"": "", "m": "k", "n": "G"}


def _slew_rate(value: object) -> float:
    return _SLEW.parse(_PER_TIME.sub(lambda per: f" {_INVERSE.get(per[1].lower(), 'M')}V/s", str(value)))


def _density(value: object) -> float:
    return SMALL_VOLTAGE.parse(_DENSITY.sub("", str(value)))


def _band(value: object) -> tuple[float, float]:
    parts = value if isinstance(value, list | tuple) else re.split(r"\s+to\s+|\.\.", str(value))
    ends = [FREQUENCY.parse(part) for part in parts]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"'{value}' is not a band; write its two ends, like '1 Hz to 10 kHz'")
    return ends[0], ends[1]


class AnalogSpec(Document):
    process: Annotated[str, BeforeValidator(PROCESS.parse)]
    kind: Annotated[str, BeforeValidator(KIND.parse)]
    name: Annotated[str, BeforeValidator(parse_name)] = Field(
        default_factory=lambda keys: keys.get("kind", "").replace("-", "_")
    )
    supply: Annotated[float, BeforeValidator(VOLTAGE.parse)] = Field(default_factory=core_supply)
    corners: Corners = Corners()
    fill: Annotated[bool, BeforeValidator(yes_or_no)] = False
    tapeout: Tapeout = Tapeout()
    seed: Annotated[int, BeforeValidator(parse_seed)] = 1

    @model_validator(mode="after")
    def _supply_suits(self) -> Self:
        for key, reason in supply_refusals(self.process, self.supply):
            raise InputError(reason, key=key)
        return self


class OtaTargets(Section):
    """In dB, Hz, degrees, V/s, V rms, V/√Hz, V, W and m². The first three always hold."""

    gain: Annotated[float, BeforeValidator(DECIBELS.parse)] = 40.0
    bandwidth: Annotated[float, BeforeValidator(FREQUENCY.parse)] = 100e3
    phase_margin: Annotated[float, BeforeValidator(DEGREES.parse)] = 60.0
    slew_rate: Annotated[float | None, BeforeValidator(_slew_rate)] = None
    noise: Annotated[float | None, BeforeValidator(SMALL_VOLTAGE.parse)] = None
    noise_density: Annotated[float | None, BeforeValidator(_density)] = None
    offset: Annotated[float | None, BeforeValidator(SMALL_VOLTAGE.parse)] = None
    cmrr: Annotated[float | None, BeforeValidator(DECIBELS.parse)] = None
    psrr: Annotated[float | None, BeforeValidator(DECIBELS.parse)] = None
    power: Annotated[float | None, BeforeValidator(POWER.parse)] = None
    area: Annotated[float | None, BeforeValidator(AREA.parse)] = None

    @model_validator(mode="before")
    @classmethod
    def _noise_per_root_hertz_is_a_density(cls, given: Any) -> Any:
        if (
            isinstance(given, Mapping)
            and _DENSITY.search(str(given.get("noise")))
            and "noise_density" not in given
        ):
            return {"noise_density" if key == "noise" else key: value for key, value in given.items()}
        return given


class OtaSpec(AnalogSpec):
    topology: Annotated[Literal["folded-cascode", "two-stage"], BeforeValidator(AMPLIFIER.parse)] = (
        "folded-cascode"
    )
    load: Annotated[float, BeforeValidator(LOAD.parse)] = 1e-12
    band: Annotated[tuple[float, float], BeforeValidator(_band)] = (1.0, 1e4)
    targets: OtaTargets = OtaTargets()
