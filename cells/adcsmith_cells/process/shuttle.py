"""What a shuttle asks of a design: its tiles, their pins, and what lies between a pin and its pad."""

from collections.abc import Mapping
from dataclasses import dataclass

Corners = tuple[int, int, int, int]

_BUSES = ("ui_in", "uio_in", "uo_out", "uio_out", "uio_oe")
DIGITAL_PINS = ("ena", "clk", "rst_n", *(f"{bus}[{bit}]" for bus in _BUSES for bit in range(8)))


@dataclass(frozen=True)
class Template:
    """One size of tile. `pins` are left, bottom, right and top in nanometres.

    The digital pins, along the top, are on `metals[digital_level]`. The analog ones and the supplies'
    stripes, which we draw `stripe` wide, are on `metals[top_level]`; the metals above are the shuttle's own.
    `ballast` are standard cells with gates on both supplies, which share a stripe's antenna charge with any
    small gate of the design that is tied to it.
    """

    name: str
    width: int
    height: int
    pins: Mapping[str, Corners]
    power: str
    ground: str
    digital_level: int
    top_level: int
    stripe: int
    ballast: tuple[str, ...] = ()

    def level(self, pin: str) -> int:
        return self.digital_level if pin in DIGITAL_PINS else self.top_level


@dataclass(frozen=True)
class Shuttle:
    """`templates` go from the smallest up. `pad_ohm` and `pad_f` are upper limits on an analog pin's path.

    A supply stripe is at least `stripe_width` wide, and ends within `stripe_reach` of top and bottom.
    """

    templates: tuple[Template, ...]
    supply_v: float
    analog_pins: int
    pad_ohm: float
    pad_f: float
    pad_a: float
    stripe_width: int
    stripe_reach: int
    pad_source: str = "the shuttle's upper limits"
