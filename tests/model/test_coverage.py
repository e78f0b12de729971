"""Narrowing a range of conditions, on made-up designs whose limits are known."""

import pytest

from adcsmith.core.corner import PROCESS_CORNERS, Span
from adcsmith.design.coverage import Grain, metric_ranges, widest_span

ASKED, GRAIN = Span(PROCESS_CORNERS, (0.9, 1.1), (-40.0, 125.0)), Grain(0.01, 5.0)
NOT_SLOW = PROCESS_CORNERS[1:]


@pytest.mark.parametrize(
    ("works", "span"),
    [
        (lambda at: True, ASKED),
        (lambda at: -12 < at.celsius < 88, Span(PROCESS_CORNERS, (0.9, 1.1), (-10, 85))),
        # Either a warmer or a better supplied one would do, and temperature is given up first.
        (lambda at: at.celsius >= 0 or at.supply_share >= 0.95, Span(PROCESS_CORNERS, (0.9, 1.1), (0, 125))),
        (lambda at: at.supply_share > 0.935, Span(PROCESS_CORNERS, (0.94, 1.1), (-40, 125))),
        (lambda at: at.process != "slow", Span(NOT_SLOW, (0.9, 1.1), (-40, 125))),
        (lambda at: at.celsius == 27, Span(PROCESS_CORNERS, (0.9, 1.1), (27, 27))),
        (lambda at: False, Span((), (1, 1), (27, 27))),
    ],
)
def test_the_range_is_narrowed_as_little_as_will_do(works, span):
    assert widest_span(ASKED, works, GRAIN) == span


@pytest.mark.parametrize("seed", range(50))
def test_every_extreme_of_the_range_works_however_erratic_the_design(seed):
    def works(at):
        return hash((seed, PROCESS_CORNERS.index(at.process), at.supply_share, at.celsius)) % 7 != 0

    assert all(map(works, widest_span(ASKED, works, GRAIN).extremes()))


def test_a_range_includes_the_typical_value():
    ranges = metric_ranges({"a": 5.0, "b": 1.0, "c": 0.0}, [{"a": 2.0, "b": 3.0}, {"a": 4.0, "b": 0.0}])
    assert ranges == {"a": (2.0, 5.0, 5.0), "b": (0.0, 1.0, 3.0)}
