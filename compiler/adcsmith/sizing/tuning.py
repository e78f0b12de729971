"""What one round of a build asks the next to do differently."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Shape:
    """How a converter is made to fit a given room. The default is its natural shape.

    The arrays are at most `columns` units wide. When `stacked` they stand side by side above the comparator,
    not on either side of it. `shrink` is on the unit capacitor.
    """

    columns: int = 0
    stacked: bool = False
    shrink: float = 1.0


@dataclass(frozen=True)
class Tuning:
    """The default changes nothing. Scales multiply what sizing would choose, where the spec leaves it free.

    `unit_scale` is on the unit capacitor and `noise_scale` on the comparator noise allowed. `least_gate_um2`
    is for the comparator's input, and `exposed_nets` are kept low and short: both against the antenna rules.
    `bridge_scale` is on the bridges, and `trims_f` is what to take off a bottom plate, by its net.
    The DAC, the samplers and the comparator are made `haste` times as quick as the plan alone would ask.
    A self-timed loop waits `spare_cells` delay cells longer than its switches are sized for;
    a ladder's timers wait `patience` times as long as planned.
    Each `placement` puts the logic's cells in other places. `shape` is the floorplan's.
    An amplifier keeps `in_hand` more slack on those targets, and drives `pad_f` more than its load.
    A tile has at most `decoupling_plates` of decoupling.
    """

    unit_scale: float = 1.0
    noise_scale: float = 1.0
    haste: float = 1.0
    placement: int = 0
    least_gate_um2: float = 0.0
    exposed_nets: tuple[str, ...] = ()
    msb_bits: int | None = None
    bridge_scale: float = 1.0
    trims_f: Mapping[str, float] = field(default_factory=dict)
    shape: Shape = Shape()
    in_hand: Mapping[str, float] = field(default_factory=dict)
    pad_f: float = 0.0
    spare_cells: int = 0
    patience: float = 1.0
    decoupling_plates: int | None = None


UNTUNED = Tuning()
