"""Sizing the R-2R converter: a ladder that matches, and timers that wait for it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from adcsmith.blocks.comparator.time_domain import TIME_DOMAIN_ROW, TimeDomainComparator
from adcsmith.blocks.sampler.role import Sampler, tabulated_sampler
from adcsmith.core.block import Extracted
from adcsmith.core.corner import EVEN_CORNERS, TYPICAL, Corner
from adcsmith.core.errors import InputError
from adcsmith.core.registries import topology
from adcsmith.core.wording import with_prefix
from adcsmith.kinds.r2r.ladder import SETTLED_LSB, ResistorLadder
from adcsmith.kinds.sar.spec import Spec
from adcsmith.sizing.cell_tables import gate_delay_s
from adcsmith.sizing.plates import mim_plates
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.coupling import Plates
from adcsmith_cells.circuits.ladder import DIVIDER_FINGERS, LadderSize, ladder_switches
from adcsmith_cells.circuits.rc_timer import TIMER_RESISTOR
from adcsmith_cells.netlist import MimUnit
from adcsmith_cells.process.model import Process

CLOCKS = 4  # one of them samples
SAMPLING_UNITS = 4  # to one on the divider, whose first step is then a quarter of full scale
STEP_GATES = 16  # from a decision to the timer, and from the timer to the lines

# At 10 bits. The first is the area of the top bit's R.
_UNIT_UM2, _UNIT_F, _DIVIDER_F = 500.0, 50e-15, 800e-15
_MOST_UM2, _STRIP_UM, _LEAST_OHM = 2400.0, (22.0, 60.0), 15e3
_MOST_DOUBLINGS, _SWITCH_ERROR_LSB = 5, 0.3
_SAMPLER, _BOOSTER = "2", "120"
_FLUSH_GATES, _LEAST_TIMING_F, _MARGIN = 60, 80e-15, 1.15
_ROW_OVERHEAD_UM = 8.0
_ROW_STRIPS = {1: 70, 2: 108}  # by bits per step: as wide as half of what lies below


@dataclass(frozen=True)
class LadderKnobs:
    """The converter's knobs. `area_scale` multiplies the ladders' area, `delay_scale` the timers' delays.

    `divider_trim` is the logarithm of a factor on the divider's larger capacitor.
    """

    area_scale: float = 1.0
    delay_scale: float = 1.0
    divider_trim: float = 0.0


@dataclass(frozen=True)
class LadderPlan:
    """A sized R-2R converter. `timers` are the capacitors of a step's two delays: the flush, and the rest."""

    resolution: int
    bits_per_step: int
    supply_v: float
    clock_hz: float
    ladder: LadderSize
    unit: MimUnit
    divider: tuple[Plates, Plates]
    timers: tuple[Plates, Plates]
    sampler: Sampler
    booster: Sampler
    comparator: TimeDomainComparator
    process: Process

    @property
    def steps(self) -> int:
        return self.resolution // self.bits_per_step

    @property
    def slices(self) -> tuple[str, ...]:
        """Each comparator, by the name of its top plates."""
        return ("lower", "top", "upper") if self.bits_per_step == 2 else ("top",)

    @property
    def load_f(self) -> float:
        """The load on each ladder: the sampling capacitors, in series with the rest of their top plates."""
        unit_f, fits = self.unit.capacitance(self.process), self.process.fits
        through_f = 1 / (
            1 / (SAMPLING_UNITS * unit_f) + 1 / (unit_f + fits.ladder_top_wire_f + self.comparator.input_f)
        )
        return len(self.slices) * (through_f + fits.ladder_plate_wire_f) + fits.ladder_plate_wire_f

    @cached_property
    def dac(self) -> ResistorLadder:
        input_f = self.comparator.input_f
        return ResistorLadder(
            self.ladder, self.resolution, self.load_f, self.slices, input_f, self.process, self.supply_v
        )

    def farads(self, plates: Plates) -> float:
        return plates[1] * plates[0].capacitance(self.process)

    def waits_s(self, scale: Scaling) -> np.ndarray:
        """The timers' delays: [timer, edge]."""
        rc_s = TIMER_RESISTOR.ohms(self.process) * np.array([self.farads(each) for each in self.timers])
        return np.outer(rc_s, [scale.at("timer", edge) for edge in ("rise", "fall")])

    def needs_s(self, scale: Scaling, layout: Extracted | None) -> dict[str, float]:
        """The time needed by the `flush`, the `amplifier` after it, and the whole step's `settling`."""
        held_f, shared_f = map(self.farads, self.divider)
        recovery_s = self.comparator.evaluate(scale.corner, None)["recovery_s"]
        flush_s = _FLUSH_GATES * self.gate_s(scale)
        turns, sharing_s = math.log(2 ** (self.resolution - 1) / SETTLED_LSB), 0.0
        if self.bits_per_step == 2:
            switches = f"ladder_switch:{self.ladder.switches}"
            on_ohm, sharing_ohm = (
                max(scale.at(switches, f"{kind}_{state}") for kind in "np") / DIVIDER_FINGERS
                for state in ("ohm", "quarter_ohm")
            )
            flush_s += turns * on_ohm * shared_f
            priming_ohm = scale.at("ladder_switch:regular", "p_ohm")
            sharing_s = turns * held_f * max(0.75 * sharing_ohm, priming_ohm)
        return {
            "flush": flush_s,
            "amplifier": recovery_s + sharing_s,
            "settling": self.dac.evaluate(scale.corner, layout)["settling_s"] + recovery_s / 2,
        }

    def gate_s(self, scale: Scaling) -> float:
        return gate_delay_s(self.process, self.supply_v) * scale.gates

    def converting_s(self, scale: Scaling) -> float:
        """The time of a conversion's steps. At the slow corner, R and C are taken as high too."""
        spread = self.process.spice.rc_spread if scale.corner.process == "slow" else 1.0
        waits_s = sum(self.waits_s(scale)[:, step % 2].sum() for step in range(self.steps))
        deciding_s = self.comparator.evaluate(scale.corner, None)["delay_s"] + STEP_GATES * self.gate_s(scale)
        return float(spread * waits_s + self.steps * deciding_s)

    def sampling_s(self, scale: Scaling) -> float:
        """The time for the amplifiers to auto-zero, from wherever the last conversion left their inputs."""
        table = self.sampler.table
        unit_f = self.unit.capacitance(self.process)
        switch_s = (
            self.sampler.scale(scale.corner, "ohm") * table["ohm"].max() * len(self.slices) * 5 * unit_f
        )
        zeroing_s = self.comparator.evaluate(scale.corner, None)["recovery_s"] * (1.5 + unit_f / _UNIT_F)
        return float(
            zeroing_s + switch_s * math.log(2**self.resolution / SETTLED_LSB) + table["rise_s"] * scale.gates
        )


