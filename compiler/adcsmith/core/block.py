"""The interface of every sized circuit, from a comparator to a whole design."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, Generic, TypeVar

from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import Corner
from adcsmith.core.goals import Target
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Result
from adcsmith_cells.netlist import Circuit

T = TypeVar("T")
Owner = TypeVar("Owner")


class TooSlow(Exception):
    """No size of a block keeps up with the rate. The message names the part."""


class TooFast(Exception):
    """No size of a block is slow enough for the rate. The message says why."""


@dataclass(frozen=True, eq=False)
class Extracted:
    """A layout that passed LVS. `parasitics` has nets by the design's own names.

    `netlist` holds the subcircuit `top` with those `pins`. The models need only the parasitics.
    """

    parasitics: Parasitics
    netlist: str = ""
    top: str = ""
    pins: tuple[str, ...] = ()
    gds: Path = Path()


@dataclass(frozen=True)
class Feedback:
    """The results of checking one layout. The findings name nets as `layout` does."""

    layout: Extracted
    checks: Mapping[str, Check]
    missed: Mapping[str, Target]

    def findings(self, *checks: str) -> list[Finding]:
        """All findings of the named checks, where those ran."""
        return [finding for name in checks if name in self.checks for finding in self.checks[name].findings]


@dataclass(frozen=True)
class Correction(Generic[T]):
    """A proposal for the next round. `change` describes the difference for the report."""

    proposal: T
    change: str


class Block(ABC):
    """A frozen, sized circuit. A parent holds its children as values, and asks them through this interface.

    Sizing is no part of it: each role has a function that makes a block from its needs and its knobs.
    """

    @abstractmethod
    def schematic(self, name: str) -> Circuit:
        """The netlist and its layout constraints, as a cell of that name."""

    @abstractmethod
    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The metrics and findings at a corner. It is pure. Without a layout, wires are estimated."""

    def refine(self, feedback: Feedback) -> Iterable[Correction[Any]]:
        """Corrections for the findings that name this block, the most urgent first.

        A child proposes its own knobs, with which its parent sizes it again.
        """
        return ()

    def benches(self, alone: Extracted) -> Mapping[str, Callable[[], Check]]:
        """Sign-off checks by name, which run this block's cell in ngspice, extracted `alone`."""
        return {}


def per_layout(method: Callable[[Owner, Any], T]) -> Callable[[Owner, Any], T]:
    """Cache a pure method of a frozen block by its one argument, a layout or None."""

    @wraps(method)
    def cached(self: Owner, layout: Extracted | None) -> T:
        known: dict[Extracted | None, T] = vars(self).setdefault(f"_by_layout:{method.__qualname__}", {})
        if layout not in known:
            known[layout] = method(self, layout)
        return known[layout]

    return cached


def parasitics_of(layout: Extracted | None) -> Parasitics | None:
    return layout.parasitics if layout else None
