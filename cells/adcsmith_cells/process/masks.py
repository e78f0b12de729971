"""Layers derived from the drawn ones, written as expressions. `adcsmith.verification` evaluates them."""

from dataclasses import dataclass
from typing import Literal

Operation = Literal["drawn", "and", "or", "not", "touching", "clear of", "grown", "larger"]


@dataclass(frozen=True)
class Mask:
    """A set of polygons: a drawn layer, or an operation on other masks."""

    operation: Operation
    operands: tuple["Mask", ...] = ()
    layer: str = ""
    amount: int = 0

    def __and__(self, other: "Mask") -> "Mask":
        return Mask("and", (self, other))

    def __or__(self, other: "Mask") -> "Mask":
        return Mask("or", (self, other))

    def __sub__(self, other: "Mask") -> "Mask":
        return Mask("not", (self, other))

    def touching(self, other: "Mask") -> "Mask":
        """The whole polygons that touch or overlap `other`."""
        return Mask("touching", (self, other))

    def clear_of(self, other: "Mask") -> "Mask":
        """The whole polygons that neither touch nor overlap `other`."""
        return Mask("clear of", (self, other))

    def grown(self, distance: int) -> "Mask":
        return Mask("grown", (self,), amount=distance)

    def larger_than(self, area_nm2: int) -> "Mask":
        """The polygons with more area."""
        return Mask("larger", (self,), amount=area_nm2)


def drawn(layer: str) -> Mask:
    return Mask("drawn", layer=layer)
