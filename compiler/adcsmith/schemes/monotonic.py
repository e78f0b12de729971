"""Set-and-down: the top plates sample, and each decision lowers one capacitor on the higher side."""

from adcsmith.schemes.dac import Dac, Move, Plate, Rail, Side


def monotonic(resolution: int) -> Dac:
    def array(side: Side, if_one: Rail, if_zero: Rail) -> list[Plate]:
        plates = [
            Plate(side, str(bit), 2 ** (bit - 1), Rail.HIGH, Rail.HIGH, (Move(step, if_one, if_zero),))
            for step, bit in enumerate(range(resolution - 1, 0, -1))
        ]
        # The last unit never moves: it stays on the high reference, where all the others start.
        return [*plates, Plate(side, "t", 1, Rail.HIGH, Rail.HIGH)]

    return Dac(resolution, (*array("p", Rail.LOW, Rail.HIGH), *array("n", Rail.HIGH, Rail.LOW)))
