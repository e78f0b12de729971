"""Sizing a SAR converter's blocks around a given unit, for a given rate."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from adcsmith.blocks.cdac.common_mode import common_modes, top_shifts_v
from adcsmith.blocks.cdac.needs import DacNeeds
from adcsmith.blocks.cdac.schemes.dac import SIDES, Dac, Rail
from adcsmith.blocks.cdac.sizing import Drive, loaded_unit_f, size_dac
from adcsmith.blocks.cdac.switches import FLAVOURS, mid_flavour
from adcsmith.blocks.cdac.unit import Unit, draw_unit, units_per_side
from adcsmith.blocks.comparator.choice import TOLERATED_EXCESS, ComparatorNeeds, Deadline, size_comparator
from adcsmith.blocks.comparator.latched import LatchedComparator
from adcsmith.blocks.oscillator.role import size_oscillator
from adcsmith.blocks.sampler.role import SETTLED_LSB, Tracking, size_sampler, tabulated_samplers
from adcsmith.blocks.sar_logic.features import Features
from adcsmith.core.block import TooSlow
from adcsmith.core.corner import SLOW, TYPICAL, Corner
from adcsmith.core.surroundings import Surroundings
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.kinds.sar.sizing.budget import Budget
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.protection import protection_of
from adcsmith.kinds.sar.sizing.reach import Derating
from adcsmith.kinds.sar.sizing.timing import QUICK_LINES, delay_lines, pace_at, share_time
from adcsmith.kinds.sar.spec import Spec
from adcsmith.sizing.cell_tables import delay_cell_j
from adcsmith.sizing.fets import gate_load_f
from adcsmith_cells.process import Process

_KICK_SHARE = 0.3  # of the time that the comparator takes to kick
# A single-ended array's plates on `vcm` give way to the kick more than those on the references, and by how
# much depends on the corner. That costs up to a third of the kick in DNL, unless the kick is slow.
_BEARABLE_KICK_LSB, _CALM_KICK_SHARE = 1.5, 0.06
_ESD_SHARE = 0.3  # of the time for tracking
_GATE_LOAD_COST = 3.0  # a switch's gate also costs its driver and its drain


@dataclass(frozen=True)
class Sizer:
    """The blocks must work at the slow corner at the nominal supply and temperature, and at all `corners`.

    Against leakage it may take a `low_leakage` sampler, and decide in a `burst`.
    """

    spec: Spec
    needs: DacNeeds
    dac: Dac
    budget: Budget
    knobs: SarKnobs
    process: Process
    corners: Sequence[Corner] = ()
    low_leakage: bool = False
    burst: bool = False

    @cached_property
    def _flavours(self) -> dict[Rail, str]:
        return FLAVOURS | {Rail.MID: mid_flavour((SLOW, *self.corners), self.spec.supply, self.process)}

    @cached_property
    def _surroundings(self) -> dict[Corner, Surroundings]:
        return {each: self.spec.environment.at(each, self.spec.supply) for each in (SLOW, *self.corners)}

    @cached_property
    def _deratings(self) -> dict[Corner, Derating]:
        sampler = tabulated_samplers(self.spec.sampling, self.spec.supply, self.process)[0]
        return {each: Derating.at(each, self._flavours, sampler) for each in self.corners}

    def on_unit(self, unit_f: float) -> SarPlan:
        """The plan for the smallest unit of at least `unit_f`. Raises `TooSlow`.

        A self-timed converter gets the delay line that costs least together with its switches.
        """
        spec, process = self.spec, self.process
        unit, rate_hz = draw_unit(spec.dac.capacitor, unit_f, process), spec.sample_rate
        features = Features(channels=spec.channels, serial=spec.output == "serial", burst=self.burst)
        if spec.timing == "synchronous" and not self.burst:
            return self._with(features, unit, rate_hz)
        extra = self.knobs.logic.extra_delay_cells
        lines = [replace(features, delay_cells=n + extra) for n in delay_lines(spec.supply, process)]
        try:
            return self._cheapest(lines, unit)
        except TooSlow:
            if self.burst:
                raise
        quick = [replace(features, delay_cells=1 + extra, quick_cells=n) for n in QUICK_LINES]
        return self._cheapest(quick, unit)

    def _cheapest(self, lines: Sequence[Features], unit: Unit) -> SarPlan:
        """The plan of least cost among delay lines of rising length."""
        best, reason = None, TooSlow("the logic")
        for features in lines:
            try:
                plan = self._with(features, unit, self.spec.sample_rate)
            except TooSlow as part:
                reason = part
                continue
            if best and self._self_timed_cost(plan) > self._self_timed_cost(best):
                break  # the switches have shrunk all that is worth while
            best = plan
        if not best:
            raise reason
        return best

    def _self_timed_cost(self, plan: SarPlan) -> tuple[float, float]:
        latch = plan.comparator.figures()
        line_j = (
            (plan.features.delay_cells + plan.features.quick_cells)
            * self.dac.steps
            * delay_cell_j(self.process, plan.supply_v)
        )
        gates_j = _GATE_LOAD_COST * sum(plan.loads_f.values()) * plan.supply_v**2
        excess = max(max(latch.noise_v) / self.budget.comparator_noise_v, TOLERATED_EXCESS)
        return excess, line_j + gates_j + sum(latch.energy_j)

    def _comparator(self, needs: ComparatorNeeds) -> tuple[LatchedComparator, bool]:
        """The comparator, and whether it had to be a calm one."""
        usual = size_comparator(needs, self.knobs.comparator, self.process)
        kick_lsb = abs(usual.figures().kick_c[0]) / needs.source_f / self.budget.lsb_v
        if self.dac.switches_to_mid and not self.dac.differential and kick_lsb > _BEARABLE_KICK_LSB:
            with suppress(TooSlow):
                return size_comparator(replace(needs, calm=True), self.knobs.comparator, self.process), True
        return usual, False

    def _with(self, features: Features, unit: Unit, rate_hz: float) -> SarPlan:
        spec, dac, knobs, process, supply_v = self.spec, self.dac, self.knobs, self.process, self.spec.supply
        clock_hz, clock = rate_hz * features.clocks(dac.steps), None
        if spec.own_clock:
            clock = size_oscillator(clock_hz, supply_v, process)
            features = replace(features, divider_stages=clock.divider_stages)
        fastest_hz = rate_hz * (clock.spread[1] if clock else 1)
        around, deratings = self._surroundings, self._deratings
        times = {
            corner: share_time(
                dac, features, fastest_hz, pace_at(process, supply_v, corner), knobs, each.duty_cycle
            )
            for corner, each in around.items()
        }
        time = times[SLOW]
        if not all(each.feasible for each in times.values()):
            raise TooSlow("the logic")

        unit_f = unit.capacitance(process)
        array_f = unit_f * units_per_side(dac, "top")
        deciding = ComparatorNeeds(
            supply_v,
            common_modes(dac),
            source_f=array_f,
            done=features.self_timed,
            clock_hz=clock_hz,
            noise_v=self.budget.comparator_noise_v,
            drift_v=self.budget.drift_v,
            offset_v=self.budget.offset_v,
            time_s=time.decide_s,
            shifts_v=top_shifts_v(dac, around[SLOW]),
            deadlines=[
                Deadline(each, top_shifts_v(dac, around[each]), times[each].decide_s) for each in self.corners
            ],
        )
        comparator, calm = self._comparator(deciding)

        # The switches between the pin and the array are in series, so they share the time.
        on_bottom, muxed = dac.samples_on_bottom, spec.channels > 1
        channel_f = array_f * (loaded_unit_f(unit, process) / unit_f if on_bottom else 1)
        esd = protection_of(process, supply_v)
        s_per_ohm = (channel_f + esd.clamps_f) * math.log(2**dac.resolution / SETTLED_LSB)
        esd = esd.at_most(_ESD_SHARE * min(each.track_s for each in times.values()) / s_per_ohm)
        left_s = {
            corner: each.track_s - (around[corner].source_ohm + esd.ohms_at(corner)) * s_per_ohm
            for corner, each in times.items()
        }
        if min(left_s.values()) <= 0:
            raise TooSlow("the source's resistance")
        track_s = min([left_s[SLOW], *(left_s[each] / deratings[each].sampler for each in self.corners)])
        track_s = track_s / knobs.sampler.speed_factor / (1 + on_bottom + muxed)
        tracking = Tracking(dac.resolution, dac.differential, track_s, rate_hz * (1 + muxed))
        # An oscillator may be slow where the samplers leak most.
        stretch = clock.spread[1] / clock.spread[0] if clock else 1.0
        sample_s = {corner: each.sample_s * stretch for corner, each in times.items()}
        sample_s[TYPICAL] = sample_s[SLOW]
        # A switch that must not leak may be half as wide, for twice the distortion of a quick input.
        name, holding = spec.sampling, replace(tracking, rate_hz=tracking.rate_hz / (1 + self.low_leakage))
        if on_bottom:  # it only passes `vcm`, where a transmission gate would leak more
            name, holding = "bootstrapped", replace(tracking, rate_hz=0)
        top = size_sampler(name, array_f, holding, supply_v, process, self.low_leakage).lasting(sample_s)
        kick_s = (_CALM_KICK_SHARE if calm else _KICK_SHARE) * min(comparator.figures().amplifying_s)
        settle_s = {
            rail: min(
                [
                    time.settle_s,
                    *(times[each].settle_s / deratings[each].rails[rail] for each in self.corners),
                ]
            )
            for rail in FLAVOURS
        }
        cdac = size_dac(
            self.needs,
            dac,
            unit,
            Drive(supply_v, self._flavours, settle_s, kick_s, spec.sampling, tracking, sample_s, calm),
            knobs.dac,
            process,
        )
        plan = SarPlan(
            cdac=cdac,
            comparator=comparator,
            sampler=top,
            channel_switch=size_sampler(spec.sampling, channel_f, tracking, supply_v, process).lasting(
                sample_s
            )
            if muxed
            else None,
            clock=clock,
            features=features,
            supply_v=supply_v,
            clock_hz=clock_hz,
            hold_s=time.hold_s + time.waits * comparator.longest_delay_s(SLOW, deciding.shifts_v),
            settle_s=time.settle_s,
            protection=esd,
        )
        return replace(plan, loads_f=logic_loads_f(plan, process))


def logic_loads_f(plan: SarPlan, process: Process) -> dict[str, float]:
    """The gates on each output of the logic."""
    top, cdac = plan.sampler.schematic("sampler"), plan.cdac
    driven = [("compare", plan.comparator.schematic("comparator"), "clk")]
    for side in SIDES:
        driven.append(("sample", top, "sample"))
        if cdac.switches[side]:
            matrix = cdac.switch_matrix(side)
            controls = dict.fromkeys(s.control for s in cdac.switches[side] if s.control in matrix.pins)
            driven += [(control, matrix, control) for control in controls]
            driven += [("sample_bottom", matrix, "sample")] * bool(cdac.input_driver)
    if plan.channel_switch:
        channel = plan.channel_switch.schematic("channel")
        driven += [
            (f"select_{side}{k}", channel, "sample")
            for k in range(plan.features.channels)
            for side in plan.input_sides
        ]
    if plan.clock:
        driven.append(("run", plan.clock.schematic("oscillator"), "run"))
    loads: dict[str, float] = defaultdict(float)
    for output, circuit, pin in driven:
        loads[output] += gate_load_f(circuit, pin, plan.supply_v, process)
    return dict(loads)
