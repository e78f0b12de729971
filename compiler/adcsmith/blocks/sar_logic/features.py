"""The options of a converter's logic, beyond the switching scheme."""

from dataclasses import dataclass

# Delay cells between the end of sampling and the first move of a plate: a bootstrap turns off slowly.
RELEASE_DELAYS = 4


@dataclass(frozen=True)
class Features:
    """The logic's options. With `delay_cells` it is self-timed, and the DAC settles behind that many.

    With `divider_stages` the clock is made on the chip, by halving an oscillator that many times.
    """

    delay_cells: int = 0
    channels: int = 1
    serial: bool = False
    divider_stages: int = 0

    @property
    def self_timed(self) -> bool:
        return self.delay_cells > 0

    def clocks(self, steps: int) -> int:
        """The number of clocks in a conversion of `steps` decisions."""
        return 2 if self.self_timed else steps + 2


PLAIN = Features()
