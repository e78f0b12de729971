"""The keys of a SAR converter."""

import re
from collections.abc import Callable, Mapping
from itertools import product
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.core.errors import InputError, commonest
from adcsmith.core.kinds import KINDS, Kind
from adcsmith.core.wording import with_prefix
from adcsmith.kinds.sar.combinations import refuse_senseless
from adcsmith.spec import Document
from adcsmith.spec.choices import Choice, either
from adcsmith.spec.environment import Environment
from adcsmith.spec.keys import (
    CAPACITANCE,
    RATE,
    VOLTAGE,
    ProcessName,
    Resolution,
    core_supply,
    parse_kind,
    parse_seed,
    yes_or_no,
)
from adcsmith.spec.model import Alternative
from adcsmith.spec.names import legal_name, parse_name
from adcsmith.spec.quantity import Quantity
from adcsmith.spec.sections import Corners, Section, Tapeout, Targets

AUTO = "auto"
# `auto` tries no ladder: it takes twenty times the energy, and other values of other keys.
_ARRAYS = ("binary", "bridge", "segmented")
_USUAL = ("differential", "synchronous", "binary")  # the defaults that a description leaves out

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
MISMATCH = Quantity("relative mismatch", ("%",), ("%",), ("0.001 %", "20 %"), dimension=0)


def _unit(value: object) -> float | str:
    if str(value).lower() in ("auto", "automatic"):
        return "auto"
    if str(value)[:1].isalpha():
        raise ValueError(f"'{value}' is not a size; write 'auto', or a capacitance like '2 fF'")
    return CAPACITANCE.parse(value)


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


def _default_capacitor(fields: dict[str, Any]) -> Literal["mom", "mim"]:
    return "mim" if fields.get("topology") == "r2r" else "mom"


class DacSpec(Section):
    """The `dac` section.

    `unit` is in farads. `mismatch` is the relative sigma of a 1 fF unit, or None for the process's.
    """

    shorthand: ClassVar[Choice | None] = TOPOLOGY

    topology: Annotated[str, BeforeValidator(TOPOLOGY.parse)] = "binary"
    msb_bits: Annotated[int | Literal["auto"], BeforeValidator(_msb_bits)] = "auto"
    bridge: Annotated[str, BeforeValidator(BRIDGE.parse)] = "fractional"
    capacitor: Annotated[Literal["mom", "mim"], BeforeValidator(CAPACITOR.parse)] = Field(
        default_factory=_default_capacitor
    )
    unit: Annotated[float | Literal["auto"], BeforeValidator(_unit)] = "auto"
    mismatch: Annotated[float | None, BeforeValidator(MISMATCH.parse)] = None


def _default_name(fields: dict[str, Any]) -> str:
    return legal_name(f"{fields.get('kind')}{fields.get('resolution')}")


def _default_tracked(fields: dict[str, Any]) -> int:
    return int(fields.get("resolution", 0)) // 2 if fields.get("switching") == "adaptive" else 0


def _default_dac(fields: dict[str, Any]) -> DacSpec:
    return DacSpec(topology="r2r" if fields.get("switching") == "two-bit" else "binary")


def _default_timing(fields: dict[str, Any]) -> str:
    return "asynchronous" if "dac" in fields and fields["dac"].topology == "r2r" else "synchronous"


def _dac(value: object) -> object:
    return {"topology": TOPOLOGY.parse(value)} if isinstance(value, str) else value


class Spec(Document):
    """The spec of a SAR converter, or of one of its blocks built alone."""

    process: ProcessName
    kind: Annotated[Literal["sar", "capacitor-array", "comparator"], BeforeValidator(parse_kind)] = "sar"
    resolution: Resolution
    name: Annotated[str, BeforeValidator(parse_name)] = Field(default_factory=_default_name)
    switching: Annotated[
        str, BeforeValidator(SWITCHING.parse), Field(description=either(SWITCHING.available))
    ]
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
    environment: Environment = Environment()
    fill: Annotated[bool, BeforeValidator(yes_or_no)] = False
    tapeout: Tapeout = Tapeout()
    seed: Annotated[int, BeforeValidator(parse_seed)] = 1

    @property
    def differential(self) -> bool:
        return self.input == "differential"

    @property
    def implementation(self) -> Kind:
        return KINDS.load("r2r" if self.dac.topology == "r2r" else self.kind)

    @property
    def description(self) -> str:
        traits = [word for word in (self.input, self.timing, self.dac.topology) if word not in _USUAL]
        what = " ".join((f"{self.resolution}-bit", *traits, self.switching, "SAR ADC"))
        if self.kind != "sar":
            what = f"{self.kind.replace('-', ' ').capitalize()} for a {what}"
        return f"{what} on {self.process}, {with_prefix(self.sample_rate, 'S/s', 4)}, {self.supply:g} V"

    @property
    def own_clock(self) -> bool:
        return self.clock == "internal"

    @property
    def paced_by_timers(self) -> bool:
        return self.dac.topology == "r2r"

    def open_keys(self) -> list[str]:
        chosen = {"switching": self.switching, "dac.topology": self.dac.topology}
        return [key for key, value in chosen.items() if value == AUTO]

    def alternatives(self) -> list[Alternative]:
        return [
            Alternative(
                each,
                f"{each.switching} switching on a {each.dac.topology} DAC",
                {"switching": each.switching, "topology": each.dac.topology},
            )
            for each in candidates(self)
        ]

    @classmethod
    def required_keys(cls, kind: str) -> list[str]:
        return ["process"] if kind == "comparator" else super().required_keys(kind)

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


def candidates(spec: Spec) -> list[Spec]:
    """The specs that `auto` may stand for, given the other keys. Raises `InputError` if there is none."""
    if (keys := spec.open_keys()) and spec.kind != "sar":
        raise InputError(f"'auto' goes by a whole converter's energy; name one for a {spec.kind}", keys[0])
    if spec.switching == "two-bit" and spec.dac.topology == AUTO:
        raise InputError("two bits a step leave no choice; write 'dac: r2r'", "dac.topology")
    schemes = (*SCHEMES, "two-bit") if spec.switching == AUTO else (spec.switching,)
    topologies = _ARRAYS if spec.dac.topology == AUTO else (spec.dac.topology,)
    found, refusals = [], []
    for switching, topology in product(schemes, topologies):
        chosen: dict[str, Any] = {"switching": switching}
        chosen["dac"] = spec.dac.model_copy(update={"topology": topology})
        try:
            refuse_senseless(candidate := spec.model_copy(update=chosen))
            found.append(candidate)
        except InputError as refusal:
            refusals.append(refusal)
    if not found:
        raise commonest(refusals, but=keys)
    return found
