"""Sizing a dual-slope converter."""

import math
from dataclasses import dataclass

import numpy as np

from adcsmith.blocks.amplifier.duty import Duty
from adcsmith.blocks.amplifier.role import Amplifier, size_amplifier
from adcsmith.blocks.comparator.latched import LatchedComparator, tabulated_comparators
from adcsmith.core.errors import InputError
from adcsmith.core.wording import with_prefix
from adcsmith.kinds.dual_slope.spec import DualSlopeSpec
from adcsmith.sizing.cell_tables import gate_delay_s
from adcsmith.sizing.plates import mim_plates
from adcsmith.sizing.transistors import Floats, transistors
from adcsmith_cells.circuits.integrator import IntegratorSize
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process.model import Process

SWING = 0.25  # of the supply, each way: the ramp at full scale
LOAD_F = 0.5e-12  # what the amplifier is sized for: the strays on its input and output
_OHMS = (2e5, 2e8)
_FARADS = (2e-12, 60e-12)
_UNSETTLED_CLOCKS, _LATE_CLOCKS = 0.03, 0.05
_SUM_V, _SUM_F = 5e-3, 0.25e-12
_TAIL_OVER_SIGNAL, _LEAST_OFFSET_V = 10, 0.6e-3
_GATES_PER_BIT, _GATES_BESIDES = 12, 40
_MOST_FINGERS = 16


