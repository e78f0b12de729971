"""The sections that every kind's spec may use."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)
from pydantic.fields import FieldInfo

from adcsmith.core.corner import PROCESS_CORNERS, Corner, Span
from adcsmith.spec.choices import Choice
from adcsmith.spec.keys import AREA, POWER, RESOLUTION, SMALL_VOLTAGE, YIELD, yes_or_no
from adcsmith.spec.quantity import Quantity

REFERENCES = Choice(("pins", "supply"))
TILES = Choice(("auto", "1x2", "2x2"))
PROCESS_CORNER = Choice(
    PROCESS_CORNERS, (), dict(zip(("ss", "tt", "ff", "sf", "fs"), PROCESS_CORNERS, strict=True))
)
_LONGEST_LINE = 200
_JOINERS = dict.fromkeys((0x200C, 0x200D))  # part of the spelling in Persian and Indic names
COLDEST_C, HOTTEST_C = -40.0, 125.0
TOLERANCE = Quantity("tolerance", ("%",), ("%",), ("0.01 %", "10 %"), dimension=0)
GAIN_ERROR = Quantity("gain error", ("%",), ("%",), ("0.001 %", "100 %"), dimension=0)
ENOB = Quantity("resolution", RESOLUTION.units, ("bits",), ("1 bit", "32 bits"), dimension=0)
LSB = Quantity("linearity", ("lsb", "lsbs"), ("LSB",), ("1e-9 LSB", "1000 LSB"), dimension=0)


def _bound(value: object) -> float:
    return LSB.parse(str(value).removeprefix("±").removeprefix("+/-"))


def _gain_error(value: object) -> float:
    return GAIN_ERROR.parse(str(value).removeprefix("±").removeprefix("+/-"))


def _process_corners(value: object) -> tuple[str, ...]:
    words = value if isinstance(value, list | tuple) and value else [value]
    chosen = set(map(PROCESS_CORNER.parse, words))
    return tuple(corner for corner in PROCESS_CORNER.available if corner in chosen)


def _tolerance(value: object) -> float:
    text = str(value).removeprefix("±").removeprefix("+/-")
    return 0.0 if re.fullmatch(r"0\.?0*\s*%?", text) else TOLERANCE.parse(text)


def parse_temperatures(value: object) -> tuple[float, float]:
    parts = value if isinstance(value, list | tuple) else re.split(r"\s+to\s+|\.\.", str(value))
    found = [re.fullmatch(r"([-+]?\d+\.?\d*)\s*°?C?", str(part).strip().replace("−", "-")) for part in parts]
    ends = sorted(float(each[1]) for each in found if each)
    if not 1 <= len(ends) == len(parts) <= 2:
        raise ValueError(f"'{value}' is not a range of temperatures; write it in °C, like [0, 85]")
    if ends[0] < COLDEST_C or ends[-1] > HOTTEST_C:
        raise ValueError(f"the models hold from {COLDEST_C:g} to {HOTTEST_C:g} °C; stay within that")
    return ends[0], ends[-1]


def _line(value: object) -> str:
    # JSON escapes a rare character as two halves.
    text = " ".join(str(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace").split())
    if not (0 < len(text) <= _LONGEST_LINE and text.translate(_JOINERS).isprintable()):
        raise ValueError(f"write one line of 1 to {_LONGEST_LINE} printable characters")
    return text


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, defer_build=True)
    # If set, one of these words may stand for the whole section.
    shorthand: ClassVar[Choice | None] = None

    @model_validator(mode="before")
    @classmethod
    def _null_means_default(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        return {key: value for key, value in given.items() if value is not None or key not in cls.spelt()}

    @classmethod
    def spelt(cls) -> list[str]:
        """The keys as a spec file spells them."""
        return [field.alias or name for name, field in cls.model_fields.items()]


class Targets(Section):
    """A converter's targets, in bits, LSB, shares of 1, V, m² and W. None where the spec sets none.

    `offset` limits one sigma of the input-referred offset.
    """

    enob: Annotated[float | None, BeforeValidator(ENOB.parse)] = None
    inl: Annotated[float | None, BeforeValidator(_bound)] = None
    dnl: Annotated[float | None, BeforeValidator(_bound)] = None
    yield_: Annotated[float | None, BeforeValidator(YIELD.parse), Field(alias="yield")] = None
    gain_error: Annotated[float | None, BeforeValidator(_gain_error)] = None
    offset: Annotated[float | None, BeforeValidator(SMALL_VOLTAGE.parse)] = None
    area: Annotated[float | None, BeforeValidator(AREA.parse)] = None
    power: Annotated[float | None, BeforeValidator(POWER.parse)] = None


class CostTargets(Section):
    """The targets of a kind that has no others, in W and m²."""

    power: Annotated[float | None, BeforeValidator(POWER.parse)] = None
    area: Annotated[float | None, BeforeValidator(AREA.parse)] = None


class Corners(Section):
    """The conditions to check: `supply` is a share either way, `temperature` in °C.

    If `required` is None, a design is sized for them as far as its rate and targets allow. If it is False,
    they are only reported.
    """

    process: Annotated[tuple[str, ...], BeforeValidator(_process_corners)] = PROCESS_CORNER.available
    supply: Annotated[float, BeforeValidator(_tolerance)] = 0.1
    temperature: Annotated[tuple[float, float], BeforeValidator(parse_temperatures)] = (COLDEST_C, HOTTEST_C)
    required: Annotated[bool | None, BeforeValidator(yes_or_no)] = None

    @property
    def span(self) -> Span:
        return Span(self.process, (1 - self.supply, 1 + self.supply), self.temperature)

    def extremes(self) -> list[Corner]:
        """Each process corner at both ends of the supply and of the temperature."""
        return self.span.extremes()

    @model_serializer(mode="wrap")
    def _always_with_required(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Programs read this key from a report's spec."""
        return {**dump(self), "required": self.required}


class Tapeout(Section):
    """The keys that only a shuttle's submission needs."""

    author: Annotated[str | None, BeforeValidator(_line)] = None
    title: Annotated[str | None, BeforeValidator(_line)] = None
    references: Annotated[str, BeforeValidator(REFERENCES.parse)] = "pins"
    tiles: Annotated[str, BeforeValidator(TILES.parse)] = "auto"


def section_in(field: FieldInfo) -> type[Section] | None:
    """The section that a key holds, if it holds one."""
    types = get_args(field.annotation) or (field.annotation,)
    return next((each for each in types if isinstance(each, type) and issubclass(each, Section)), None)
