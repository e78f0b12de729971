"""Every scheme in every topology searches the same ladder. Solved here by hand, apart from the model."""

from fractions import Fraction
from itertools import product

import pytest

from adcsmith.blocks.cdac.schemes import SCHEMES, make_dac
from adcsmith.blocks.cdac.schemes.dac import LEVEL, Rail

BITS = 7
SHAPES = [
    {},
    {"topology": "segmented", "msb_bits": 2},
    {"topology": "segmented", "msb_bits": 4},
    {"topology": "bridge", "msb_bits": 2},
    {"topology": "bridge", "msb_bits": 4},
    {"topology": "bridge", "msb_bits": 4, "bridge": "unit"},
]


def charge(dac, side, decisions):
    """What the plates push onto a top plate, in units times the reference, since sampling mid-scale."""
    total = Fraction(0)
    for plate in dac.side(side):
        share = Fraction(1)
        if plate.node == "sub":
            (bridge,) = [bridge for bridge in dac.bridges if bridge.side == side]
            size = Fraction(bridge.units).limit_denominator(1000)
            share = size / (size + sum(other.units for other in dac.side(side, "sub")))
        total += share * plate.units * Fraction(LEVEL[plate.rail(decisions)] - LEVEL[plate.sampling])
    return total


def cases():
    for switching, shape, redundancy, differential in product(SCHEMES, SHAPES, (0, 2), (True, False)):
        if redundancy and switching == "conventional":
            continue
        if differential or switching not in ("monotonic", "energy-saving"):
            yield make_dac(switching, BITS, redundancy=redundancy, differential=differential, **shape)


@pytest.mark.parametrize("dac", list(cases()))
def test_the_last_threshold_lies_between_the_two_codes_that_it_separates(dac):
    ladder = {}
    for decisions in product((0, 1), repeat=dac.steps - 1):
        level = charge(dac, "p", decisions) - charge(dac, "n", decisions)
        level *= 1 if dac.samples_on_bottom else -1
        assert ladder.setdefault(dac.code((*decisions, 1)), level) == level
    assert sorted(ladder) == list(range(1, 2**BITS, 2))
    lsb = (ladder[3] - ladder[1]) / 2
    assert lsb > 0
    assert all(level == (code - 2 ** (BITS - 1)) * lsb for code, level in ladder.items())
    assert charge(dac, "p", ()) == charge(dac, "n", ())


def test_bridges_have_the_sizes_of_the_papers():
    assert make_dac("merged", 10, topology="bridge", msb_bits=5).bridges[0].units == pytest.approx(16 / 15)
    assert make_dac("conventional", 12, topology="bridge", msb_bits=6, bridge="unit").bridges[0].units == 1


def test_a_segment_that_is_high_has_only_high_ones_before_it():
    dac = make_dac("conventional", BITS, topology="segmented", msb_bits=3)
    segments = [plate for plate in dac.side("p") if plate.label.startswith("s")]
    for value, decisions in enumerate(product((0, 1), repeat=3)):
        assert [plate.rail(decisions) for plate in segments] == [Rail.HIGH] * value + [Rail.LOW] * (7 - value)
