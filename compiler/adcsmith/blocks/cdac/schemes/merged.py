"""Merged (tri-level) switching: the top plates sample with every capacitor on `vcm`.

Each decision moves one pair of capacitors to opposite references.
"""

from adcsmith.blocks.cdac.schemes.dac import Dac, Move, Plate, Rail, Side
from adcsmith.blocks.cdac.schemes.search import search_steps, weights_of


def merged(resolution: int, redundancy: int = 0) -> Dac:
    steps = search_steps(resolution, redundancy)

    def array(side: Side, if_one: Rail, if_zero: Rail) -> list[Plate]:
        plates = [
            Plate(side, step.label, step.size, Rail.MID, Rail.MID, (Move(step.index, if_one, if_zero),))
            for step in steps
        ]
        return [*plates, Plate(side, "t", 1, Rail.MID, Rail.MID)]

    plates = (*array("p", Rail.LOW, Rail.HIGH), *array("n", Rail.HIGH, Rail.LOW))
    return Dac(resolution, plates, weights_of(steps))
