"""The sizes of everything analog in a SAR converter."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from adcsmith.blocks.cdac.schemes.dac import Dac, Side
from adcsmith.blocks.cdac.switches import Sampler
from adcsmith.blocks.cdac.unit import Unit, units_per_side
from adcsmith.blocks.oscillator.relaxation import Clock
from adcsmith.blocks.sar_logic.features import Features
from adcsmith.kinds.sar.sizing.top_plate import TopPlate, top_plate
from adcsmith_cells.circuits.comparator import ComparatorSize
from adcsmith_cells.circuits.sampler import BootstrapSize
from adcsmith_cells.circuits.switch_matrix import Switch
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class SarPlan:
    """`unit_sigma` is one unit's relative mismatch; `loads_f` is the gate load on each logic output.

    `hold_s` is how long a sample must last. `channel_switch` is each of the multiplexer's, if there is one.
    `settle_s` is the time that a plate was given to settle.
    """

    dac: Dac
    features: Features
    unit: Unit
    unit_sigma: float
    comparator: ComparatorSize
    sampler_switch: FetSize
    sampler_bootstrap: BootstrapSize
    switches: Mapping[Side, tuple[Switch, ...]]
    matrix_bootstrap: BootstrapSize | None
    channel_switch: Sampler | None
    clock: Clock | None
    supply_v: float
    clock_hz: float
    hold_s: float
    settle_s: float
    loads_f: Mapping[str, float] = field(default_factory=dict)
    msb_bits: int = 0
    bridge_f: float = 0.0
    trims_f: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def clocks_per_conversion(self) -> int:
        return self.features.clocks(self.dac.steps)

    @property
    def input_sides(self) -> tuple[Side, ...]:
        return ("p", "n") if self.dac.differential else ("p",)

    def array_f(self, process: Process) -> float:
        """What one of the comparator's inputs sees."""
        return units_per_side(self.dac, "top") * self.unit.capacitance(process)

    def top_plate(self, process: Process) -> TopPlate:
        return top_plate(self.comparator, self.sampler_bootstrap, self.supply_v, process)
