"""Capacitance and resistance: what extraction gives and the model takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Parasitics:
    """Farads between pairs of nets, each pair once and in sorted order; the substrate counts as its net.

    MOM and MiM capacitors are included. Transistors' own capacitances are not. `ohms` lies between a net's
    transistors and the rest of it. `moments` sums x, y and the squared distance from their array's middle, in
    µm, over the units between a top and a bottom plate, each weighted by its farads.
    """

    farads: Mapping[tuple[str, str], float]
    ohms: Mapping[str, float] = field(default_factory=dict)
    moments: Mapping[tuple[str, str], tuple[float, float, float]] = field(default_factory=dict)

    def between(self, a: str, b: str) -> float:
        return self.farads.get((min(a, b), max(a, b)), 0.0)

    def around(self, net: str) -> dict[str, float]:
        """Every neighbour of `net`, with the capacitance to it."""
        return {b if a == net else a: value for (a, b), value in self.farads.items() if net in (a, b)}

    def total(self, net: str) -> float:
        return sum(self.around(net).values())
