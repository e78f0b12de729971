"""The typed pins of a design."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

Direction = Literal["input", "output", "inout", "power", "ground"]


class Signal(Enum):
    """The kind of signal on a pin."""

    SUPPLY = auto()
    DIGITAL_SUPPLY = auto()
    GROUND = auto()
    REFERENCE = auto()
    ANALOG = auto()
    BIAS = auto()
    DIGITAL = auto()
    # The pins of a converter's block that is built alone.
    TOP_PLATE = auto()
    BOTTOM_PLATE = auto()


@dataclass(frozen=True)
class Port:
    """The type of a pin, or of all pins of a bus. `purpose` is a phrase for the datasheet.

    `channel` orders the inputs of a multiplexer. A reference may be tied to the rail in `ties_to`.
    """

    signal: Signal
    direction: Direction
    purpose: str = ""
    channel: int = 0
    ties_to: Signal | None = None

    @property
    def is_rail(self) -> bool:
        return self.direction in ("power", "ground")

    @property
    def is_fed(self) -> bool:
        """Whether the pin carries analog current, so that its wire's resistance is extracted."""
        return self.signal in (Signal.SUPPLY, Signal.GROUND, Signal.REFERENCE, Signal.ANALOG)


def digital_input(purpose: str = "") -> Port:
    return Port(Signal.DIGITAL, "input", purpose)


def digital_output(purpose: str = "") -> Port:
    return Port(Signal.DIGITAL, "output", purpose)


def bus_of(pin: str) -> str:
    """The name of a pin's bus: `dout` for `dout[3]`, and a single pin's own name."""
    return pin.partition("[")[0]


def buses(pins: Iterable[str]) -> dict[str, str]:
    """Each port with its range, in order: `{"clk": "", "dout": "[9:0]"}`."""
    bits: dict[str, list[str]] = {}
    for pin in pins:
        name, _, index = pin.removesuffix("]").partition("[")
        bits.setdefault(name, []).append(index)
    return {name: f"[{found[0]}:{found[-1]}]" if found[0] else "" for name, found in bits.items()}


# The pins that mean the same in every kind, by bus.
USUAL_PORTS: Mapping[str, Port] = {
    "vdd": Port(Signal.SUPPLY, "power", "Analog supply"),
    "dvdd": Port(Signal.DIGITAL_SUPPLY, "power", "Digital supply"),
    "vss": Port(Signal.GROUND, "ground", "Ground and substrate"),
    "vrefp": Port(Signal.REFERENCE, "input", "High reference", ties_to=Signal.SUPPLY),
    "vrefn": Port(Signal.REFERENCE, "input", "Low reference", ties_to=Signal.GROUND),
    "vcm": Port(Signal.REFERENCE, "input", "Common-mode reference"),
    "vinp": Port(Signal.ANALOG, "input", "Positive analog input"),
    "vinn": Port(Signal.ANALOG, "input", "Negative analog input"),
    "vout": Port(Signal.ANALOG, "output", "Analog output"),
    "ibias": Port(Signal.BIAS, "input", "Bias current, into the pin"),
    "clk": digital_input("Clock"),
    "rst_n": digital_input("Reset, active low"),
}
