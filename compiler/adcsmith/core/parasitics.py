"""Capacitance and resistance: the output of extraction and the input of the models."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Parasitics:
    """Farads between pairs of nets, each pair once and in sorted order; the substrate counts as its net.

    MOM and MiM capacitors are included. Transistors' own capacitances are not. `ohms` lies between a net's
    transistors and the rest of it. `moments` sums x, y and the squared distance from their array's middle, in
    µm, over the units between a top and a bottom plate, each weighted by its farads. `pads` gives the
    ohms and farads between a pin and its source off the chip.
    """

    farads: Mapping[tuple[str, str], float]
    ohms: Mapping[str, float] = field(default_factory=dict)
    moments: Mapping[tuple[str, str], tuple[float, float, float]] = field(default_factory=dict)
    pads: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def renamed(self, name: Callable[[str], str]) -> "Parasitics":
        """A copy with its nets renamed. `name` must give distinct nets distinct names."""
        pairs = {(name(a), name(b)): farads for (a, b), farads in self.farads.items()}
        return Parasitics(
            {(min(pair), max(pair)): farads for pair, farads in pairs.items()},
            {name(net): ohms for net, ohms in self.ohms.items()},
            {(name(a), name(b)): moments for (a, b), moments in self.moments.items()},
            {name(net): pad for net, pad in self.pads.items()},
        )

    def between(self, a: str, b: str) -> float:
        return self.farads.get((min(a, b), max(a, b)), 0.0)

    def around(self, net: str) -> dict[str, float]:
        """Every neighbour of `net`, with the capacitance to it."""
        return dict(self._neighbours.get(net, {}))

    def total(self, net: str) -> float:
        return sum(self.around(net).values())

    def ohms_of(self, *nets: str) -> float:
        """The series resistance of those nets' wires."""
        return sum(self.ohms.get(net, 0.0) for net in nets)

    @cached_property
    def _neighbours(self) -> dict[str, dict[str, float]]:
        found: dict[str, dict[str, float]] = {}
        for (a, b), farads in self.farads.items():
            found.setdefault(a, {})[b] = found.setdefault(b, {})[a] = farads
        return found
