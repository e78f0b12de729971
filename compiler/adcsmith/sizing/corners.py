"""Operating conditions, and how far each moves a circuit's figure from the tabulated one."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from adcsmith.sizing.tables import CELSIUS, comparator_sizes, look_up, read_table
from adcsmith.spec.model import Corners
from adcsmith_cells.circuits.comparator import ComparatorSize
from adcsmith_cells.process.model import Process

PROCESS_CORNERS = ("slow", "typical", "fast")
ROOM_C, _ZERO_K = 27.0, 273.15


@dataclass(frozen=True)
class Condition:
    """`supply_share` is of the spec's supply."""

    corner: str
    supply_share: float = 1.0
    celsius: float = ROOM_C

    def name(self, supply_v: float) -> str:
        return f"{self.corner}, {supply_v * self.supply_share:.3g} V, {self.celsius:g} °C"


SLOW, TYPICAL = Condition("slow"), Condition("typical")


def extremes(wanted: Corners) -> list[Condition]:
    """Each process corner at both ends of the supply and of the temperature."""
    ends = product(wanted.process, (1 - wanted.supply, 1 + wanted.supply), wanted.temperature)
    return [Condition(*each) for each in dict.fromkeys(ends)]


@dataclass(frozen=True)
class Scaling:
    """From the conditions of the sizing tables, at `supply_v`, to `condition`."""

    process: Process
    supply_v: float
    condition: Condition

    def of(self, circuit: str, figure: str, tabulated: Condition = SLOW) -> float:
        return self._figure(circuit, figure, self.condition) / self._figure(circuit, figure, tabulated)

    def at(self, circuit: str, figure: str) -> float:
        return self._figure(circuit, figure, self.condition)

    @property
    def gates(self) -> float:
        return self.of("logic", "gate_s")

    @property
    def delay_line(self) -> float:
        return self.of("logic", "line_s")

    @property
    def wires(self) -> float:
        return float(1 + self.process.wiring.ohm_per_kelvin * (self.condition.celsius - ROOM_C))

    def sampler(self, pump: bool, figure: str, tabulated: Condition = SLOW) -> float:
        name = next(
            n
            for n in read_table(self.process, "corners")
            if n.startswith("sampler:") and ("pump" in n) == pump
        )
        return self.of(name, figure, tabulated)

    def comparator(self, size: ComparatorSize) -> float:
        """For its delay."""
        sizes = comparator_sizes(self.process, self.supply_v)
        listed = {
            f"comparator:{name}": other
            for name, other in sizes.items()
            if f"comparator:{name}" in read_table(self.process, "corners")
        }
        kin = [
            n
            for n, other in listed.items()
            if (other.polarity, other.low_threshold) == (size.polarity, size.low_threshold)
        ]
        name = min(kin, key=lambda n: abs(listed[n].input.length - size.input.length))
        return self.of(name, "delay_s")

    def _figure(self, circuit: str, figure: str, condition: Condition) -> float:
        """Thermal processes are straight in the logarithm against inverse temperature."""
        values = look_up(self.process, "corners", circuit, self.supply_v * condition.supply_share)[
            f"{condition.corner}_{figure}"
        ]
        return float(
            np.exp(
                np.interp(
                    -1 / (condition.celsius + _ZERO_K), -1 / (np.array(CELSIUS) + _ZERO_K), np.log(values)
                )
            )
        )
