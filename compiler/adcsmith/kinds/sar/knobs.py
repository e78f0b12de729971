"""The knobs that one round of a SAR converter's build may change for the next."""

from dataclasses import dataclass, field

from adcsmith.blocks.cdac.needs import DacKnobs
from adcsmith.blocks.comparator.role import ComparatorKnobs
from adcsmith.blocks.sampler.role import SamplerKnobs
from adcsmith.blocks.sar_logic.controller import SarLogicKnobs


@dataclass(frozen=True)
class Shape:
    """The floorplan options that fit a converter into a given room. The default is its natural shape.

    The arrays are at most `columns` units wide. When `stacked` they stand side by side above the comparator,
    not on either side of it. `shrink` multiplies the unit capacitor.
    """

    columns: int = 0
    stacked: bool = False
    shrink: float = 1.0


@dataclass(frozen=True)
class SarKnobs:
    """Each block's own knobs, and the floorplan's. The defaults change nothing.

    `reach` is the number of the widest spans of conditions that sizing leaves untried.
    """

    dac: DacKnobs = field(default_factory=DacKnobs)
    comparator: ComparatorKnobs = field(default_factory=ComparatorKnobs)
    sampler: SamplerKnobs = field(default_factory=SamplerKnobs)
    logic: SarLogicKnobs = field(default_factory=SarLogicKnobs)
    shape: Shape = field(default_factory=Shape)
    reach: int = 0
