"""The keys of an amplifier."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, model_validator

from adcsmith.core.registries import topologies
from adcsmith.core.wording import with_prefix
from adcsmith.spec.choices import Choice
from adcsmith.spec.keys import AREA, DECIBELS, FREQUENCY, LOAD, POWER, SMALL_VOLTAGE
from adcsmith.spec.model import CommonSpec
from adcsmith.spec.quantity import Quantity
from adcsmith.spec.sections import Section

AMPLIFIER = Choice(topologies("amplifier"), (), {"folded": "folded-cascode", "miller": "two-stage"})
DEGREES = Quantity("angle", ("deg", "degree", "degrees", "°"), ("deg",), ("1 deg", "179 deg"), dimension=0)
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


class OtaTargets(Section):
    """An amplifier's targets, in dB, Hz, degrees, V/s, V rms, V/√Hz, V, W and m².

    The first three always apply.
    """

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


class OtaSpec(CommonSpec):
    topology: Annotated[str, BeforeValidator(AMPLIFIER.parse)] = "folded-cascode"
    load: Annotated[float, BeforeValidator(LOAD.parse)] = 1e-12
    band: Annotated[tuple[float, float], BeforeValidator(_band)] = (1.0, 1e4)
    targets: OtaTargets = OtaTargets()

    @property
    def description(self) -> str:
        load = with_prefix(self.load, "F")
        return f"{self.topology.capitalize()} OTA on {self.process}, {load}, {self.supply:g} V"
