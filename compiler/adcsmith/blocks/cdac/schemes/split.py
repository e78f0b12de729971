"""Split capacitor: the largest capacitor is a copy of the rest, so a step down costs what a step up does."""

from adcsmith.blocks.cdac.schemes.dac import Dac, Move, Plate, Rail, Side
from adcsmith.blocks.cdac.schemes.search import search_steps, weights_of


def split(resolution: int, redundancy: int = 0) -> Dac:
    steps = search_steps(resolution, redundancy)

    def array(side: Side, on: Rail, off: Rail) -> list[Plate]:
        plates = []
        for half, start in (("a", on), ("b", off)):
            plates += [
                Plate(side, step.label + half, step.size, Rail.INPUT, start, (Move(step.index, on, off),))
                for step in steps
            ]
            plates.append(Plate(side, "t" + half, 1, Rail.INPUT, start))
        return plates

    plates = (*array("p", Rail.HIGH, Rail.LOW), *array("n", Rail.LOW, Rail.HIGH))
    return Dac(resolution, plates, weights_of(steps), top_rest=Rail.MID)
