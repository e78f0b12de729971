"""The base of every kind's spec."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from adcsmith.core.errors import InputError
from adcsmith.core.kinds import KINDS, Kind
from adcsmith.spec.document import Origin
from adcsmith.spec.keys import VOLTAGE, ProcessName, core_supply, parse_kind, parse_seed, yes_or_no
from adcsmith.spec.names import parse_name
from adcsmith.spec.sections import Corners, Section, Tapeout
from adcsmith_cells.process import load_process


class Document(Section):
    """A whole spec, checked, with every default filled in. All values are SI. `load_spec` makes one."""

    _origin: Origin = PrivateAttr(default_factory=Origin)

    if TYPE_CHECKING:  # each subclass declares these, in the order in which it stores them
        process: str
        kind: str
        name: str
        supply: float
        targets: Any
        corners: Corners
        fill: bool
        tapeout: Tapeout
        seed: int

    def as_dict(self) -> dict[str, Any]:
        """Plain data that `load_spec` turns back into an equal spec."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)

    @classmethod
    def required_keys(cls, kind: str) -> list[str]:
        return [name for name, field in cls.model_fields.items() if field.is_required()]

    @property
    def implementation(self) -> Kind:
        """The registry entry that builds it."""
        return KINDS.load(self.kind)

    @property
    def description(self) -> str:
        """One line that says what is built."""
        return f"{self.kind.capitalize()} on {self.process}, {self.supply:g} V"

    @property
    def wanted(self) -> dict[str, float]:
        """The value of each target that is set."""
        return dict(self.targets.model_dump(by_alias=True, exclude_none=True))

    @property
    def own_clock(self) -> bool:
        """Whether it is a converter that makes its clock on the chip."""
        return False

    @property
    def paced_by_timers(self) -> bool:
        """Whether it is a converter whose steps are timed by RC delays."""
        return False

    def open_keys(self) -> list[str]:
        """The dotted keys that are set to `auto`, and that the flow settles by trying each alternative."""
        return []

    def alternatives(self) -> Sequence["Alternative"]:
        """The specs that the `open_keys` may resolve to."""
        return []


@dataclass(frozen=True)
class Alternative:
    """A spec with no open key. `name` is a phrase for it, and `values` its entry in the report."""

    spec: Document
    name: str
    values: Mapping[str, str]


class CommonSpec(Document):
    """The keys that every kind has. A kind adds its own, `targets` among them."""

    process: ProcessName
    kind: Annotated[str, BeforeValidator(parse_kind)]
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
        require_supply(self.process, self.supply)
        return self


def require_supply(process: str, supply_v: float) -> None:
    """Refuse a supply outside the process's tables."""
    low, *_, high = load_process(process).analog.supplies_v
    if not low <= supply_v <= high:
        why = "is too little for the thresholds" if supply_v < low else "is too much for the devices"
        raise InputError(
            f"{supply_v:g} V {why}: {process} builds from {low:g} V to {high:g} V; "
            f"the nearest valid value is {min(max(supply_v, low), high):g} V",
            key="supply",
        )


def require_headroom(spec: Document, needy: str) -> None:
    """Refuse a supply too low for switches at mid-supply. `needy` names the parts."""
    if spec.supply < (least_v := load_process(spec.process).analog.mid_rail_v):
        raise InputError(f"{needy} need more; the nearest valid value is {least_v:g} V", key="supply")
