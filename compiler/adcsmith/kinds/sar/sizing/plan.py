"""The sized analog blocks of a SAR converter."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from adcsmith.blocks.cdac.block import CapacitorDac
from adcsmith.blocks.cdac.schemes.dac import Dac, Side
from adcsmith.blocks.cdac.unit import Unit
from adcsmith.blocks.comparator.latched import LatchedComparator
from adcsmith.blocks.oscillator.role import Oscillator
from adcsmith.blocks.sampler.role import Sampler
from adcsmith.blocks.sar_logic.features import Features
from adcsmith.kinds.sar.sizing.protection import Protection
from adcsmith.kinds.sar.sizing.top_plate import TopPlate, top_plate


@dataclass(frozen=True)
class SarPlan:
    """The sized blocks. `sampler` holds each top plate; `channel_switch` is each of any multiplexer's.

    `hold_s` is how long a sample must last, and `settle_s` the time that a plate has to settle.
    `loads_f` is the gate load on each output of the logic. It is sized for the span number `reach`.
    """

    cdac: CapacitorDac
    comparator: LatchedComparator
    sampler: Sampler
    channel_switch: Sampler | None
    clock: Oscillator | None
    features: Features
    supply_v: float
    clock_hz: float
    hold_s: float
    settle_s: float
    protection: Protection
    loads_f: Mapping[str, float] = field(default_factory=dict)
    reach: int = 0
    notes: tuple[str, ...] = ()

    @property
    def dac(self) -> Dac:
        """The switching scheme."""
        return self.cdac.scheme

    @property
    def unit(self) -> Unit:
        return self.cdac.unit

    @property
    def clocks_per_conversion(self) -> int:
        return self.features.clocks(self.dac.steps)

    @property
    def deciding_clocks(self) -> int:
        return 1 if self.features.asynchronous else self.dac.steps

    @property
    def samplers(self) -> list[Sampler]:
        """Each kind of sampler that it has, with the gate driver of any switch matrix."""
        return [each for each in (self.sampler, self.channel_switch, self.cdac.input_driver) if each]

    @property
    def input_sides(self) -> tuple[Side, ...]:
        return ("p", "n") if self.dac.differential else ("p",)

    def inputs(self, side: Side) -> dict[str, str]:
        """A side's input pins, each with the net behind its ESD resistor."""
        channels = self.features.channels
        suffixes = [f"{side}{channel}" for channel in range(channels)] if channels > 1 else [side]
        inner = "input_" if self.protection else "vin"
        return {f"vin{each}": inner + each for each in suffixes if side in self.input_sides}

    @property
    def references(self) -> tuple[str, ...]:
        return ("vrefp", "vrefn", *(("vcm",) if self.dac.uses_mid else ()))

    @property
    def top_plate(self) -> TopPlate:
        return top_plate(self.comparator, self.sampler)
