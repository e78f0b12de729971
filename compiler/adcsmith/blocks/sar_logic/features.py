"""The options of a converter's logic, beyond the switching scheme."""

from dataclasses import dataclass

# Delay cells between the end of sampling and the first move of a plate: a bootstrap turns off slowly.
RELEASE_DELAYS = 4


@dataclass(frozen=True)
class Features:
    """The logic's options. With `delay_cells` it is self-timed, and the DAC settles behind that many.

    `quick_cells` are OR gates that add to that wait: they fall in turn but rise at once, so they cost more
    energy than delay cells, and half of the time.

    A `burst` is self-timed behind the synchronous protocol: it samples for half a clock, decides at once, and
    keeps the result until it is due. With `divider_stages` the clock is made on the chip, by halving an
    oscillator that many times.
    """

    delay_cells: int = 0
    channels: int = 1
    serial: bool = False
    divider_stages: int = 0
    burst: bool = False
    quick_cells: int = 0

    @property
    def self_timed(self) -> bool:
        return self.delay_cells > 0

    @property
    def asynchronous(self) -> bool:
        """Whether its pins follow the protocol of two clocks."""
        return self.self_timed and not self.burst

    def clocks(self, steps: int) -> int:
        """The number of clocks in a conversion of `steps` decisions."""
        return 2 if self.asynchronous else steps + 2

    def tracking_clocks(self, on_bottom: bool, duty_cycle: float) -> float:
        """The clocks from the start of sampling to the sampling instant."""
        if self.burst:
            return duty_cycle if on_bottom else 1 - duty_cycle
        if self.self_timed:
            return 1.0
        return 1 + duty_cycle if on_bottom else 2.0


PLAIN = Features()
