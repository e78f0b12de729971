"""A capacitor DAC as a block: its arrays, their switches, and any bridge."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from adcsmith.blocks.cdac import switches as sizes
from adcsmith.blocks.cdac.estimate import estimated_parasitics
from adcsmith.blocks.cdac.needs import DacKnobs
from adcsmith.blocks.cdac.schemes.dac import Dac, Plate, Rail, Side
from adcsmith.blocks.cdac.unit import Unit, bottom_stray, draw_exactly, units_per_side
from adcsmith.blocks.dac import DacBlock
from adcsmith.blocks.sampler.role import SETTLED_LSB, Sampler
from adcsmith.core.block import Extracted
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Result, metrics_of
from adcsmith.sizing.fets import fet_table, width_um
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.circuits.sampler import ResetSwitch
from adcsmith_cells.circuits.switch_matrix import Switch, switch_matrix
from adcsmith_cells.netlist import Channel, Circuit, Column, MimUnit
from adcsmith_cells.process import Process


@dataclass(frozen=True)
class CapacitorDac(DacBlock):
    """A DAC that runs `scheme` on units of `unit`, each with a relative mismatch of `unit_sigma`.

    Where the bottom plates sample, `input_driver` drives their input switches. `evaluate` also gives
    `leak_a`.
    """

    scheme: Dac
    unit: Unit
    unit_sigma: float
    switches: Mapping[Side, tuple[Switch, ...]]
    input_driver: Sampler | None
    process: Process
    supply_v: float
    knobs: DacKnobs
    msb_bits: int = 0
    bridge_f: float = 0.0

    @property
    def unit_f(self) -> float:
        return self.unit.capacitance(self.process)

    @property
    def capacitance_f(self) -> float:
        return units_per_side(self.scheme, "top") * self.unit_f

    @property
    def reference_switches(self) -> list[Switch]:
        return [switch for side in self.switches.values() for switch in side if switch.source != Rail.INPUT]

    @property
    def boosted_um(self) -> float:
        """The width of the input switches on one side's bootstrap."""
        return sum(width_um(switch.size) for switch in self.switches["p"] if switch.control == "boost")

    @cached_property
    def switch_loads_f(self) -> dict[str, float]:
        """The switches' own capacitance on each plate that they drive."""
        loads: dict[str, float] = defaultdict(float)
        for switch in (*self.switches["p"], *self.switches["n"]):
            loads[switch.plate] += self._per_width(switch, "drain_f_per_um")
        for bridge in self.scheme.bridges:
            loads[bridge.sub] = self._per_width(
                sizes.reset_switch(bridge.rest, self.process), "drain_f_per_um"
            )
        return dict(loads)

    def expected_parasitics(self) -> Parasitics:
        """The capacitances before there is a layout to extract."""
        stray, reset_f = bottom_stray(self.unit, self.process), self.switch_loads_f.get("sub_p", 0.0)
        return estimated_parasitics(self.scheme, self.unit_f, stray, self.process, reset_f)

    def schematic(self, name: str) -> Circuit:
        """The positive side's array alone, with its pins on the boundary."""
        array = self.array(f"{name}_units", self.scheme.side("p"), aspect=1.0)
        circuit = Circuit(name, array.pins, rails=array.rails, sensitive=array.pins[:1])
        circuit.sides = {pin: "bottom" for pin in array.pins if pin not in array.rails}
        circuit.sides[array.pins[0]] = "right"
        circuit.add("array_p", array)
        circuit.floorplan = Column((Channel(array.rails), "array_p"))
        return circuit

    def array(self, name: str, plates: Sequence[Plate], aspect: float, columns: int = 0) -> Circuit:
        """One common-centroid array of `plates`, at most `columns` units wide if that is given."""
        units: Counter[str] = Counter()
        for plate in plates:
            units[plate.bottom] += plate.units
        fixed = tuple(dict.fromkeys(plate.bottom for plate in plates if not plate.switched))
        return capacitor_array(
            self.process,
            self.unit,
            units,
            top=plates[0].top,
            name=name,
            references=fixed,
            trims_f=self.knobs.trims_f,
            aspect=aspect,
            most_columns=columns,
        )

    def bridge(self, name: str) -> Circuit:
        unit, trim_f = draw_exactly(
            "mim" if isinstance(self.unit, MimUnit) else "mom", self.bridge_f, self.process
        )
        return capacitor_array(self.process, unit, {"sub": 1}, top="top", name=name, trims_f={"sub": trim_f})

    def switch_matrix(self, side: Side, name: str = "switches") -> Circuit:
        bootstrap = self.input_driver.bootstrap if self.input_driver else None
        return switch_matrix(self.process, self.switches[side], bootstrap, name)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        parasitics = layout.parasitics if layout else self.expected_parasitics()
        scale = Scaling(self.process, self.supply_v, corner)
        plates = {p.bottom: p for p in self.scheme.plates}
        settling_s = max(
            self._settling_s(switch, sizes.plate_lsbs(plates[switch.plate], self.scheme), scale, parasitics)
            for switch in self.reference_switches
        )
        return Result(
            corner,
            metrics_of("estimated", settling_s=settling_s * scale.capacitors, leak_a=self.leak_a(corner)),
        )

    def leak_a(self, corner: Corner) -> float:
        """The leakage of the positive side's reset switch, referred to the top plate."""
        if not self.scheme.bridges:
            return 0.0
        bridge = self.scheme.bridges[0]
        reset = sizes.reset_switch(bridge.rest, self.process)
        scale = Scaling(self.process, self.supply_v, corner).of(f"switch:{reset.fet}", "off_a", TYPICAL)
        return self._per_width(reset, "off_a_per_um") * scale / bridge.ratio

    def reset_leak_a(self) -> float:
        """The leakage of the leakier reset switch at the typical corner, referred to the top plate."""
        resets = ((sizes.reset_switch(each.rest, self.process), each.ratio) for each in self.scheme.bridges)
        return max((self._per_width(reset, "off_a_per_um") / ratio for reset, ratio in resets), default=0.0)

    def plate_taus_s(self, corner: Corner, parasitics: Parasitics) -> dict[tuple[str, str], float]:
        """Each plate's time constant on each reference, through its switch and both their wires."""
        scale, taus = Scaling(self.process, self.supply_v, corner), {}
        for switch in self.reference_switches:
            ohm_um = float(fet_table(switch.fet, self.supply_v, self.process)["ohm_um"])
            ohms = ohm_um / width_um(switch.size) * scale.of(f"switch:{switch.fet}", "ohm")
            wire_ohm = parasitics.ohms_of(switch.plate, switch.source) * scale.wires
            taus[switch.plate, switch.source] = (
                (ohms + wire_ohm) * parasitics.total(switch.plate) * scale.capacitors
            )
        return taus

    def _settling_s(self, switch: Switch, lsbs: float, scale: Scaling, parasitics: Parasitics) -> float:
        """The time for one plate to slew and settle."""
        farads = parasitics.total(switch.plate)
        own_s = sizes.settling_s(switch, farads, lsbs, self.supply_v, self.process)
        wire_ohm = parasitics.ohms_of(switch.plate, switch.source) * scale.wires
        switched_s = own_s * scale.of(f"switch:{switch.fet}", "ohm") + wire_ohm * farads * math.log(
            lsbs / SETTLED_LSB
        )
        return math.hypot(switched_s, self._recovery_s(switch.source, farads, lsbs, parasitics))

    def _recovery_s(self, reference: str, plate_f: float, lsbs: float, parasitics: Parasitics) -> float:
        """The time for a reference behind a pad to recover from feeding a plate, with all plates on it."""
        if reference not in parasitics.pads:
            return 0.0
        ohms, pad_f = parasitics.pads[reference]
        load_f = sum(
            parasitics.total(each.plate) for each in self.reference_switches if each.source == reference
        )
        return ohms * (pad_f + load_f) * math.log1p(lsbs * plate_f / (plate_f + pad_f) / SETTLED_LSB)

    def _per_width(self, switch: Switch | ResetSwitch, figure: str) -> float:
        return width_um(switch.size) * float(fet_table(switch.fet, self.supply_v, self.process)[figure])
