"""What a shuttle asks of a design: its tiles, their pins, and what lies between a pin and its pad."""

from collections.abc import Mapping
from dataclasses import dataclass

Corners = tuple[int, int, int, int]


@dataclass(frozen=True)
class Template:
    """One size of tile. `pins` are left, bottom, right and top in nanometres, on the top wiring metal."""

    name: str
    width: int
    height: int
    pins: Mapping[str, Corners]
    power: str
    ground: str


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
