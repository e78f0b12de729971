"""Every key of a spec, with its default and the values that build."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, model_validator

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.kinds.sar.auto import AUTO, candidates
from adcsmith.spec.choices import Choice
from adcsmith.spec.document import Origin
from adcsmith.spec.names import legal_name, parse_name
from adcsmith.spec.quantity import Quantity
from adcsmith_cells.process import PROCESS_NAMES, load_process

PROCESS = Choice(PROCESS_NAMES)
KIND = Choice(
    ("sar", "capacitor-array", "comparator", "ota", "dual-slope", "front-end", "apnea-monitor"),
    (),
    {"successive-approximation": "sar", "cdac": "capacitor-array", "apnoea-monitor": "apnea-monitor"},
)
SWITCHING = Choice(
    (*SCHEMES, "two-bit", AUTO),
    (),
    {"automatic": AUTO, "set-and-down": "monotonic", "split-capacitor": "split"}
    | dict.fromkeys(("vcm", "vcm-based", "tri-level", "mcs"), "merged"),
)
TOPOLOGY = Choice(
    ("binary", "bridge", "segmented", "r2r", AUTO),
    (),
    {"ladder": "r2r", "binary-weighted": "binary", "bridged": "bridge", "thermometer": "segmented"}
    | {"automatic": AUTO},
)
BRIDGE = Choice(("fractional", "unit"))
CAPACITOR = Choice(("mom", "mim"))
INPUT = Choice(("differential", "single-ended"), (), {"fully-differential": "differential"})
TIMING = Choice(("synchronous", "asynchronous"), (), {"sync": "synchronous", "async": "asynchronous"})
SAMPLING = Choice(("bootstrapped", "boosted"), (), {"bootstrap": "bootstrapped", "charge-pump": "boosted"})
OUTPUT = Choice(("parallel", "serial"))
CLOCK = Choice(("external", "internal"), (), {"oscillator": "internal"})
REFERENCES = Choice(("pins", "supply"))
TILES = Choice(("auto", "1x2", "2x2"))
PROCESS_CORNER = Choice(("slow", "typical", "fast"), (), {"ss": "slow", "tt": "typical", "ff": "fast"})
_LONGEST_LINE = 200
_JOINERS = dict.fromkeys((0x200C, 0x200D))  # part of the spelling in Persian and Indic names
COLDEST_C, HOTTEST_C = -40.0, 125.0

# Apart from the resolution's, these limits only catch a forgotten prefix: sizing knows what can be reached.
RESOLUTION = Quantity("resolution", ("b", "bit", "bits"), ("bits",), ("6 bits", "14 bits"), dimension=0)
RATE = Quantity(
    "sample rate", ("s/s", "s/sec", "sa/s", "sps", "hz", "samples/s"), ("MS/s", "kS/s"), ("1 S/s", "100 GS/s")
)
VOLTAGE = Quantity("voltage", ("v", "volt", "volts"), ("V", "mV"), ("0.1 V", "100 V"))
CAPACITANCE = Quantity("capacitance", ("f",), ("fF", "pF"), ("10 aF", "100 pF"))
AREA = Quantity("area", ("m2",), ("mm2", "um2"), ("1 um2", "100 mm2"), dimension=2)
POWER = Quantity("power", ("w",), ("uW", "mW"), ("1 fW", "1 W"))
ENOB = Quantity("resolution", RESOLUTION.units, ("bits",), ("1 bit", "32 bits"), dimension=0)
LSB = Quantity("linearity", ("lsb", "lsbs"), ("LSB",), ("1e-9 LSB", "1000 LSB"), dimension=0)
YIELD = Quantity("yield", ("%",), ("%",), ("1 %", "100 %"), dimension=0)
TOLERANCE = Quantity("tolerance", ("%",), ("%",), ("0.01 %", "10 %"), dimension=0)
MISMATCH = Quantity("relative mismatch", ("%",), ("%",), ("0.001 %", "20 %"), dimension=0)


def parse_resolution(value: object) -> int:
    bits = RESOLUTION.parse(value)
    if not bits.is_integer():
        raise ValueError(f"'{value}' is not a whole number of bits; did you mean {round(bits)}?")
    return int(bits)


def _unit(value: object) -> float | str:
    if str(value).lower() in ("auto", "automatic"):
        return "auto"
    if str(value)[:1].isalpha():
        raise ValueError(f"'{value}' is not a size; write 'auto', or a capacitance like '2 fF'")
    return CAPACITANCE.parse(value)


def parse_seed(value: object) -> int:
    if not (str(value).isdecimal() and len(str(value)) < 20):
        raise ValueError(f"'{value}' is not a seed; write a whole number from 0 up, like 1")
    return int(str(value))


def _count(low: int, high: int) -> Callable[[object], int]:
    def parse(value: object) -> int:
        if not re.fullmatch(r"-?\d{1,9}", str(value)):
            raise ValueError(f"'{value}' is not a whole number; write one from {low} to {high}")
        if not low <= (count := int(str(value))) <= high:
            raise ValueError(
                f"{count} is out of range; the nearest valid value is {min(max(count, low), high)}"
            )
        return count

    return parse


def _msb_bits(value: object) -> int | str:
    return "auto" if str(value).lower() in ("auto", "automatic") else _count(1, 14)(value)


def _bound(value: object) -> float:
    return LSB.parse(str(value).removeprefix("±").removeprefix("+/-"))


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


def yes_or_no(value: object) -> bool:
    if (word := str(value).lower()) not in ("true", "yes", "false", "no"):
        raise ValueError(f"'{value}' is neither true nor false; write one of those")
    return word in ("true", "yes")


def _line(value: object) -> str:
    # JSON escapes a rare character as two halves.
    text = " ".join(str(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace").split())
    if not (0 < len(text) <= _LONGEST_LINE and text.translate(_JOINERS).isprintable()):
        raise ValueError(f"write one line of 1 to {_LONGEST_LINE} printable characters")
    return text


def _default_capacitor(fields: dict[str, Any]) -> Literal["mom", "mim"]:
    return "mim" if fields.get("topology") == "r2r" else "mom"


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, defer_build=True)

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


class DacSpec(Section):
    """`unit` is in farads; `mismatch` is the relative sigma of a 1 fF unit, or None for the process's."""

    topology: Annotated[str, BeforeValidator(TOPOLOGY.parse)] = "binary"
    msb_bits: Annotated[int | Literal["auto"], BeforeValidator(_msb_bits)] = "auto"
    bridge: Annotated[str, BeforeValidator(BRIDGE.parse)] = "fractional"
    capacitor: Annotated[Literal["mom", "mim"], BeforeValidator(CAPACITOR.parse)] = Field(
        default_factory=_default_capacitor
    )
    unit: Annotated[float | Literal["auto"], BeforeValidator(_unit)] = "auto"
    mismatch: Annotated[float | None, BeforeValidator(MISMATCH.parse)] = None


