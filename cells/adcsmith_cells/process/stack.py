"""A wafer's cross-section and its wiring's resistance. Heights are nanometres above the substrate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Dielectric:
    """A flat insulating film, from the one below it up to `top`."""

    top: float
    permittivity: float


@dataclass(frozen=True)
class Stack:
    """`heights` gives the bottom and top of each conducting layer; `dielectrics` run upward."""

    heights: Mapping[str, tuple[int, int]]
    dielectrics: tuple[Dielectric, ...]

    def across(self, low: float, high: float) -> float:
        """Relative permittivity met by a vertical field between two heights: the films in series."""
        return (high - low) / sum(depth / permittivity for depth, permittivity in self._films(low, high))

    def along(self, low: float, high: float) -> float:
        """Relative permittivity met by a horizontal field between two heights: the films in parallel."""
        return sum(depth * permittivity for depth, permittivity in self._films(low, high)) / (high - low)

    def _films(self, low: float, high: float) -> Iterator[tuple[float, float]]:
        for film in self.dielectrics:
            if low < min(film.top, high):
                yield min(film.top, high) - low, film.permittivity
                low = film.top


@dataclass(frozen=True)
class Wiring:
    """Typical resistances for extraction: ohms per square of each wiring metal, and ohms per cut.

    Metal gains the share `ohm_per_kelvin` of its resistance with each kelvin.
    """

    sheet_ohm: Mapping[str, float]
    cut_ohm: Mapping[str, float]
    ohm_per_kelvin: float
