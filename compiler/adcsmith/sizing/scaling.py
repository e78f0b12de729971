"""The scaling of a circuit's tabulated figures to a corner."""

from dataclasses import dataclass

import numpy as np

from adcsmith.core.corner import ROOM_C, SLOW, Corner
from adcsmith.sizing.tables import CELSIUS, look_up
from adcsmith_cells.process.model import Process

_ZERO_K = 273.15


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
        return self.of("logic", "line_s")

    @property
    def wires(self) -> float:
        return float(1 + self.process.wiring.ohm_per_kelvin * (self.corner.celsius - ROOM_C))

    def _figure(self, circuit: str, figure: str, corner: Corner) -> float:
        """A figure at a corner.

        Its logarithm is interpolated in inverse temperature, as Arrhenius's law has it.
        """
        values = look_up(self.process, "corners", circuit, self.supply_v * corner.supply_share)[
            f"{corner.process}_{figure}"
        ]
        return float(
            np.exp(
                np.interp(-1 / (corner.celsius + _ZERO_K), -1 / (np.array(CELSIUS) + _ZERO_K), np.log(values))
            )
        )
