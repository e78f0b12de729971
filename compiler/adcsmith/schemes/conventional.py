"""Trial and error: the bottom plates sample, and each bit is set, then kept or taken back."""

from adcsmith.schemes.dac import Dac, Move, Plate, Rail, Side


def conventional(resolution: int) -> Dac:
    def array(side: Side, on: Rail, off: Rail) -> list[Plate]:
        plates = []
        for step, bit in enumerate(reversed(range(resolution))):
            trial = [Move(step - 1, on, on)] if step else []
            verdict = [Move(step, on, off)] if bit else []
            plates.append(Plate(side, str(bit), 2**bit, Rail.INPUT, off if step else on, (*trial, *verdict)))
        return [*plates, Plate(side, "t", 1, Rail.INPUT, off)]

    return Dac(resolution, (*array("p", Rail.HIGH, Rail.LOW), *array("n", Rail.LOW, Rail.HIGH)))
