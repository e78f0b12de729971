"""Sizing an amplifier for as much of its spec's range as it can keep its targets over."""

from dataclasses import replace
from functools import cache, partial

from adcsmith.blocks.amplifier.corner_search import CornerSearch
from adcsmith.blocks.amplifier.role import Amplifier
from adcsmith.blocks.amplifier.sizes import Freedoms
from adcsmith.core.corner import TYPICAL, Span
from adcsmith.design.coverage import Grain, widest_span
from adcsmith.spec.sections import Corners

_STAGES, _NARROWER_STAGES, _MOST_NARROWER = 8, 2, 4


def sized_for_corners(nominal: Amplifier, corners: Corners, grain: Grain) -> Amplifier:
    """The amplifier for those corners, from the `nominal` one, which is sized for typical conditions."""
    if corners.required is False or not nominal.meets_targets:
        return nominal
    knobs, asked = nominal.knobs, corners.span
    search = CornerSearch(nominal.loaded_duty, nominal.process, knobs)
    best = search.improved(knobs.start or nominal.choice, asked.extremes(), _STAGES)
    if not corners.required:
        best = _widest(search, [best, nominal.choice], asked, grain)
    found = search.estimate(best)
    return replace(nominal, choice=best, estimate=found, for_corners=True) if found else nominal


def _widest(search: CornerSearch, tried: list[Freedoms], asked: Span, grain: Grain) -> Freedoms:
    """The choice with the widest span, after aiming between the spans that were kept and lost."""

    @cache
    def kept(place: int) -> Span:
        return widest_span(asked, partial(search.works, tried[place]), grain)

    def width(place: int) -> tuple[bool, int, float, float]:
        span = kept(place)
        (low, high), (cold, hot) = span.supply_shares, span.celsius
        return search.works(tried[place], TYPICAL), len(span.process), high - low, hot - cold

    if search.covers(tried[0], asked.extremes()):
        return tried[0]
    lost, best = asked, max(reversed(range(len(tried))), key=width)
    for _ in range(_MOST_NARROWER):
        if (aim := _between(kept(best), lost, grain)) in (kept(best), lost):
            break
        tried.append(search.improved(tried[best], aim.extremes(), _NARROWER_STAGES))
        if not search.covers(tried[-1], aim.extremes()):
            lost = aim
        best = max(best, len(tried) - 1, key=width)
    return tried[best]


def _between(kept: Span, lost: Span, grain: Grain) -> Span:
    """The next span to aim at: all process corners first, then the supply, then half the lost degrees."""
    mild = (lost.mildest_c, lost.mildest_c)
    if kept.process != lost.process:
        return Span(lost.process, (1.0, 1.0), mild)
    if kept.supply_shares != lost.supply_shares:
        return replace(lost, celsius=mild)
    cold, hot = (
        near if abs(far - near) <= grain.celsius else grain.celsius * round((near + far) / 2 / grain.celsius)
        for near, far in zip(kept.celsius, lost.celsius, strict=True)
    )
    return replace(lost, celsius=(cold, hot))
