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
    curves, count = [], min(max(_BATCH >> resolution, _FEWEST_DIES), _MOST_DIES)
    for start in range(0, dies.runs, count):
        batch = slice(start, start + count)
        thresholds = dies.thresholds(batch)
        errors = linearity.inl(dies.transitions(thresholds))
        widths = np.diff(errors)
        curves += [errors[: _BAND_DIES - start]] * (start < _BAND_DIES)
        inl[batch], dnl[batch] = np.abs(errors).max(axis=1), np.abs(widths).max(axis=1)
        missing[batch] = linearity.missing(widths)
        enob[batch] = spectrum.enob(dies.sine_sndr_db(thresholds))

    tests = {}
    if limits.enob is not None:
        tests[f"ENOB at least {limits.enob:g}"] = enob >= limits.enob
    if limits.inl is not None:
        tests[f"INL within ±{limits.inl:g} LSB"] = inl <= limits.inl
    if limits.dnl is not None:
        tests[f"DNL within ±{limits.dnl:g} LSB"] = dnl <= limits.dnl
    tests = tests or {"no missing code": missing == 0}
    good = float(np.mean(np.all(list(tests.values()), axis=0)))

    median = int(np.argsort(enob, kind="stable")[dies.runs // 2])
    codes = dies.sine_codes(dies.thresholds(slice(median, median + 1)))[0]
    spread = MonteCarlo(inl, dnl, enob, good, ", ".join(tests), np.concatenate(curves))
    return spread, spectrum.dynamic(codes, resolution, sample_rate_hz)
