"""Array topologies that apply to any scheme and keep its thresholds."""

from dataclasses import replace
from itertools import product

from adcsmith.blocks.cdac.schemes.dac import LEVEL, SIDES, Bridge, Dac, Move, Plate, Rail, Side

_REFERENCES = (Rail.HIGH, Rail.MID, Rail.LOW)


def total_bits(dac: Dac) -> int:
    """The base-2 logarithm of the number of units on one side of a plain array."""
    return sum(plate.units for plate in dac.side("p")).bit_length() - 1


def bridged(dac: Dac, msb_bits: int, tail: bool = True) -> Dac:
    """Keep 2^`msb_bits` units on the comparator's side and put the finer weights behind a bridge.

    With the `tail` dummy the bridge is a fraction above a whole unit; without, it is whole.
    """
    ratio = 2 ** (total_bits(dac) - msb_bits)
    plates, bridges = [], []
    for side in SIDES:
        main, sub = [], []
        for plate in dac.side(side):
            coarse, fine = divmod(plate.units, ratio)
            is_tail = plate.label.startswith("t")
            # The sub-array does not sample, or its top plate would swing beyond the rails. So where the
            # bottom plates sample, a whole unit on the main side takes its place.
            if coarse or (is_tail and dac.samples_on_bottom):
                main.append(replace(plate, units=max(coarse, 1)))
            if fine and (tail or not is_tail):
                label, moves = plate.label + ("f" if coarse else ""), () if is_tail else plate.moves
                sub.append(Plate(side, label, fine, plate.start, plate.start, moves, "sub"))
        if dac.samples_on_bottom:
            main = _topped_up(main, 2**msb_bits)
        units = sum(plate.units for plate in sub)
        level = sum(plate.units * LEVEL[plate.start] for plate in sub) / units
        rest = min(_REFERENCES, key=lambda rail: abs(LEVEL[rail] - level))
        bridges.append(Bridge(side, units / (ratio - 1), ratio, rest))
        plates += main + sub
    return replace(dac, plates=tuple(plates), bridges=tuple(bridges))


def _topped_up(main: list[Plate], units: int) -> list[Plate]:
    """`main` with its tail capacitors grown to a total of `units`.

    Redundancy leaves more than one unit's weight behind the bridge, and the tails sample in its place.
    """
    tails = [plate for plate in main if plate.label.startswith("t")]
    share, odd = divmod(units - sum(plate.units for plate in main), len(tails))
    extra = {tail: share + odd * (tail is tails[-1]) for tail in tails}
    return [replace(plate, units=plate.units + extra.get(plate, 0)) for plate in main]


def segmented(dac: Dac, msb_bits: int) -> Dac:
    """Turn all that weighs 2^-`msb_bits` of the array or more into equal segments, switched in order."""
    size = 2 ** (total_bits(dac) - msb_bits)
    plates = []
    for side in SIDES:
        coarse = [plate for plate in dac.side(side) if plate.units >= size]
        plates += _segments(side, coarse, size)
        plates += [replace(plate, units=plate.units % size) for plate in dac.side(side) if plate.units % size]
    return replace(dac, plates=tuple(plates))


def _segments(side: Side, coarse: list[Plate], size: int) -> list[Plate]:
    """The equal segments that replace `coarse`.

    Each rail has as many units as the binary capacitors had there, the high rail first.
    """

    def rails(decisions: tuple[int, ...]) -> list[Rail]:
        each = [plate.rail(decisions) for plate in coarse for _ in range(plate.units // size)]
        return sorted(each, key=_REFERENCES.index)

    moves: list[list[Move]] = [[] for _ in rails(())]
    for after in range(1 + max((move.after for plate in coarse for move in plate.moves), default=0)):
        for given in product((0, 1), repeat=after):
            outcomes = zip(rails(given), rails((*given, 1)), rails((*given, 0)), strict=True)
            for index, (before, if_one, if_zero) in enumerate(outcomes):
                if not before is if_one is if_zero:
                    moves[index].append(Move(after, if_one, if_zero, given))
    return [
        Plate(side, f"s{index}", size, coarse[0].sampling, start, tuple(moves[index]))
        for index, start in enumerate(rails(()))
    ]


def single_ended(dac: Dac) -> Dac:
    """The single-ended form of `dac`.

    The n side becomes one idle capacitor as large as the p side, so kickback and injection cancel.
    """
    bridges = tuple(bridge for bridge in dac.bridges if bridge.side == "p")
    units = sum(plate.units for plate in dac.side("p", "top"))
    idle = Plate("n", "t", units, Rail.LOW, Rail.LOW)
    return replace(dac, plates=(*dac.side("p"), idle), bridges=bridges, differential=False)
