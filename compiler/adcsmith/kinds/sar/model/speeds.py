"""How quick each part of a converter is under one condition, with the loads that it really has."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from adcsmith.blocks.cdac import switches
from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.blocks.comparator.latched import slow_delay_s
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.model.prediction import Floats
from adcsmith.sizing.corners import TYPICAL, Condition, Scaling
from adcsmith.sizing.fets import fet_table, width_um
from adcsmith.sizing.tables import sampler_sizes
from adcsmith_cells.circuits.sampler import BootstrapSize
from adcsmith_cells.circuits.switch_matrix import Switch
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class Speeds:
    plan: SarPlan
    process: Process
    parasitics: Parasitics
    condition: Condition

    @cached_property
    def scale(self) -> Scaling:
        return Scaling(self.process, self.plan.supply_v, self.condition)

    @property
    def references(self) -> list[Switch]:
        return [
            switch for side in self.plan.switches.values() for switch in side if switch.source != Rail.INPUT
        ]

    def plate_tau_s(self, switch: Switch) -> float:
        """A plate's time constant through one of its switches, its own wire and the reference's."""
        table = fet_table(switch.fet, self.plan.supply_v, self.process)
        ohms = float(table["ohm_um"]) / width_um(switch.size) * self.scale.of(f"switch:{switch.fet}", "ohm")
        return (ohms + self._wire_ohm(switch.plate, switch.source)) * self.parasitics.total(switch.plate)

    def settling_s(self) -> float:
        """For the slowest plate to slew and settle."""
        plates, times = {plate.bottom: plate for plate in self.plan.dac.plates}, []
        for switch in self.references:
            farads, lsbs = (
                self.parasitics.total(switch.plate),
                switches.plate_lsbs(plates[switch.plate], self.plan.dac),
            )
            own_s = switches.settling_s(switch, farads, lsbs, self.plan.supply_v, self.process)
            wire_s = (
                self._wire_ohm(switch.plate, switch.source) * farads * math.log(lsbs / switches.SETTLED_LSB)
            )
            switched_s = own_s * self.scale.of(f"switch:{switch.fet}", "ohm") + wire_s
            times.append(math.hypot(switched_s, self._recovery_s(switch.source, farads, lsbs)))
        return max(times)

    def _recovery_s(self, reference: str, plate_f: float, lsbs: float) -> float:
        """For a reference behind a pad to recover from feeding a plate, with at most all plates on it."""
        if reference not in self.parasitics.pads:
            return 0.0
        ohms, pad_f = self.parasitics.pads[reference]
        load_f = sum(
            self.parasitics.total(each.plate) for each in self.references if each.source == reference
        )
        return ohms * (pad_f + load_f) * math.log1p(lsbs * plate_f / (plate_f + pad_f) / switches.SETTLED_LSB)

    def deciding_s(self) -> float:
        plan = self.plan
        return slow_delay_s(
            plan.comparator, plan.array_f(self.process), plan.supply_v, self.process
        ) * self.scale.comparator(plan.comparator)

    def tracking_tau_s(self) -> Floats:
        """From the pin to the sample, at each tabulated input level."""
        plan, top_f = self.plan, self.parasitics.total("top_p")
        sampler_ohm = self._sampler_ohm(plan.sampler_bootstrap)
        passed_f = top_f
        if plan.matrix_bootstrap:
            inputs = [s for s in plan.switches["p"] if s.source == Rail.INPUT and s.control == "boost"]
            passed_f = sum(self.parasitics.total(switch.plate) for switch in inputs)
            rated = {size: switch for switch, size in sampler_sizes(self.process).values()}[
                plan.matrix_bootstrap
            ]
            f_per_um = max(self.parasitics.total(s.plate) / width_um(s.size) for s in inputs)
            taus = self._sampler_ohm(plan.matrix_bootstrap) * width_um(rated) * f_per_um
            # The top plates' switch passes one level only.
            taus = taus + sampler_ohm[-1 if plan.dac.top_rest is Rail.HIGH else len(sampler_ohm) // 2] * top_f
        else:
            taus = sampler_ohm * top_f
        if plan.channel_switch:
            taus = taus + self._sampler_ohm(plan.channel_switch[1]) * passed_f
        pad_ohm, pad_f = self.parasitics.pads.get("vinp0" if plan.channel_switch else "vinp", (0.0, 0.0))
        return np.asarray(taus + self._wire_ohm("vinp", "top_p") * passed_f + pad_ohm * (pad_f + passed_f))

    def tracking_s(self) -> float:
        """For the samplers to turn on and settle a full step."""
        plan = self.plan
        rise_s = float(switches.sampler_table(plan.sampler_bootstrap, plan.supply_v, self.process)["rise_s"])
        settling = math.log(2**plan.dac.resolution / switches.SETTLED_LSB)
        return rise_s * self.scale.of("switch:p", "ohm") + float(self.tracking_tau_s().max()) * settling

    def droop_per_s(self) -> float:
        """The share of the supply that a top plate may lose in a second."""
        plan = self.plan
        amperes = plan.top_plate(self.process).leak_a * self.scale.sampler(
            plan.sampler_bootstrap.pump, "off_a", TYPICAL
        )
        for bridge in plan.dac.bridges[:1]:
            purge = switches.purge_switch(bridge.rest, self.process)
            off_a = width_um(purge.size) * float(
                fet_table(purge.fet, plan.supply_v, self.process)["off_a_per_um"]
            )
            amperes += off_a * self.scale.of(f"switch:{purge.fet}", "off_a", TYPICAL) / bridge.ratio
        return amperes / self.parasitics.total("top_p") / plan.supply_v

    def _sampler_ohm(self, size: BootstrapSize) -> Floats:
        return switches.sampler_table(size, self.plan.supply_v, self.process)["ohm"] * self.scale.sampler(
            size.pump, "ohm"
        )

    def _wire_ohm(self, *nets: str) -> float:
        return sum(self.parasitics.ohms.get(net, 0.0) for net in nets) * self.scale.wires
