"""What the ESD protection adds to each analog pin."""

from dataclasses import dataclass, replace
from functools import cache

from adcsmith.core.corner import ROOM_C, Corner
from adcsmith.sizing.fets import fet_table, width_um
from adcsmith_cells.circuits.esd import CLAMPS, clamp_size
from adcsmith_cells.process import Process

_PARALLEL = (1, 2, 4)


@dataclass(frozen=True)
class Protection:
    """An input's series resistor, and the capacitance and leakage of any pin's clamps. None by default.

    The resistor is `spread` larger at its high corner, and grows by `per_kelvin`. It is `parallel` of the
    process's own.
    """

    ohms: float = 0.0
    spread: float = 0.0
    per_kelvin: float = 0.0
    clamps_f: float = 0.0
    leak_a: float = 0.0
    parallel: int = 1

    def __bool__(self) -> bool:
        return self.ohms > 0

    def at_most(self, ohms: float) -> "Protection":
        """The protection with as few resistors in parallel as stay within that, or else with the most."""
        count = next((each for each in _PARALLEL if self.ohms / each <= ohms), _PARALLEL[-1])
        return replace(self, ohms=self.ohms / count, parallel=count)

    def ohms_at(self, corner: Corner) -> float:
        warmth = 1 + self.per_kelvin * (corner.celsius - ROOM_C)
        return self.ohms * (1 + self.spread * corner.tolerances) * warmth


@cache
def protection_of(process: Process, supply_v: float) -> Protection:
    """The leakage is the mean over a pin's range: one clamp or the other has the supply across it."""
    clamps_f, leak_a = (
        sum(
            width_um(clamp_size(flavour, process)) * float(fet_table(flavour, supply_v, process)[figure])
            for flavour in CLAMPS
        )
        for figure in ("drain_f_per_um", "off_a_per_um")
    )
    resistor = process.series_resistor
    return Protection(resistor.ohms, resistor.spread, resistor.per_kelvin, clamps_f, leak_a / len(CLAMPS))
