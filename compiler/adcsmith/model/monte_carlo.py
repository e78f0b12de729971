"""The spread of any converter's linearity and ENOB over many dies."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from adcsmith.model import linearity, spectrum
from adcsmith.model.prediction import Dynamic, Floats, MonteCarlo
from adcsmith.model.search import Codes

RUNS = 1000
_BAND_DIES = 200
_FEWEST_DIES, _MOST_DIES = 32, 250  # in a batch
_BATCH = 2**18  # thresholds at a time: few enough to stay in the processor's cache


@dataclass(frozen=True)
class Limits:
    """The limits that a good die meets. With none set, a die is good if no code is missing."""

    enob: float | None = None
    inl: float | None = None
    dnl: float | None = None

    def judge(self, enob: Floats, inl: Floats, dnl: Floats, missing: Floats) -> tuple[float, str]:
        """The share of good dies, and the criterion in words."""
        tests = {}
        if self.enob is not None:
            tests[f"ENOB at least {self.enob:g}"] = enob >= self.enob
        if self.inl is not None:
            tests[f"INL within ±{self.inl:g} LSB"] = inl <= self.inl
        if self.dnl is not None:
            tests[f"DNL within ±{self.dnl:g} LSB"] = dnl <= self.dnl
        tests = tests or {"no missing code": missing == 0}
        return float(np.mean(np.all(list(tests.values()), axis=0))), ", ".join(tests)


class Batch(Protocol):
    """Dies of any converter. A die's `thresholds` are whatever gives its transitions and its codes."""

    resolution: int
    runs: int

    def thresholds(self, dies: slice) -> Floats: ...
    def transitions(self, thresholds: Floats) -> Floats: ...
    def sine_codes(self, thresholds: Floats) -> Codes: ...
    def sine_sndr_db(self, thresholds: Floats) -> Floats: ...


def monte_carlo(dies: Batch, limits: Limits, sample_rate_hz: float) -> tuple[MonteCarlo, Dynamic]:
    """The spread over all dies, and the sine test of the die with the median ENOB."""
    resolution = dies.resolution
    inl, dnl, enob, missing = np.empty((4, dies.runs))
    curves, count = [], _batch_size(resolution)
    for start in range(0, dies.runs, count):
        batch = slice(start, start + count)
        thresholds = dies.thresholds(batch)
        errors = linearity.inl(dies.transitions(thresholds))
        widths = np.diff(errors)
        curves += [errors[: _BAND_DIES - start]] * (start < _BAND_DIES)
        inl[batch], dnl[batch] = np.abs(errors).max(axis=1), np.abs(widths).max(axis=1)
        missing[batch] = linearity.missing(widths)
        enob[batch] = spectrum.enob(dies.sine_sndr_db(thresholds))

    median = int(np.argsort(enob, kind="stable")[dies.runs // 2])
    enob = np.minimum(enob, resolution)
    good, criterion = limits.judge(enob, inl, dnl, missing)
    codes = dies.sine_codes(dies.thresholds(slice(median, median + 1)))[0]
    spread = MonteCarlo(
        inl, dnl, enob, good, criterion, np.concatenate(curves), float(np.mean(missing == 0)), median
    )
    return spread, spectrum.dynamic(codes, resolution, sample_rate_hz)


def static_spread(dies: Batch, runs: int) -> Floats:
    """The peak INL, the peak DNL and the number of missing codes of the first dies: [3, die]."""
    found, count = [], _batch_size(dies.resolution)
    for start in range(0, runs, count):
        errors = linearity.inl(dies.transitions(dies.thresholds(slice(start, min(start + count, runs)))))
        widths = np.diff(errors)
        found.append([np.abs(errors).max(axis=1), np.abs(widths).max(axis=1), linearity.missing(widths)])
    return np.concatenate(found, axis=1)


def _batch_size(resolution: int) -> int:
    return min(max(_BATCH >> resolution, _FEWEST_DIES), _MOST_DIES)
