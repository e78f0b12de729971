"""A converter's prediction: figures for the report, curves for the datasheet."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import NDArray

from adcsmith.core.results import Metric, Source, metrics_of

Floats = NDArray[np.float64]
PERCENTILES = (1, 5, 50, 95, 99)
BAND = (5, 95)
# The keys of `sources` that any converter has.
FIGURE_KEYS = (
    "linearity",
    "input_range_v",
    "dynamic",
    "monte_carlo",
    "energy_j",
    "power_w",
    "power_down_w",
    "walden_j",
)


@dataclass(frozen=True)
class DacCapacitor:
    top: str
    bottom: str
    units: int
    capacitance_f: float


@dataclass(frozen=True, eq=False)
class Linearity:
    """End-point fit. Entry i of both curves belongs to code i + 1: its lower edge (INL) and its width (DNL).

    `gain_error` is codes per volt relative to the ideal, less one. `offset_lsb` is how far above the ideal
    mid-scale the fitted line crosses it.
    """

    inl_lsb: Floats
    dnl_lsb: Floats
    missing_codes: int
    gain_error: float
    offset_lsb: float

    @property
    def peak_inl_lsb(self) -> float:
        return _tidy(np.abs(self.inl_lsb).max())

    @property
    def peak_dnl_lsb(self) -> float:
        return _tidy(np.abs(self.dnl_lsb).max())

    def metrics(self, source: Source) -> dict[str, Metric]:
        return metrics_of(
            source, missing_codes=self.missing_codes, inl_lsb=self.peak_inl_lsb, dnl_lsb=self.peak_dnl_lsb
        )

    def section(self) -> dict[str, Any]:
        return {
            "inl_lsb": [_tidy(self.inl_lsb.min()), _tidy(self.inl_lsb.max())],
            "dnl_lsb": [_tidy(self.dnl_lsb.min()), _tidy(self.dnl_lsb.max())],
            "missing_codes": self.missing_codes,
            "gain_error": _tidy(self.gain_error),
            "offset_lsb": _tidy(self.offset_lsb),
        }


@dataclass(frozen=True, eq=False)
class Dynamic:
    """One die's response to a sine. `spectrum_dbfs[i]` is at `frequencies_hz[i]`; DC is left out."""

    sndr_db: float
    sfdr_db: float
    enob: float
    input_hz: float
    frequencies_hz: Floats
    spectrum_dbfs: Floats

    def section(self) -> dict[str, Any]:
        return {"sndr_db": self.sndr_db, "sfdr_db": self.sfdr_db, "enob": self.enob}


@dataclass(frozen=True, eq=False)
class MonteCarlo:
    """Each die's peak INL, peak DNL and ENOB. `criterion` says which dies count as good.

    `curves` has the INL of the first dies: [die, code - 1]. `median_die` has the median ENOB.
    """

    inl_lsb: Floats
    dnl_lsb: Floats
    enob: Floats
    yield_: float
    criterion: str
    curves: Floats
    all_codes_yield: float
    median_die: int

    @property
    def bands(self) -> dict[str, Floats]:
        """The `BAND` percentiles of the INL and DNL curves: [2, code - 1]."""
        curves = {"INL": self.curves, "DNL": np.diff(self.curves)}
        return {name: np.percentile(each, BAND, axis=0) for name, each in curves.items()}

    @property
    def runs(self) -> int:
        return len(self.enob)

    def section(self) -> dict[str, Any]:
        def percentiles(values: Floats) -> dict[str, float]:
            return {f"p{rank}": _tidy(np.percentile(values, rank)) for rank in PERCENTILES}

        return {
            "runs": self.runs,
            "yield": self.yield_,
            "criterion": self.criterion,
            "all_codes_yield": self.all_codes_yield,
            "inl_lsb": percentiles(self.inl_lsb),
            "dnl_lsb": percentiles(self.dnl_lsb),
            "enob": percentiles(self.enob),
        }


@dataclass(frozen=True)
class Energy:
    """Joules per conversion. An on-chip oscillator counts as logic."""

    dac: float
    comparator: float
    switches: float
    logic: float
    static: float

    @property
    def total(self) -> float:
        return self.dac + self.comparator + self.switches + self.logic + self.static


@dataclass(frozen=True, eq=False)
class Prediction:
    """A converter's figures. `linearity` is the nominal die's, and `dynamic` the median die's.

    `sources` is keyed like the report. Where the PDK has two mismatch figures for the capacitor,
    `older_monte_carlo` is run with the worse. `error_lsb` is the root mean square of each kind of error.
    `offset_sigma_v` is referred to the input, where the kind's model has it.
    """

    resolution: int
    sample_rate_hz: float
    capacitors: tuple[DacCapacitor, ...]
    linearity: Linearity
    dynamic: Dynamic
    monte_carlo: MonteCarlo
    dac_energy_cv2: float
    energy: Energy
    input_range_v: tuple[float, float]
    sources: Mapping[str, Source]
    error_lsb: Mapping[str, float]
    older_monte_carlo: MonteCarlo | None = None
    offset_sigma_v: float | None = None

    @property
    def power_w(self) -> float:
        return self.energy.total * self.sample_rate_hz

    @property
    def walden_j(self) -> float:
        return self.energy.total / 2**self.dynamic.enob

    def metrics(self) -> dict[str, Metric]:
        """The metrics for the targets. INL and DNL are the worse of the nominal die and the median one."""
        static, dies = self.linearity, self.monte_carlo
        values = {
            "enob": self.dynamic.enob,
            "energy_j": self.energy.total,
            "power_w": self.power_w,
            "walden_j": self.walden_j,
            "sndr_db": self.dynamic.sndr_db,
            "missing_codes": static.missing_codes,
            "yield": dies.yield_,
            "gain_error": abs(_tidy(static.gain_error)),
            "inl_lsb": max(static.peak_inl_lsb, _tidy(np.percentile(dies.inl_lsb, 50))),
            "dnl_lsb": max(static.peak_dnl_lsb, _tidy(np.percentile(dies.dnl_lsb, 50))),
        }
        return metrics_of(self.sources["dynamic"], **values, **self._offset)

    def sections(self) -> dict[str, Any]:
        """The model's part of report.json. `interface` holds one key, to be merged with the others."""
        older = {"older_mismatch_model": self.older_monte_carlo.section()} if self.older_monte_carlo else {}
        return {
            "interface": {"input_range_v": list(self.input_range_v)},
            "dac": {"capacitors": [asdict(capacitor) for capacitor in self.capacitors]},
            "linearity": self.linearity.section(),
            "dynamic": self.dynamic.section(),
            "monte_carlo": self.monte_carlo.section() | self._offset | older,
            "error_lsb": dict(self.error_lsb),
            "dac_energy_cv2": self.dac_energy_cv2,
            "energy_j": {**asdict(self.energy), "total": self.energy.total},
            "power_w": self.power_w,
            "power_down_w": self.energy.static * self.sample_rate_hz,
            "walden_j": self.walden_j,
            "sources": dict(self.sources),
        }

    @property
    def _offset(self) -> dict[str, float]:
        return {} if self.offset_sigma_v is None else {"offset_sigma_v": self.offset_sigma_v}


def _tidy(value: SupportsFloat) -> float:
    """A value without the last digits' rounding noise, so that an exact converter reports zero."""
    return round(float(value), 9) + 0.0
