"""The result of an evaluation: metrics and findings at one corner."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from adcsmith.core.checks import Finding
from adcsmith.core.corner import Corner

Source = Literal["extracted", "simulated", "estimated", "assumed"]

# A metric's name ends in its unit. Longer endings come first.
_UNITS = {"_v_per_rthz": "V/√Hz", "_v_per_s": "V/s", "_hz": "Hz", "_db": "dB", "_deg": "°", "_lsb": "LSB"}
_UNITS |= {"_ohm": "Ω", "_v": "V", "_w": "W", "_s": "s", "_a": "A", "_j": "J", "_f": "F"}


def split_unit(name: str) -> tuple[str, str]:
    """A metric's name without its ending, and its unit: `gain_db` gives `("gain", "dB")`."""
    ending = next((each for each in _UNITS if name.endswith(each)), "")
    return name.removesuffix(ending), _UNITS.get(ending, "")


@dataclass(frozen=True)
class Metric:
    value: float
    unit: str
    source: Source


def metrics_of(source: Source, **values: float) -> dict[str, Metric]:
    """Metrics from one source, each with the unit that its name ends in."""
    return {name: Metric(value, split_unit(name)[1], source) for name, value in values.items()}


@dataclass(frozen=True)
class Result:
    """A block's metrics and findings at one corner. The block works there if there is no finding."""

    corner: Corner
    metrics: Mapping[str, Metric]
    findings: tuple[Finding, ...] = ()

    def __getitem__(self, name: str) -> float:
        return self.metrics[name].value

    def get(self, name: str, default: float) -> float:
        return self[name] if name in self.metrics else default

    @property
    def values(self) -> dict[str, float]:
        return {name: metric.value for name, metric in self.metrics.items()}


def corner_entry(result: Result, supply_v: float, **figures: Any) -> dict[str, Any]:
    """A result as an entry of the report's `corners.each`."""
    return {
        "process": result.corner.process,
        "supply_v": round(supply_v * result.corner.supply_share, 6),
        "temperature_c": result.corner.celsius,
        **figures,
        "faults": [f"{finding.rule}: {finding.message}" for finding in result.findings],
    }
