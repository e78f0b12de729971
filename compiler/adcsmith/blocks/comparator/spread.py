"""How a latched comparator's delay, noise, offsets and energy change from the typical corner to another.

Noise and offset drift are worst when hot, so each process corner is simulated there, and only the typical one
at other temperatures. The two effects are taken to multiply.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from adcsmith.blocks.comparator.figures import COMMON_MODES
from adcsmith.core.corner import PROCESS_CORNERS, Corner
from adcsmith.model.prediction import Floats
from adcsmith.sizing.scaling import Scaling
from adcsmith.sizing.tables import CELSIUS, read_table, serves
from adcsmith_cells.process import Process

_COLD_C, _ROOM_C, _HOT_C = CELSIUS
# The process corner and the temperature of each part of a row.
SPREAD_CONDITIONS: dict[str, tuple[Any, float]] = {
    "cold": ("typical", _COLD_C),
    "room": ("typical", _ROOM_C),
    **{corner: (corner, _HOT_C) for corner in PROCESS_CORNERS},
}

# Below its table, an input pair is taken to be in weak inversion after this much more fall of the supply.
_MODERATE_V, _SLOPE_FACTOR = 0.1, 1.5

Shifts = tuple[float, float]  # the least and the most by which a common mode is above its planned value
NO_SHIFT = (0.0, 0.0)


def most_alike(process: Process, name: str, supply_v: float, names: Iterable[str]) -> str:
    """The most similar comparator among the few that are simulated over the corners."""
    rows = process.analog.comparators
    own = rows[name]
    alike = [
        each
        for each in names
        if serves(rows[each].supplies_v, supply_v)
        and (rows[each].polarity, rows[each].low_threshold) == (own.polarity, own.low_threshold)
    ]
    return min(
        alike, key=lambda each: (rows[each].topology != own.topology, abs(rows[each].input[1] - own.input[1]))
    )


@lru_cache(maxsize=2**14)  # sizing asks for the same ones again and again
def delay_ratio(
    process: Process, name: str, supply_v: float, corner: Corner, shifts_v: Shifts, against: Corner
) -> float:
    """A comparator's delay at mid-supply, over that at another corner and without a shift.

    A common mode that turns the input pair off by some volts acts as a supply that is lower by twice that.
    """
    circuits = process.analog.corner_circuits
    simulated = (each.removeprefix("comparator:") for each in circuits if each.startswith("comparator:"))
    row = f"comparator:{most_alike(process, name, supply_v, simulated)}"
    off_v = max(shifts_v) if process.analog.comparators[name].polarity == "p" else -min(shifts_v)
    acting_v = supply_v * corner.supply_share - 2 * max(off_v, 0.0)

    def delay_s(volts: float) -> float:
        return Scaling(process, volts, replace(corner, supply_share=1.0)).at(row, "delay_s")

    lowest_v, next_v = circuits[row][:2]
    beyond_v = max(lowest_v - acting_v, 0.0)
    as_tabulated = beyond_v * math.log(delay_s(lowest_v) / delay_s(next_v)) / (next_v - lowest_v)
    weakly_inverted = (beyond_v - _MODERATE_V) / (2 * _SLOPE_FACTOR * corner.thermal_v)
    reference_s = Scaling(process, supply_v, against).at(row, "delay_s")
    return delay_s(acting_v) * math.exp(max(as_tabulated, weakly_inverted)) / reference_s


@dataclass(frozen=True)
class Spread:
    """The `row` of the table of spreads, at a corner, for decisions at common modes that are `shares`."""

    process: Process
    row: str
    shares: Sequence[float]
    corner: Corner

    def ratios(self, figure: str) -> Floats:
        """The figure at each decision, over its typical value."""
        return self.values(figure) / self._simulated("room", figure)

    def values(self, figure: str) -> Floats:
        by_temperature = np.log([self._simulated(each, figure) for each in ("cold", "room", "typical")])
        typical = np.exp([np.interp(self.corner.celsius, CELSIUS, each) for each in by_temperature.T])
        by_process = self._simulated(self.corner.process, figure) / self._simulated("typical", figure)
        return np.asarray(typical * by_process)

    def _simulated(self, condition: str, figure: str) -> Floats:
        (ends,) = read_table(self.process, "comparator_spreads")[self.row][f"{condition}_{figure}"]
        modes = COMMON_MODES[self.process.analog.comparators[self.row].polarity]
        towards_middle = np.clip((np.array(self.shares) - modes[0]) / (modes[-1] - modes[0]), 0, 1)
        return np.asarray(abs(ends[0]) + towards_middle * (abs(ends[1]) - abs(ends[0])))
