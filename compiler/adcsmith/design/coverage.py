"""The range of conditions over which a design works, and its worst figures there."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from adcsmith.core.checks import Finding
from adcsmith.core.corner import Corner, Span

Works = Callable[[Corner], bool]


@dataclass(frozen=True)
class Grain:
    """The steps in which a range is narrowed: of the supply as a share, and of the temperature."""

    supply_share: float
    celsius: float


@dataclass(frozen=True)
class Coverage:
    """The `span` over which a design works, out of the one `asked` for. It has no process if there is none.

    `ranges` has the least, the typical and the greatest value of each metric over the span. `worst_case` and
    `sections` go into the report, and `caveats` into the verdict. `common_mode_v` is the inputs' range at the
    nominal supply.
    """

    asked: Span
    span: Span
    common_mode_v: tuple[float, float] | None = None
    ranges: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    worst_case: Mapping[str, float] = field(default_factory=dict)
    sections: Mapping[str, Any] = field(default_factory=dict)
    caveats: Sequence[Finding] = ()

    @property
    def complete(self) -> bool:
        return self.span == self.asked

    def section(self, supply_v: float) -> dict[str, Any]:
        span = self.span
        return {
            "process": list(span.process),
            "supply_v": [round(supply_v * share, 6) for share in span.supply_shares],
            "temperature_c": list(span.celsius),
            "common_mode_v": self.common_mode_v and [round(volts, 6) for volts in self.common_mode_v],
            "complete": self.complete,
        }


def widest_span(asked: Span, works: Works, grain: Grain) -> Span:
    """The most of `asked` that works. Temperature is given up first, then supply, then process corners.

    It takes a design to get steadily worse away from the nominal supply and the room's temperature. The
    extremes of the result have all been tried, so one that does not behave so gets too narrow a span.
    """
    span = asked
    while not all(map(works, span.extremes())):
        narrower = _narrowed(span, works, grain)
        assert narrower != span, "a span with a failing corner must narrow"
        span = narrower
    return span


def _narrowed(span: Span, works: Works, grain: Grain) -> Span:
    mildest_c = span.mildest_c

    def at(process: str, share: float, celsius: float) -> bool:
        return works(Corner(process, share, celsius, tolerances=True))

    def anywhere(process: str, share: float) -> bool:
        return all(at(process, share, end) for end in span.celsius) or at(process, share, mildest_c)

    kept = tuple(
        process
        for process in span.process
        if all(anywhere(process, end) for end in span.supply_shares) or anywhere(process, 1.0)
    )
    if not kept:
        return Span((), (1.0, 1.0), (mildest_c, mildest_c))
    low, high = (
        _furthest(1.0, end, grain.supply_share, lambda share: all(anywhere(each, share) for each in kept))
        for end in span.supply_shares
    )
    cold, hot = (
        _furthest(
            mildest_c,
            end,
            grain.celsius,
            lambda celsius: all(at(each, share, celsius) for each in kept for share in (low, high)),
        )
        for end in span.celsius
    )
    narrower = Span(kept, (low, high), (cold, hot))
    if narrower != span:
        return narrower
    # Only the middle fails, which no narrower range avoids.
    failing = {corner.process for corner in span.extremes() if not works(corner)}
    return replace(span, process=tuple(each for each in kept if each not in failing))


def _furthest(start: float, end: float, step: float, holds: Callable[[float], bool]) -> float:
    """The furthest value from `start` towards `end` that holds: `end`, a multiple of `step`, or `start`."""
    if holds(end):
        return end
    low, high = sorted((start, end))
    multiples = np.round(np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step, 9).tolist()
    between = sorted((each for each in multiples if low < each < high), reverse=end < start)
    count = bisect_left(between, True, key=lambda value: not holds(value))
    return float(between[count - 1]) if count else start


def metric_ranges(
    typical: Mapping[str, float], corners: Sequence[Mapping[str, float]]
) -> dict[str, tuple[float, float, float]]:
    """The least, the typical and the greatest value of each metric that all of them have."""
    shared = (name for name in typical if corners and all(name in each for each in corners))
    spreads = {name: [typical[name], *(each[name] for each in corners)] for name in shared}
    return {name: (min(values), values[0], max(values)) for name, values in spreads.items()}
