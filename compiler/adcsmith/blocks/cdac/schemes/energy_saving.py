"""Energy-saving switching: the top plates rest on the high reference, so the first decision is free.

The rest is a split array.
"""

from adcsmith.blocks.cdac.schemes.dac import Dac, Move, Plate, Rail, Side
from adcsmith.blocks.cdac.schemes.search import search_steps, weights_of


def energy_saving(resolution: int, redundancy: int = 0) -> Dac:
    first, *rest = steps = search_steps(resolution, redundancy)

    def array(side: Side, on: Rail, off: Rail) -> list[Plate]:
        plates = [Plate(side, first.label, 2 * first.size, Rail.INPUT, Rail.LOW, (Move(0, on, off),))]
        for half, rise in (("a", (Move(0, Rail.HIGH, Rail.HIGH),)), ("b", ())):
            plates += [
                Plate(
                    side,
                    step.label + half,
                    step.size,
                    Rail.INPUT,
                    Rail.LOW,
                    (*rise, Move(step.index, on, off)),
                )
                for step in rest
            ]
            plates.append(Plate(side, "t" + half, 1, Rail.INPUT, Rail.LOW, rise))
        return plates

    plates = (*array("p", Rail.HIGH, Rail.LOW), *array("n", Rail.LOW, Rail.HIGH))
    return Dac(resolution, plates, weights_of(steps), top_rest=Rail.HIGH)
