"""The conditions that a design's user must supply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Bias:
    """A current into a pin, or a voltage on it."""

    value: float
    unit: Literal["A", "V"]

    def section(self) -> dict[str, Any]:
        if self.unit == "V":
            return {"voltage_v": self.value}
        return {"current_a": self.value, "direction": "into the pin"}


def code_levels(bus: Sequence[str], code: int, supply_v: float) -> dict[str, Bias]:
    """The voltages that put `code` on a bus, whose pins are given MSB first."""
    return {pin: Bias((code >> len(bus) - 1 - place & 1) * supply_v, "V") for place, pin in enumerate(bus)}


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The report's `interface`, except the cell's name and pins. A field is None where it does not apply."""

    supply_v: float
    vrefp_v: float | None = None
    vrefn_v: float | None = None
    common_mode_v: float | None = None
    clock_hz: float | None = None
    clocks_per_conversion: int | None = None
    load_f: float | None = None
    bias: Mapping[str, Bias] = field(default_factory=dict)
    start_up_s: float | None = None
    input_range_v: tuple[float, float] | None = None

    def section(self) -> dict[str, Any]:
        values = vars(self) | {
            "bias": {pin: bias.section() for pin, bias in self.bias.items()} or None,
            "input_range_v": self.input_range_v and list(self.input_range_v),
        }
        return {key: value for key, value in values.items() if value is not None}