def plan_ladder(spec: Spec, process: Process, knobs: LadderKnobs) -> LadderPlan:
    """The lowest-cost plan among those that keep the rate at the most corners."""
    nominal = [Scaling(process, spec.supply, Corner(corner)) for corner in EVEN_CORNERS]
    every = [*nominal, *(Scaling(process, spec.supply, each) for each in spec.corners.extremes())]
    plans = [
        (_timed(plan, scales, knobs.delay_scale), scales)
        for plan in _untimed(spec, process, knobs)
        for scales in ([every] if spec.corners.required else [every, nominal])
    ]

    def headroom(plan: LadderPlan, scales: list[Scaling]) -> float:
        periods_s = (max(plan.converting_s(each) / (CLOCKS - 1), plan.sampling_s(each)) for each in scales)
        return 1 / max(periods_s) / plan.clock_hz

    def merit(each: tuple[LadderPlan, list[Scaling]]) -> tuple[int, bool, float]:
        return -len(each[1]), each[0].ladder.switches == "low", _cost(each[0])

    if quick := [each for each in plans if headroom(*each) >= 1]:
        return min(quick, key=merit)[0]
    highest_hz = 0.97 * max(headroom(*each) for each in plans) * spec.sample_rate
    raise InputError(
        f"the ladder and the comparator cannot settle that quickly at {spec.supply:g} V; the nearest valid "
        f"value is {with_prefix(highest_hz, 'S/s')}",
        key="sample_rate",
    )


