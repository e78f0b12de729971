"""The circuit around a converter."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Surroundings:
    """The sources and the clock at one corner. They are ideal by default.

    `source_ohm` is in each input. Each reference comes through `reference_ohm` onto `decoupling_f`.
    `common_mode_shifts_v` are the inputs' lowest and highest common mode, less half the supply.
    `duty_cycle` is the share of a period for which the clock is high.
    """

    source_ohm: float = 0.0
    reference_ohm: float = 0.0
    decoupling_f: float = 0.0
    jitter_s: float = 0.0
    common_mode_shifts_v: tuple[float, float] = (0.0, 0.0)
    duty_cycle: float = 0.5