class Targets(Section):
    """Bits, LSB, LSB, a share of 1, square metres and watts; None where the user sets no target."""

    enob: Annotated[float | None, BeforeValidator(ENOB.parse)] = None
    inl: Annotated[float | None, BeforeValidator(_bound)] = None
    dnl: Annotated[float | None, BeforeValidator(_bound)] = None
    yield_: Annotated[float | None, BeforeValidator(YIELD.parse), Field(alias="yield")] = None
    area: Annotated[float | None, BeforeValidator(AREA.parse)] = None
    power: Annotated[float | None, BeforeValidator(POWER.parse)] = None


class Corners(Section):
    """The conditions to check: `supply` is a share either way, `temperature` in °C."""

    process: Annotated[tuple[str, ...], BeforeValidator(_process_corners)] = PROCESS_CORNER.available
    supply: Annotated[float, BeforeValidator(_tolerance)] = 0.1
    temperature: Annotated[tuple[float, float], BeforeValidator(parse_temperatures)] = (COLDEST_C, HOTTEST_C)
    required: Annotated[bool, BeforeValidator(yes_or_no)] = False


class Tapeout(Section):
    """What only a shuttle's submission needs."""

    author: Annotated[str | None, BeforeValidator(_line)] = None
    title: Annotated[str | None, BeforeValidator(_line)] = None
    references: Annotated[str, BeforeValidator(REFERENCES.parse)] = "pins"
    tiles: Annotated[str, BeforeValidator(TILES.parse)] = "auto"


