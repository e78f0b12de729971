"""Sizing the transistors around a given array, for a given rate."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

from adcsmith.blocks.cdac import switches as sizer
from adcsmith.blocks.cdac import unit as units
from adcsmith.blocks.cdac.schemes.dac import SIDES, Dac, Rail, Side
from adcsmith.blocks.comparator.latched import choose_comparator, expected_figures, slow_delay_s
from adcsmith.blocks.oscillator.relaxation import choose_clock
from adcsmith.blocks.sar_logic.features import Features
from adcsmith.kinds.sar.sizing.budget import Budget
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.timing import Timing, delay_lines, share_time
from adcsmith.sizing.cell_tables import delay_cell_j
from adcsmith.sizing.corners import extremes
from adcsmith.sizing.fets import gate_load_f
from adcsmith.sizing.tuning import Tuning
from adcsmith.spec import Spec
from adcsmith_cells.circuits.comparator import comparator
from adcsmith_cells.circuits.oscillator import oscillator
from adcsmith_cells.circuits.sampler import BootstrapSize, sampler
from adcsmith_cells.circuits.switch_matrix import Switch, switch_matrix
from adcsmith_cells.process.model import Process

_TRACK_FACTOR = 1.3  # on a unit's stray, for the track that feeds it
_KICK_SHARE = 0.3  # of the time that the comparator takes to kick
_GATE_LOAD_COST = 3.0  # a switch's gate also costs its driver and its drain


class TooSlow(Exception):
    """Names the part that cannot keep up."""


@dataclass(frozen=True)
class Sizer:
    spec: Spec
    dac: Dac
    budget: Budget
    tuning: Tuning
    process: Process

    def plan(self, unit: units.Unit, rate_hz: float) -> SarPlan:
        """A self-timed converter gets the delay line that costs least, together with its switches."""
        spec, process = self.spec, self.process
        features = Features(channels=spec.channels, serial=spec.output == "serial")
        if spec.timing == "synchronous":
            return self._with(features, unit, rate_hz)
        plans, reason = [], TooSlow("the logic")
        for length in delay_lines(spec.supply, process):
            try:
                timed = replace(features, delay_cells=length + self.tuning.spare_cells)
                plans.append(self._with(timed, unit, rate_hz))
            except TooSlow as part:
                reason = part
        if not plans:
            raise reason
        return min(plans, key=self._self_timed_cost)

    def _self_timed_cost(self, plan: SarPlan) -> tuple[float, float]:
        latch = expected_figures(plan.comparator, self.dac, plan.supply_v, self.process)
        line_j = plan.features.delay_cells * self.dac.steps * delay_cell_j(self.process, plan.supply_v)
        gates_j = _GATE_LOAD_COST * sum(plan.loads_f.values()) * plan.supply_v**2
        return max(max(latch.noise_v) / self.budget.comparator_noise_v, 1.15), line_j + gates_j + sum(
            latch.energy_j
        )

    def _with(self, features: Features, unit: units.Unit, rate_hz: float) -> SarPlan:
        spec, dac, process, supply_v = self.spec, self.dac, self.process, self.spec.supply
        haste = self.tuning.haste
        clock_hz, clock = rate_hz * features.clocks(dac.steps), None
        if spec.clock == "internal":
            if (clock := choose_clock(clock_hz, supply_v, process)) is None:
                raise TooSlow("the oscillator")
            features = replace(features, divider_stages=clock.divider_stages)
        timing = share_time(
            dac,
            features,
            rate_hz * (clock.spread[1] if clock else 1),
            supply_v,
            process,
            haste,
            self.tuning.spare_cells,
        )
        if not timing.logic_fits or min(timing.settle_s, timing.decide_s) <= 0:
            raise TooSlow("the logic")
        timing = replace(timing, settle_s=timing.settle_s / haste, decide_s=timing.decide_s / haste)
        unit_f = unit.capacitance(process)
        array_f = unit_f * units.units_per_side(dac, "top")
        corners = extremes(spec.corners) if spec.corners.required else []
        latch = choose_comparator(
            dac, self.budget, array_f, timing.decide_s, supply_v, process, self.tuning.least_gate_um2, corners
        )
        if latch is None:
            raise TooSlow("the comparator")

        # The switches between the pin and the array are in series, so they share the time.
        on_bottom, muxed = dac.samples_on_bottom, spec.channels > 1
        timing = replace(timing, track_s=timing.track_s / haste / (1 + on_bottom + muxed))
        follow_hz = rate_hz * (1 + muxed)
        top = self._sampler(array_f, timing, 0 if on_bottom else follow_hz)
        loaded_f = unit_f * (1 + _TRACK_FACTOR * units.bottom_stray(unit, process))
        matrices = {side: self._matrix(side, loaded_f, timing, follow_hz) for side in SIDES}
        quick_s = _KICK_SHARE * min(expected_figures(latch, dac, supply_v, process).amplifying_s)
        plan = SarPlan(
            dac=dac,
            features=features,
            unit=unit,
            unit_sigma=units.unit_sigma(spec, unit_f, process),
            comparator=latch,
            sampler_switch=top[0],
            sampler_bootstrap=top[1],
            switches={
                side: self._balanced(switches, loaded_f, quick_s) for side, (switches, _) in matrices.items()
            },
            matrix_bootstrap=matrices["p"][1],
            channel_switch=self._sampler(array_f * (loaded_f / unit_f if on_bottom else 1), timing, follow_hz)
            if muxed
            else None,
            clock=clock,
            supply_v=supply_v,
            clock_hz=clock_hz,
            settle_s=timing.settle_s * haste,
            hold_s=timing.hold_s + timing.waits * slow_delay_s(latch, array_f, supply_v, process),
        )
        return replace(plan, loads_f=_loads_f(plan, process))

    def _balanced(self, switches: tuple[Switch, ...], unit_f: float, quick_s: float) -> tuple[Switch, ...]:
        units_of = {plate.bottom: plate.units for plate in self.dac.plates}
        # Two arrays leave `vcm` together. A lone one leaves its idle twin behind.
        rails = (Rail.HIGH,) if self.dac.differential else (Rail.HIGH, Rail.MID)
        balanced: list[Switch] = []
        for plate, group in groupby(switches, key=lambda switch: switch.plate):
            own = list(group)
            for rail in rails:
                own = sizer.balanced(
                    own, rail, units_of[plate] * unit_f, quick_s, self.spec.supply, self.process
                )
            balanced += own
        return tuple(balanced)

    def _sampler(self, farads: float, timing: Timing, follow_hz: float) -> sizer.Sampler:
        # A switch that only passes `vcm` is always bootstrapped: a transmission gate would only leak more.
        pump = self.spec.sampling == "boosted" and follow_hz > 0
        found = sizer.choose_sampler(
            farads, self.dac, timing.track_s, follow_hz, pump, self.spec.supply, self.process
        )
        if found is None:
            raise TooSlow("the sampling switches")
        return found

    def _matrix(
        self, side: Side, unit_f: float, timing: Timing, follow_hz: float
    ) -> tuple[tuple[Switch, ...], BootstrapSize | None]:
        dac, supply_v, process = self.dac, self.spec.supply, self.process
        inputs: Mapping[str, list[Switch]] = {}
        bootstrap = None
        if any(Rail.INPUT in plate.rails for plate in dac.side(side)):
            pump = self.spec.sampling == "boosted"
            found = sizer.input_switches(
                dac, side, unit_f, timing.track_s, follow_hz, pump, supply_v, process
            )
            if found is None:
                raise TooSlow("the sampling switches")
            inputs, bootstrap = found
        switches = []
        for plate in (plate for plate in dac.side(side) if plate.switched):
            for rail in plate.rails:
                if rail is Rail.INPUT:
                    switches += inputs[plate.bottom]
                elif switch := sizer.reference_switch(
                    plate, rail, sizer.plate_lsbs(plate, dac), unit_f, timing.settle_s, supply_v, process
                ):
                    switches.append(switch)
                else:
                    raise TooSlow("the switches to vcm" if rail is Rail.MID else "the reference switches")
        return tuple(switches), bootstrap


def _loads_f(plan: SarPlan, process: Process) -> dict[str, float]:
    top = sampler(process, plan.sampler_switch, plan.sampler_bootstrap)
    driven = [("compare", comparator(process, plan.comparator), "clk")]
    for side in SIDES:
        driven.append(("sample", top, "sample"))
        if plan.switches[side]:
            matrix = switch_matrix(process, plan.switches[side], plan.matrix_bootstrap)
            controls = dict.fromkeys(s.control for s in plan.switches[side] if s.control in matrix.pins)
            driven += [(control, matrix, control) for control in controls]
            driven += [("sample_bottom", matrix, "sample")] * bool(plan.matrix_bootstrap)
    if plan.channel_switch:
        channel = sampler(process, *plan.channel_switch)
        driven += [
            (f"select_{side}{k}", channel, "sample")
            for k in range(plan.features.channels)
            for side in plan.input_sides
        ]
    if plan.clock:
        driven.append(("run", oscillator(process, plan.clock.size), "run"))
    loads: dict[str, float] = defaultdict(float)
    for output, circuit, pin in driven:
        loads[output] += gate_load_f(circuit, pin, plan.supply_v, process)
    return dict(loads)
