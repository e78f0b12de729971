"""The keys of the continuous-time kinds."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from adcsmith.core.errors import InputError
from adcsmith.kinds.sar.combinations import supply_refusals
from adcsmith.spec.choices import Choice, either
from adcsmith.spec.model import (
    AREA,
    KIND,
    POWER,
    PROCESS,
    RATE,
    VOLTAGE,
    Corners,
    Document,
    Section,
    Spec,
    Tapeout,
    Targets,
    core_supply,
    parse_resolution,
    parse_seed,
    yes_or_no,
)
from adcsmith.spec.names import parse_name
from adcsmith.spec.quantity import Quantity, with_prefix
from adcsmith_cells.process import PROCESS_NAMES, load_process

MOST_SLOPE_BITS = 12
FRONT_END_GAINS_DB = (45.6, 49.0, 53.5, 60.0)
_ADC_DEFAULTS = {"sample_rate": 1e3, "timing": "asynchronous", "clock": "internal"}
AMPLIFIER = Choice(("folded-cascode", "two-stage"), (), {"folded": "folded-cascode", "miller": "two-stage"})

LOAD = Quantity("capacitance", ("f",), ("pF", "fF"), ("10 fF", "1 nF"))
FREQUENCY = Quantity("frequency", ("hz",), ("kHz", "MHz"), ("1 mHz", "100 GHz"))
DECIBELS = Quantity("gain", ("db",), ("dB",), ("1 dB", "400 dB"), dimension=0)
DEGREES = Quantity("angle", ("deg", "degree", "degrees", "°"), ("deg",), ("1 deg", "179 deg"), dimension=0)
SMALL_VOLTAGE = Quantity("voltage", ("v", "vrms"), ("uV", "mV"), ("1 pV", "0.9 V"))
_LARGEST_FEEDBACK_F, _LEAST_INPUT_UM2 = 500e-15, 100.0
HIGH_PASS = Quantity("frequency", ("hz",), ("mHz", "Hz"), ("5 mHz", "10 Hz"))
LOW_PASS = Quantity("frequency", ("hz",), ("Hz", "kHz"), ("100 Hz", "10 kHz"))
PLAIN = Quantity("noise efficiency", (), ("",), ("1", "1000"), dimension=0)
DISTORTION = Quantity("distortion", ("%",), ("%",), ("0.0001 %", "30 %"), dimension=0)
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


def require_tight_gates(spec: AnalogSpec, high_pass_hz: float) -> None:
    """An AC-coupled amplifier's input pair draws its gate current through the pseudo-resistor."""
    ohms = 1 / (2 * math.pi * high_pass_hz * _LARGEST_FEEDBACK_F)
    amperes = load_process(spec.process).gate_leak_a_per_um2 * _LEAST_INPUT_UM2
    if amperes * ohms > spec.supply / 4:
        tight = (name for name in PROCESS_NAMES if not load_process(name).gate_leak_a_per_um2)
        raise InputError(
            f"the gate oxide of {spec.process} is too thin for this kind: {with_prefix(amperes, 'A')} "
            f"tunnel through an input transistor, and would drop {with_prefix(amperes * ohms, 'V')} across "
            f"the resistance that sets the lower corner; choose {' or '.join(tight)}",
            key="process",
        )


def require_headroom(spec: AnalogSpec, needy: str) -> None:
    if spec.supply < (least_v := load_process(spec.process).analog.mid_rail_v):
        raise InputError(f"{needy} need more; the nearest valid value is {least_v:g} V", key="supply")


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


class DualSlopeSpec(AnalogSpec):
    resolution: Annotated[int, BeforeValidator(parse_resolution)]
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
    """The noise always holds, since it sets the sizes."""

    noise: Annotated[float, BeforeValidator(SMALL_VOLTAGE.parse)] = 5e-6
    nef: Annotated[float | None, BeforeValidator(PLAIN.parse)] = None
    cmrr: Annotated[float | None, BeforeValidator(DECIBELS.parse)] = None
    psrr: Annotated[float | None, BeforeValidator(DECIBELS.parse)] = None
    thd: Annotated[float | None, BeforeValidator(DISTORTION.parse)] = None
    power: Annotated[float | None, BeforeValidator(POWER.parse)] = None
    area: Annotated[float | None, BeforeValidator(AREA.parse)] = None


class FrontEndSpec(AnalogSpec):
    """`gain` is the setting at which it is measured; `low_pass` is the corner at its widest."""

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
