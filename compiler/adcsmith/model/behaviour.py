"""The model that converts a recording. A build keeps it as `model.json`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from adcsmith.model.prediction import Floats
from adcsmith.model.search import Codes

FILE = "model.json"
FORMAT = 1


@dataclass(frozen=True, eq=False)
class Behaviour:
    """The nominal die. Inputs are `vinp - vinn`, or `vinp` against ground where not `differential`.

    `edges_v[k]` is the lowest input that gives code k + 1, and `noise_v` all noise as seen at the input.
    A conversion takes `energy_j[code]`, and `toggle_j` more for each bit in which its code differs from the
    last. A reduced one takes `saved_j` less; without the tracking logic, each would take `tracking_j` less.
    """

    resolution: int
    differential: bool
    tracked_bits: int
    sample_rate_hz: float
    input_range_v: tuple[float, float]
    noise_v: float
    edges_v: Floats
    energy_j: Floats
    toggle_j: float = 0.0
    saved_j: float = 0.0
    tracking_j: float = 0.0

    @property
    def lsb_v(self) -> float:
        return (self.input_range_v[1] - self.input_range_v[0]) / 2**self.resolution

    def codes(self, inputs: Floats, random: np.random.Generator | None = None) -> Codes:
        """The codes of full conversions, with noise if `random` is given."""
        noise = 0.0 if random is None else self.noise_v * random.standard_normal(len(inputs))
        return np.searchsorted(self.edges_v, inputs + noise, side="right")

    def volts(self, codes: Codes) -> Floats:
        """The input voltage at the middle of each code, on the end-point line."""
        return self.input_range_v[0] + (codes + 0.5) * self.lsb_v

    def energies(self, codes: Codes, before: int) -> Floats:
        """The energies of consecutive full conversions, after one that gave `before`."""
        return self.energy_j[codes] + self.toggle_j * np.bitwise_count(codes ^ np.append(before, codes[:-1]))

    def as_dict(self) -> dict[str, Any]:
        return {"format": FORMAT} | {key: np.asarray(value).tolist() for key, value in vars(self).items()}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Behaviour":
        if stored["format"] != FORMAT:
            raise ValueError(f"format {stored['format']} is from a later adcsmith")
        values = {key: stored[key] for key in cls.__dataclass_fields__}
        values |= {key: np.array(values[key], float) for key in ("edges_v", "energy_j")}
        values["input_range_v"] = tuple(values["input_range_v"])
        return cls(**values)
