"""The relaxation oscillator. Its timing capacitor sets the period, between two tabulated sizes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from adcsmith.blocks.oscillator.role import Oscillator
from adcsmith.sizing.tables import look_up
from adcsmith_cells.circuits.oscillator import OscillatorSize, oscillator
from adcsmith_cells.netlist import Circuit, FetSize, MimUnit
from adcsmith_cells.process import Process

_STEP_NM = 20


@dataclass(frozen=True)
class Relaxation(Oscillator):
    size: OscillatorSize

    @classmethod
    def candidates(cls, clock_hz: float, supply_v: float, process: Process) -> Iterator[Self]:
        areas = np.square(process.analog.timing_sides)
        for row in process.analog.oscillators:
            table = look_up(process, "oscillators", row, supply_v)
            shortest, longest = table["period_s"]
            stages = max(1, math.ceil(-math.log2(clock_hz * longest)))
            if (period_s := 1 / clock_hz / 2**stages) < shortest:
                continue
            area, cycle_j, slow_s, fast_s = (
                float(np.interp(period_s, table["period_s"], values))
                for values in (areas, table["energy_j"], table["slow_period_s"], table["fast_period_s"])
            )
            size = oscillator_size(process, row, _STEP_NM * round(area**0.5 / _STEP_NM))
            yield cls(
                process, supply_v, period_s, cycle_j, stages, (period_s / slow_s, period_s / fast_s), size
            )

    @classmethod
    def slowest(cls, supply_v: float, process: Process) -> Self:
        """The slowest tabulated oscillator, with no divider."""
        *_, row = process.analog.oscillators
        table = look_up(process, "oscillators", row, supply_v)
        period_s, cycle_j, slow_s, fast_s = (
            float(table[figure][-1]) for figure in ("period_s", "energy_j", "slow_period_s", "fast_period_s")
        )
        size = oscillator_size(process, row, process.analog.timing_sides[-1])
        return cls(process, supply_v, period_s, cycle_j, 0, (period_s / slow_s, period_s / fast_s), size)

    def schematic(self, name: str) -> Circuit:
        return oscillator(self.process, self.size, name)


def oscillator_size(process: Process, row: str, side: int) -> OscillatorSize:
    """A row of the process's table, with a square timing capacitor of that side."""
    fets = {part: FetSize(*size) for part, size in vars(process.analog.oscillators[row]).items()}
    return OscillatorSize(MimUnit(side, side), **fets)
