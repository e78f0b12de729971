"""The ranges of conditions that a converter may be sized for, and what they leave each block."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.blocks.sampler.role import RESISTANCE_MARGIN, Sampler
from adcsmith.core.corner import Corner, Span
from adcsmith.kinds.sar.spec import Spec
from adcsmith.sizing.scaling import Scaling

_COLD_ENDS_C = (-20.0, 0.0)
# A switch's margin covers heat and its wires. At a corner the heat is counted, so only this much stays.
_WIRE_MARGIN = 1.2


def reaches(spec: Spec) -> list[Span | None]:
    """The spans to size for, the widest first. The last, None, is the nominal supply at 27 °C.

    Cold and a low supply are what make a converter slow, so those are given up, in that order.
    """
    if spec.corners.required is False:
        return [None]
    whole = spec.corners.span
    (cold_c, hot_c), mildest_c = whole.celsius, whole.mildest_c
    colds_c = [cold_c, *(each for each in _COLD_ENDS_C if cold_c < each < mildest_c), mildest_c]
    spans = [replace(whole, celsius=(each, hot_c)) for each in colds_c]
    return [*dict.fromkeys([*spans, replace(spans[-1], supply_shares=(1.0, 1.0))]), None]


@dataclass(frozen=True)
class Derating:
    """By how much a switch to each rail, and a sampler, is slower at a corner than its margin allows for."""

    rails: Mapping[Rail, float]
    sampler: float

    @classmethod
    def at(cls, corner: Corner, flavours: Mapping[Rail, str], sampler: Sampler) -> "Derating":
        scale = Scaling(sampler.process, sampler.supply_v, corner)
        share = scale.capacitors * _WIRE_MARGIN / RESISTANCE_MARGIN
        rails = {rail: scale.of(f"switch:{flavour}", "ohm") * share for rail, flavour in flavours.items()}
        # Its gate drive rises through a p transistor, and has no margin.
        return cls(rails, max(sampler.scale(corner, "ohm") * share, scale.of("switch:p", "ohm")))
