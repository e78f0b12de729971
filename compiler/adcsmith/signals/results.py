"""What a converter made of a recording: a table of codes, running totals, and curves to plot."""

from dataclasses import dataclass
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Floats
from adcsmith.model.search import Codes
from adcsmith.model.tracking import Tracker

PLOT_POINTS = 2000


@dataclass(frozen=True, eq=False)
class Block:
    """Conversions in a row. `full` is what each would have given had it not been `reduced`."""

    inputs_v: Floats
    codes: Codes
    full: Codes
    reduced: NDArray[np.bool_]
    energy_j: Floats


class ModelRun:
    """Converts blocks of inputs one after another, from reset."""

    def __init__(self, behaviour: Behaviour, random: np.random.Generator | None) -> None:
        self.behaviour, self.random = behaviour, random
        self.tracker, self.last = Tracker(behaviour.resolution, behaviour.tracked_bits), 0

    def convert(self, inputs_v: Floats) -> Block:
        codes = full = self.behaviour.codes(inputs_v, self.random)
        reduced = np.zeros(len(full), bool)
        if self.behaviour.tracked_bits:
            codes, reduced = map(np.array, self.tracker.convert(full.tolist()))
        energy_j = self.behaviour.energies(codes, self.last) - reduced * self.behaviour.saved_j
        self.last = int(codes[-1])
        return Block(inputs_v, codes, full, reduced, energy_j)


class Curve:
    """The least, greatest and mean value in each of a fixed number of stretches of time."""

    def __init__(self, points: int) -> None:
        self.low, self.high = np.full(points, np.inf), np.full(points, -np.inf)
        self._sum, self._count = np.zeros(points), np.zeros(points)

    def add(self, points: Codes, values: Floats) -> None:
        np.minimum.at(self.low, points, values)
        np.maximum.at(self.high, points, values)
        self._sum += np.bincount(points, values, len(self._sum))
        self._count += np.bincount(points, minlength=len(self._sum))

    @property
    def mean(self) -> Floats:
        return self._sum / self._count

    @property
    def total(self) -> float:
        return float(self._sum.sum())


class Results:
    """Writes each block to `table` as it comes, and keeps only totals."""

    def __init__(self, behaviour: Behaviour, expected: int, table: TextIO) -> None:
        self.behaviour, self.expected, self.table = behaviour, expected, table
        self.samples = self.wrong = self.reduced = self.clipped = 0
        self._squared_error = 0.0
        self.input_v, self.error_lsb, self.energy_j = (Curve(min(expected, PLOT_POINTS)) for _ in range(3))
        table.write("time_s,input_v,code,energy_j" + ",reduced" * bool(behaviour.tracked_bits) + "\n")

    def add(self, block: Block) -> None:
        behaviour, count = self.behaviour, len(block.codes)
        numbers = self.samples + np.arange(count)
        columns = [numbers / behaviour.sample_rate_hz, block.inputs_v, block.codes, block.energy_j]
        row = "%.10g,%.7g,%d,%.4g" + ",%d" * bool(behaviour.tracked_bits) + "\n"
        values = np.column_stack([*columns, block.reduced] if behaviour.tracked_bits else columns)
        self.table.write(row * count % tuple(values.ravel().tolist()))

        errors = (behaviour.volts(block.codes) - block.inputs_v) / behaviour.lsb_v
        points = numbers * len(self.input_v.low) // self.expected
        self.input_v.add(points, block.inputs_v)
        self.error_lsb.add(points, errors)
        self.energy_j.add(points, block.energy_j)
        low, high = behaviour.input_range_v
        self.clipped += int(np.sum((block.inputs_v < low) | (block.inputs_v > high)))
        self.wrong += int(np.sum(block.codes != block.full))
        self.reduced += int(block.reduced.sum())
        self._squared_error += float(errors @ errors)
        self.samples += count

    def section(self) -> dict[str, Any]:
        behaviour, samples, energy_j = self.behaviour, self.samples, self.energy_j.total
        peak_lsb = max(-self.error_lsb.low.min(), self.error_lsb.high.max())
        section = {
            "samples": samples,
            "duration_s": samples / behaviour.sample_rate_hz,
            "energy_j": energy_j,
            "energy_per_conversion_j": energy_j / samples,
            "power_w": energy_j / samples * behaviour.sample_rate_hz,
            "peak_error_percent": float(100 * peak_lsb / 2**behaviour.resolution),
            "rms_error_lsb": (self._squared_error / samples) ** 0.5,
            "error_percent": 100 * self.wrong / samples,
            "clipped_percent": 100 * self.clipped / samples,
        }
        if behaviour.tracked_bits:
            plain_j = energy_j + self.reduced * behaviour.saved_j - samples * behaviour.tracking_j
            section |= {
                "reduced_percent": 100 * self.reduced / samples,
                "saving_percent": 100 * (1 - energy_j / plain_j),
            }
        return section
