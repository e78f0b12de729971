"""Conventional switching: the bottom plates sample, and each bit is set, then kept or cleared."""

from adcsmith.blocks.cdac.schemes.dac import Dac, Move, Plate, Rail, Side
from adcsmith.blocks.cdac.schemes.search import search_steps, weights_of


def conventional(resolution: int, redundancy: int = 0) -> Dac:
    if redundancy:
        raise ValueError("a bit that was kept cannot be taken back, so spare steps could not mend it")

    def array(side: Side, on: Rail, off: Rail) -> list[Plate]:
        plates = []
        for step, bit in enumerate(reversed(range(resolution))):
            trial = [Move(step - 1, on, on)] if step else []
            verdict = [Move(step, on, off)] if bit else []
            plates.append(Plate(side, str(bit), 2**bit, Rail.INPUT, off if step else on, (*trial, *verdict)))
        return [*plates, Plate(side, "t", 1, Rail.INPUT, off)]

    plates = (*array("p", Rail.HIGH, Rail.LOW), *array("n", Rail.LOW, Rail.HIGH))
    return Dac(resolution, plates, weights_of(search_steps(resolution)), top_rest=Rail.MID)