@dataclass(frozen=True)
class Phases:
    """The phases' lengths in clocks: reset and hold each take a `pause`, integrate and return a `slope`."""

    resolution: int

    @property
    def slope(self) -> int:
        return 1 << self.resolution - 1

    @property
    def pause(self) -> int:
        return max(8, self.slope // 8)

    @property
    def clocks(self) -> int:
        return 2 * (self.pause + self.slope)


@dataclass(frozen=True, eq=False)
class SlopePlan:
    phases: Phases
    clock_hz: float
    supply_v: float
    integrator: IntegratorSize
    amplifier: Amplifier
    comparator: LatchedComparator


def plan_slope(spec: DualSlopeSpec, process: Process) -> SlopePlan:
    phases, supply_v = Phases(spec.resolution), spec.supply
    period_s = 1 / (spec.sample_rate * phases.clocks)
    shortest_s = (_GATES_PER_BIT * spec.resolution + _GATES_BESIDES) * gate_delay_s(process, supply_v)
    seconds = phases.slope * period_s / (2 * SWING)
    fastest, slowest = (
        max(shortest_s / period_s, _OHMS[0] * _FARADS[0] / seconds),
        _OHMS[1] * _FARADS[1] / seconds,
    )
    if fastest > 1 or slowest < 1:
        limit_hz, side = (
            (0.99 * spec.sample_rate / fastest, "highest")
            if fastest > 1
            else (1.01 * spec.sample_rate / slowest, "lowest")
        )
        part = "logic" if fastest > 1 else "largest resistor and capacitor"
        raise InputError(
            f"for the {part}, the {side} rate that works is {with_prefix(limit_hz, 'S/s')}", key="sample_rate"
        )
    ohms = _resistance(seconds, phases, period_s, process)
    amperes = supply_v / 2 / ohms
    gm = max(amperes / _SUM_V, _SUM_F / (_LATE_CLOCKS * period_s))
    targets = {
        "gain": 6.0 * spec.resolution + 3,
        "bandwidth": gm / (2 * math.pi * LOAD_F),
        "phase_margin": 60.0,
        "slew_rate": _TAIL_OVER_SIGNAL * amperes / LOAD_F,
        # An offset makes the two references unequal, which causes INL at mid-scale.
        "offset": max(supply_v / 8 / phases.slope, _LEAST_OFFSET_V),
    }
    amplifier = size_amplifier(
        Duty("folded-cascode", supply_v, LOAD_F, (1.0, spec.sample_rate), targets, swing_v=SWING * supply_v),
        process,
    )
    integrator = _integrator(ohms, seconds / ohms, phases, period_s, supply_v, process)
    return SlopePlan(
        phases, 1 / period_s, supply_v, integrator, amplifier, _comparator(spec, phases, period_s, process)
    )


def line_lag_s(ohms: float, process: Process) -> float:
    """The delay of a step from one end of the resistor to the other."""
    return ohms**2 / process.resistor.ohm_per_um * process.resistor.farad_per_um / 6


def unsettled_clocks(ohms: float, phases: Phases, period_s: float, process: Process) -> float:
    """The resistor's lag that remains after a pause, in clocks. The polarity takes three of the pause's."""
    lag = line_lag_s(ohms, process) / period_s
    return 2 * lag * math.exp(-(phases.pause - 3) * math.pi**2 / 6 / lag)


def _resistance(seconds: float, phases: Phases, period_s: float, process: Process) -> float:
    """The resistance of least area, or less if that would not settle in a pause."""
    um2_per_ohm = process.strip_pitch / 1e3 / process.resistor.ohm_per_um
    least, most = max(_OHMS[0], seconds / _FARADS[1]), min(_OHMS[1], seconds / _FARADS[0])
    ohms = min(math.sqrt(seconds / process.mim.farad_per_um2 / um2_per_ohm), most)
    while ohms > least and unsettled_clocks(ohms, phases, period_s, process) > _UNSETTLED_CLOCKS:
        ohms *= 0.95
    return max(ohms, least)


def switch_ohm(size: FetSize, volts: Floats, supply_v: float, process: Process) -> tuple[Floats, Floats]:
    """The resistance of a switch's n and of its p transistor, while they pass those voltages."""
    table, across = transistors(process), np.full(len(volts), 0.01)

    def ohms(flavour: str, from_rail: Floats) -> Floats:
        rows = np.full(len(volts), table.row(flavour, size))
        return across / table.at(rows, supply_v - from_rail, across, from_rail).amperes / size.fingers

    return ohms("n_low", volts), ohms("p_low", supply_v - volts)


def _integrator(
    ohms: float, farads: float, phases: Phases, period_s: float, supply_v: float, process: Process
) -> IntegratorSize:
    table, length_um = transistors(process), ohms / process.resistor.ohm_per_um
    strips = 2 * max(round(math.sqrt(length_um / (process.strip_pitch / 1e3)) / 2), 1)

    def switch(most_ohm: float, width: int) -> FetSize:
        finger = FetSize(width, table.lengths[0])
        by_n, by_p = switch_ohm(finger, np.linspace(0, supply_v, 19), supply_v, process)
        fingers = 2 * math.ceil(float((1 / (1 / by_n + 1 / by_p)).max()) / most_ohm / 2)
        return FetSize(width, finger.length, min(fingers, _MOST_FINGERS))

    plate, plates = mim_plates(farads, process)
    # A third of the largest resistance that settles, as margin for the slow corner.
    reset_ohm = phases.pause * period_s / farads / math.log(8 * phases.slope) / 3
    return IntegratorSize(
        strips,
        10 * round(100 * length_um / strips),
        plate,
        plates,
        source=switch(ohms / phases.slope / 30, table.widths[-1]),
        steering=switch(ohms / 100, table.widths[0]),
        reset=switch(reset_ohm, table.widths[0]),
    )


def _comparator(spec: DualSlopeSpec, phases: Phases, period_s: float, process: Process) -> LatchedComparator:
    """The best comparator: in time at every corner, then quiet against a ramp step, then of least energy."""
    step_v, corners = SWING * spec.supply / phases.slope, spec.corners.extremes()

    def cost(each: LatchedComparator) -> tuple[float, float, float]:
        late = max(each.evaluate(corner, None)["delay_s"] for corner in corners) / (period_s / 2)
        noise_v, energy_j = (float(each.table[figure][-1]) for figure in ("noise_v", "energy_j"))
        return max(late, 1.0), max(noise_v / step_v, 0.15), energy_j

    tabulated = tabulated_comparators(process, spec.supply, ("corners",))
    return min((each for each in tabulated if each.size.polarity == "n"), key=cost)
