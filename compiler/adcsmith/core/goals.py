"""The targets that a spec can set, and how a design compares with one."""

import math
from dataclasses import dataclass

from adcsmith.core.wording import Wording, area_text, si


@dataclass(frozen=True)
class Goal:
    """A metric that a spec can bound.

    `name` is a key under the spec's `targets`. It bounds `metric`, from below if `at_least`. A miss of an
    `additive` goal is a difference, as for bits; that of any other is a ratio.
    """

    name: str
    metric: str
    at_least: bool
    wording: Wording
    additive: bool = False


POWER_GOAL = Goal("power", "power_w", False, si("W"))
AREA_GOAL = Goal("area", "area_m2", False, area_text)


@dataclass(frozen=True)
class Target:
    """A goal with the spec's value and the achieved one. A missing figure counts as a miss."""

    goal: Goal
    wanted: float
    got: float | None

    @property
    def met(self) -> bool:
        if self.got is None:
            return False
        return bool(self.got >= self.wanted if self.goal.at_least else self.got <= self.wanted)

    @property
    def distance(self) -> float:
        """The distance between the two values, in factors of two. One bit of ENOB is one such factor."""
        if self.got is not None and self.goal.additive:
            return abs(self.wanted - self.got)
        return abs(math.log2(abs(self.got) / self.wanted)) if self.got else math.inf
