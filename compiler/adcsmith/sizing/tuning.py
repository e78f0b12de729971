"""What one round of a build asks the next to do differently."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Tuning:
    """The default changes nothing. Scales multiply what sizing would choose, where the spec leaves it free.

    `unit_scale` is on the unit capacitor and `noise_scale` on the comparator noise allowed. `bridge_f` is
    the capacitance to draw for each bridge, and `trims_f` what to take off a bottom plate, by its net.
    """

    unit_scale: float = 1.0
    noise_scale: float = 1.0
    msb_bits: int | None = None
    bridge_f: float | None = None
    trims_f: Mapping[str, float] = field(default_factory=dict)
