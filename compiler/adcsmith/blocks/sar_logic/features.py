"""What a converter asks of its logic beyond the switching scheme."""

from dataclasses import dataclass

# Delay cells between the end of sampling and the first move of a plate: a bootstrap is slow to let go.
RELEASE_DELAYS = 4


@dataclass(frozen=True)
class Features:
    """With `delay_cells` the decisions are self-timed, and the DAC settles behind a line of that many.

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
        """Per conversion of `steps` decisions."""
        return 2 if self.self_timed else steps + 2


PLAIN = Features()
