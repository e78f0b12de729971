"""What a converter asks of its logic beyond the switching scheme."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Features:
    """With `settle_s` the decisions are self-timed, and the DAC gets that long between them (slow corner)."""

    settle_s: float | None = None
    channels: int = 1
    serial: bool = False
    internal_clock: bool = False


PLAIN = Features()