def _untimed(spec: Spec, process: Process, knobs: LadderKnobs) -> Iterator[LadderPlan]:
    per_step, finer = 2 if spec.switching == "two-bit" else 1, 2.0 ** (spec.resolution - 10)
    unit = mim_plates(_UNIT_F * max(finer, 1), process)[0]
    held_f = _DIVIDER_F * float(np.clip(finer, 0.25, 2))
    shared_f = (
        3 * (held_f + process.fits.divider_wire_f + 1.7 * unit.capacitance(process))
        - process.fits.divider_store_wire_f
    )
    shared_f *= math.exp(knobs.divider_trim)
    divider = (mim_plates(held_f, process), mim_plates(shared_f, process))
    sampler, booster = (tabulated_sampler(process, row, spec.supply) for row in (_SAMPLER, _BOOSTER))
    comparator = topology("comparator", "time-domain")(TIME_DOMAIN_ROW, process, spec.supply)
    area_um2 = min(_UNIT_UM2 * finer**1.6 * knobs.area_scale, _MOST_UM2)
    # Two bits a step never try the last one on the ladder.
    bits = spec.resolution - (per_step - 1)
    for switches in ladder_switches(process):
        for ladder in _ladders(bits, area_um2, _ROW_STRIPS[per_step], switches, process):
            ladder = _with_switches(ladder, spec.resolution, Scaling(process, spec.supply, TYPICAL))
            yield LadderPlan(
                spec.resolution,
                per_step,
                spec.supply,
                CLOCKS * spec.sample_rate,
                ladder,
                unit,
                divider,
                divider,
                sampler,
                booster,
                comparator,
                process,
            )


def _ladders(
    bits: int, area_um2: float, row_strips: int, switches: str, process: Process
) -> Iterator[LadderSize]:
    """Candidate ladders. Each bit has half the area of the one above, the least total for their mismatch."""
    width_um, (shortest, longest) = process.resistor.width / 1e3, _STRIP_UM
    area_um2 = max(area_um2, width_um * shortest)
    for spread, top in product(range(1, 17), range(1, 13)):
        length_um = area_um2 / (width_um * spread * top**2)
        # A small ladder gets its speed from more area than it needs.
        length_um = max(length_um, shortest) if top == 1 else length_um
        series = tuple(max(round(top / 2 ** (below / 2)), 1) for below in reversed(range(bits)))
        size = LadderSize(10 * round(100 * length_um), spread, series, (1,) * bits, 0, switches)
        if shortest <= length_um <= longest and size.unit(0).ohms(process) >= _LEAST_OHM:
            square = int((3 * sum(map(size.strips, range(bits))) * length_um / 2) ** 0.5)
            yield replace(size, row_strips=max(row_strips, size.strips(bits - 1), square))


def _with_switches(size: LadderSize, resolution: int, scale: Scaling) -> LadderSize:
    """The ladder with switches that halve from bit to bit.

    They all drop alike, so the weights stay binary.
    """
    finger_ohm = np.mean([scale.at(f"ladder_switch:{size.switches}", f"{kind}_ohm") for kind in "np"])
    error_lsb = 2**resolution * finger_ohm / (4 * size.unit(0).ohms(scale.process))
    doublings = int(np.clip(math.ceil(math.log2(error_lsb / _SWITCH_ERROR_LSB)), 0, _MOST_DOUBLINGS))
    return replace(
        size, fingers=tuple(2 ** max(doublings - below, 0) for below in reversed(range(size.bits)))
    )


def _timed(plan: LadderPlan, scales: list[Scaling], delay_scale: float) -> LadderPlan:
    ohms = TIMER_RESISTOR.ohms(plan.process)
    first_f = _LEAST_TIMING_F
    second_f = _LEAST_TIMING_F
    whole_f = 0.0
    for scale in scales:
        needs_s = plan.needs_s(scale, None)
        per_f = ohms * min(scale.at("timer", edge) for edge in ("rise", "fall")) / _MARGIN / delay_scale
        first_f, second_f = (
            max(first_f, needs_s["flush"] / per_f),
            max(second_f, needs_s["amplifier"] / per_f),
        )
        whole_f = max(whole_f, needs_s["settling"] / per_f)
    first, second = (mim_plates(each, plan.process) for each in (first_f, max(second_f, whole_f - first_f)))
    return replace(plan, timers=(first, second))


def _cost(plan: LadderPlan) -> float:
    """A plan's cost: area times mismatch variance, times the root of the charge per conversion."""
    size = plan.ladder
    area = len(size.rows()) * (size.length / 1e3 + _ROW_OVERHEAD_UM) * size.row_strips
    mismatch = sum(4**bit / size.strips(bit) for bit in range(size.bits)) / size.length
    # At a mean code, each bit of each ladder draws a twelfth of V/R.
    amperes = plan.supply_v * size.bits / 6 / size.unit(0).ohms(plan.process)
    amperes += len(plan.slices) * float(plan.comparator.table["awake_a"])
    charge = amperes * plan.converting_s(Scaling(plan.process, plan.supply_v, TYPICAL))
    return float(area * mismatch * charge**0.5)
