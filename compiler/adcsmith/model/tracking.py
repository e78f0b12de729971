"""Adaptive switching: while the signal is quiet, the first decisions are repeated instead of taken.

This is the reference that the logic and the model of a recording are held to.
"""

from collections.abc import Iterable
from dataclasses import dataclass

QUIET_RUN = 3  # full conversions in a row with the same MSBs, after which the next is reduced


@dataclass
class Tracker:
    """The mode of a converter that tracks its `tracked_bits` MSBs. A new one is just out of reset.

    `reduced` is the mode of the next conversion and `code` the latest result. `run` counts the full
    conversions in a row that had its MSBs; reduced ones do not count, so each return starts from none.
    """

    resolution: int
    tracked_bits: int
    reduced: bool = False
    code: int = 0
    run: int = 0

    def step(self, full_code: int) -> tuple[int, bool]:
        """One conversion: the code that comes out, and whether it was reduced."""
        (code,), (reduced,) = self.convert([full_code])
        return code, reduced

    def convert(self, full_codes: Iterable[int]) -> tuple[list[int], list[bool]]:
        """The codes and modes of consecutive conversions, given each input's code in a full conversion."""
        lsbs = (1 << self.resolution - self.tracked_bits) - 1
        reduced, last, run = self.reduced, self.code, self.run
        codes, modes = [], []
        for code in full_codes:
            modes.append(reduced)
            lowest = last & ~lsbs
            highest = lowest + lsbs
            if not reduced:
                run = run + 1 if lowest <= code <= highest else 1
                reduced = run == QUIET_RUN and self.tracked_bits > 0
            elif not (lowest < code < highest and lowest <= 2 * code - last <= highest):
                # The LSBs are all zeros or all ones, or linear extrapolation from the last two overflows.
                code = min(max(code, lowest), highest)
                reduced, run = False, 0
            codes.append(last := code)
        self.reduced, self.code, self.run = reduced, last, run
        return codes, modes
