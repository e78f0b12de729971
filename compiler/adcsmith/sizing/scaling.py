"""The scaling of a circuit's tabulated figures to a corner."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from adcsmith.core.corner import ROOM_C, SLOW, ZERO_KELVIN, Corner
from adcsmith.sizing.tables import CELSIUS, look_up
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class Scaling:
    """The ratios of figures at `corner` to those in the sizing tables, for a nominal `supply_v`."""

    process: Process
    supply_v: float
    corner: Corner

    def of(self, circuit: str, figure: str, tabulated: Corner = SLOW) -> float:
        return self._figure(circuit, figure, self.corner) / self._figure(circuit, figure, tabulated)

    def at(self, circuit: str, figure: str) -> float:
        return self._figure(circuit, figure, self.corner)

    @property
    def gates(self) -> float:
        return self.of("logic", "gate_s")

    @property
    def delay_line(self) -> float:
        """The least that the delay cells take, which is what the PDK's usual models give."""
        return self.of("logic", "line_s")

    @property
    def long_delay_line(self) -> float:
        """The most that the delay cells take. The doubt about their models is one of the tolerances."""
        if not self.corner.tolerances:
            return self.delay_line
        return max(self.delay_line, self.at("logic", "long_line_s") / self._figure("logic", "line_s", SLOW))

    @property
    def capacitors(self) -> float:
        """The largest that a capacitor is."""
        return 1 + self.process.spice.capacitor_spread * self.corner.tolerances

    @property
    def wires(self) -> float:
        return float(1 + self.process.wiring.ohm_per_kelvin * (self.corner.celsius - ROOM_C))

    def _figure(self, circuit: str, figure: str, corner: Corner) -> float:
        """A figure at a corner.

        Its logarithm is interpolated in inverse temperature, as Arrhenius's law has it.
        """
        supply_v = self.supply_v * corner.supply_share
        return _interpolated(self.process, circuit, f"{corner.process}_{figure}", supply_v, corner.kelvin)


@lru_cache(maxsize=2**14)  # sizing asks for the same ones again and again
def _interpolated(process: Process, circuit: str, figure: str, supply_v: float, kelvin: float) -> float:
    values = look_up(process, "corners", circuit, supply_v)[figure]
    return float(np.exp(np.interp(-1 / kelvin, -1 / (np.array(CELSIUS) + ZERO_KELVIN), np.log(values))))
