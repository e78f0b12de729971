"""The interface of an on-chip clock: an oscillator, and the divider that the logic adds to it."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Self

from adcsmith.blocks.oscillator.bench import check_oscillator
from adcsmith.core.block import Block, Extracted, TooFast, TooSlow
from adcsmith.core.checks import Check
from adcsmith.core.corner import Corner
from adcsmith.core.registries import topologies, topology
from adcsmith.core.results import Result, metrics_of
from adcsmith_cells.process import Process

_MOST_STAGES = 12


@dataclass(frozen=True)
class Oscillator(Block):
    """An oscillator that runs while `run` is high, with `period_s` and `cycle_j` at `out`.

    The clock is that output, halved `divider_stages` times. `spread` is the frequency in the slow and in the
    fast corner, over the typical one; `evaluate` gives it as `frequency_share`.
    """

    process: Process
    supply_v: float
    period_s: float
    cycle_j: float
    divider_stages: int
    spread: tuple[float, float]

    @classmethod
    @abstractmethod
    def candidates(cls, clock_hz: float, supply_v: float, process: Process) -> Iterable[Self]:
        """This topology's oscillators for that clock. Each halves at least once, for an even duty cycle."""

    @property
    def energy_j(self) -> float:
        """The oscillator's energy per period of the divided clock."""
        return float(self.cycle_j * 2**self.divider_stages)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        # The skew corners are not simulated, and are taken as fast: that leaves the least time.
        share = {"slow": self.spread[0], "typical": 1.0}.get(corner.process, self.spread[1])
        return Result(corner, metrics_of("simulated", frequency_share=share))

    def benches(self, alone: Extracted) -> Mapping[str, Callable[[], Check]]:
        return {"oscillator": partial(check_oscillator, alone, self.supply_v, self.period_s, self.process)}


def size_oscillator(clock_hz: float, supply_v: float, process: Process) -> Oscillator:
    """The lowest-energy clock of any topology. Raises `TooSlow` or `TooFast`."""
    found: list[Oscillator] = [
        each
        for name in topologies("oscillator")
        for each in topology("oscillator", name).candidates(clock_hz, supply_v, process)
    ]
    if not found:
        raise TooSlow("the oscillator")
    best = min(found, key=lambda each: each.energy_j)
    if best.divider_stages > _MOST_STAGES:
        raise TooFast(f"the oscillator cannot be divided down to {clock_hz:.3g} Hz")
    return best