def _default_name(fields: dict[str, Any]) -> str:
    return legal_name(f"{fields.get('kind')}{fields.get('resolution')}")


def core_supply(fields: dict[str, Any]) -> float:
    # Without a process the spec is refused anyway.
    return load_process(fields["process"]).supply_v if "process" in fields else 0.0


def _default_tracked(fields: dict[str, Any]) -> int:
    return int(fields.get("resolution", 0)) // 2 if fields.get("switching") == "adaptive" else 0


def _default_dac(fields: dict[str, Any]) -> DacSpec:
    return DacSpec(topology="r2r" if fields.get("switching") == "two-bit" else "binary")


def _default_timing(fields: dict[str, Any]) -> str:
    return "asynchronous" if "dac" in fields and fields["dac"].topology == "r2r" else "synchronous"


def _dac(value: object) -> object:
    return {"topology": TOPOLOGY.parse(value)} if isinstance(value, str) else value


class Document(Section):
    """A whole spec, checked, with every default filled in. All values are SI. `load_spec` makes one."""

    _origin: Origin = PrivateAttr(default_factory=Origin)

    def as_dict(self) -> dict[str, Any]:
        """Plain data that `load_spec` turns back into an equal spec."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


class Spec(Document):
    """That of a SAR converter, or of one of its blocks."""

    process: Annotated[str, BeforeValidator(PROCESS.parse)]
    kind: Annotated[Literal["sar", "capacitor-array", "comparator"], BeforeValidator(KIND.parse)] = "sar"
    resolution: Annotated[int, BeforeValidator(parse_resolution)]
    name: Annotated[str, BeforeValidator(parse_name)] = Field(default_factory=_default_name)
    switching: Annotated[str, BeforeValidator(SWITCHING.parse)]
    dac: Annotated[DacSpec, BeforeValidator(_dac)] = Field(default_factory=_default_dac)
    input: Annotated[str, BeforeValidator(INPUT.parse)] = "differential"
    timing: Annotated[str, BeforeValidator(TIMING.parse)] = Field(default_factory=_default_timing)
    tracked_bits: Annotated[int, BeforeValidator(_count(0, 12))] = Field(default_factory=_default_tracked)
    redundancy: Annotated[int, BeforeValidator(_count(0, 3))] = 0
    sampling: Annotated[str, BeforeValidator(SAMPLING.parse)] = "bootstrapped"
    channels: Annotated[int, BeforeValidator(_count(1, 8))] = 1
    output: Annotated[str, BeforeValidator(OUTPUT.parse)] = "parallel"
    clock: Annotated[str, BeforeValidator(CLOCK.parse)] = "external"
    sample_rate: Annotated[float, BeforeValidator(RATE.parse)] = 100e3
    supply: Annotated[float, BeforeValidator(VOLTAGE.parse)] = Field(default_factory=core_supply)
    targets: Targets = Targets()
    corners: Corners = Corners()
    fill: Annotated[bool, BeforeValidator(yes_or_no)] = False
    tapeout: Tapeout = Tapeout()
    seed: Annotated[int, BeforeValidator(parse_seed)] = 1

    @property
    def differential(self) -> bool:
        return self.input == "differential"

    @model_validator(mode="before")
    @classmethod
    def _comparator_needs_no_converter(cls, given: Any) -> Any:
        if isinstance(given, Mapping) and str(given.get("kind")).lower() == "comparator":
            defaults = {"resolution": 10, "switching": "monotonic"}
            return {**given, **{key: value for key, value in defaults.items() if given.get(key) is None}}
        return given

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        candidates(self)
        return self
