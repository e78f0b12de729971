"""The conditions under which a circuit is evaluated."""

from dataclasses import dataclass

PROCESS_CORNERS = ("slow", "typical", "fast")
ROOM_C = 27.0
BOLTZMANN, ROOM_KELVIN = 1.380649e-23, 300.15


@dataclass(frozen=True)
class Corner:
    """A process corner, a supply as a share of the spec's, and a temperature."""

    process: str
    supply_share: float = 1.0
    celsius: float = ROOM_C

    def name(self, supply_v: float) -> str:
        return f"{self.process}, {supply_v * self.supply_share:.3g} V, {self.celsius:g} °C"


SLOW, TYPICAL = Corner("slow"), Corner("typical")
