"""The conditions under which a circuit is evaluated."""

from dataclasses import dataclass
from itertools import product

# In the even corners, n and p transistors are off alike. The skew corners are the PDK's `sf` and `fs`.
EVEN_CORNERS = ("slow", "typical", "fast")
PROCESS_CORNERS = (*EVEN_CORNERS, "slow-fast", "fast-slow")
ROOM_C = 27.0
BOLTZMANN, ROOM_KELVIN, ZERO_KELVIN = 1.380649e-23, 300.15, 273.15
_ELEMENTARY_C = 1.602176634e-19


@dataclass(frozen=True)
class Corner:
    """A process corner, a supply as a share of the spec's, and a temperature.

    With `tolerances`, the capacitors and the surroundings are at their worst too, for each figure by itself.
    """

    process: str
    supply_share: float = 1.0
    celsius: float = ROOM_C
    tolerances: bool = False

    @property
    def kelvin(self) -> float:
        return self.celsius + ZERO_KELVIN

    @property
    def thermal_v(self) -> float:
        return BOLTZMANN * self.kelvin / _ELEMENTARY_C

    def name(self, supply_v: float) -> str:
        return f"{self.process}, {supply_v * self.supply_share:.3g} V, {self.celsius:g} °C"


@dataclass(frozen=True)
class Span:
    """A range of conditions: process corners, and the ends of the supply and of the temperature."""

    process: tuple[str, ...]
    supply_shares: tuple[float, float]
    celsius: tuple[float, float]

    @property
    def mildest_c(self) -> float:
        """Its temperature nearest to the room's."""
        return min(max(ROOM_C, self.celsius[0]), self.celsius[1])

    def extremes(self) -> list[Corner]:
        """Each process corner at both ends of the supply and of the temperature."""
        ends = dict.fromkeys(product(self.process, self.supply_shares, self.celsius))
        return [Corner(*each, tolerances=True) for each in ends]


SLOW, TYPICAL = Corner("slow"), Corner("typical")
