"""All that it takes to convert a recording. A build keeps it as `model.json`."""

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
    The energies are per conversion, by its code; `reduced_energy_j` is empty without `tracked_bits`.
    """

    resolution: int
    differential: bool
    tracked_bits: int
    sample_rate_hz: float
    input_range_v: tuple[float, float]
    noise_v: float
    edges_v: Floats
    energy_j: Floats
    reduced_energy_j: Floats

    def codes(self, inputs: Floats, random: np.random.Generator | None = None) -> Codes:
        """What full conversions give; with noise if `random` is given."""
        noise = 0.0 if random is None else self.noise_v * random.standard_normal(len(inputs))
        return np.searchsorted(self.edges_v, inputs + noise, side="right")

    def as_dict(self) -> dict[str, Any]:
        return {"format": FORMAT} | {key: np.asarray(value).tolist() for key, value in vars(self).items()}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Behaviour":
        values = {key: stored[key] for key in cls.__dataclass_fields__}
        values |= {key: np.array(values[key], float) for key in ("edges_v", "energy_j", "reduced_energy_j")}
        return cls(**values | {"input_range_v": tuple(values["input_range_v"])})
