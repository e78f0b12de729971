"""Set-and-down: the top plates sample, and each decision lowers one capacitor on the higher side."""

from adcsmith.blocks.cdac.schemes.dac import Dac, Move, Plate, Rail, Side
from adcsmith.blocks.cdac.schemes.search import search_steps, weights_of


def monotonic(resolution: int, redundancy: int = 0) -> Dac:
    steps = search_steps(resolution, redundancy)

    def array(side: Side, if_one: Rail, if_zero: Rail) -> list[Plate]:
        plates = [
            Plate(side, step.label, step.size, Rail.HIGH, Rail.HIGH, (Move(step.index, if_one, if_zero),))
            for step in steps
        ]
        # The last unit never moves: it stays on the high reference, where all the others start.
        return [*plates, Plate(side, "t", 1, Rail.HIGH, Rail.HIGH)]

    plates = (*array("p", Rail.LOW, Rail.HIGH), *array("n", Rail.HIGH, Rail.LOW))
    return Dac(resolution, plates, weights_of(steps))
