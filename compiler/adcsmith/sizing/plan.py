"""The sizes of everything analog in a SAR converter."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from adcsmith.errors import InputError
from adcsmith.schemes import SCHEMES
from adcsmith.schemes.dac import SIDES, Dac, Rail, Side
from adcsmith.sizing import switches as sizer
from adcsmith.sizing import unit as units
from adcsmith.sizing.budget import LOGIC_DELAY_S, SAMPLING_CLOCKS, Budget, error_budget
from adcsmith.sizing.comparator import choose_comparator, comparator_notes, figures_of
from adcsmith.sizing.tables import HOT_C
from adcsmith.sizing.top_plate import TopPlate, top_plate
from adcsmith.spec import Spec
from adcsmith_cells.circuits.comparator import ComparatorSize, comparator
from adcsmith_cells.circuits.sampler import BootstrapSize, sampler
from adcsmith_cells.circuits.switch_matrix import Switch, switch_matrix
from adcsmith_cells.netlist import FetSize, MimUnit, MomUnit
from adcsmith_cells.process.model import Process

SHORTEST_CLOCK_S = 6e-9

# The devices and the wire on a top plate shrink the signal; an automatic unit keeps them to this share.
_TOP_LOAD_SHARE, _TOP_WIRE_F = 0.1, 10e-15
_GROWTH_STEP, _MOST_GROWTH_STEPS = 1.1, 30
_DROOP_LSB = 0.5


@dataclass(frozen=True)
class SarPlan:
    """`unit_sigma` is one unit's relative mismatch; `loads_f` is the gate load on each logic output."""

    dac: Dac
    unit: MomUnit | MimUnit
    unit_sigma: float
    comparator: ComparatorSize
    sampler_switch: FetSize
    sampler_bootstrap: BootstrapSize
    switches: Mapping[Side, tuple[Switch, ...]]
    matrix_bootstrap: BootstrapSize | None
    loads_f: Mapping[str, float]
    supply_v: float
    clock_hz: float
    clocks_per_conversion: int
    notes: tuple[str, ...]

    def array_f(self, process: Process) -> float:
        """One side's capacitance."""
        return units.units_per_side(self.dac) * self.unit.capacitance(process)

    def top_plate(self, process: Process) -> TopPlate:
        return top_plate(self.comparator, self.sampler_bootstrap, self.supply_v, process)


class _TooSlow(Exception):
    """Names the part that cannot keep up."""


def plan_sar(spec: Spec, process: Process) -> SarPlan:
    """Size a converter, or raise `InputError` with the nearest spec that can be sized."""
    dac = SCHEMES[spec.switching](spec.resolution)
    units.check_unit(spec, dac, process)
    budget = error_budget(spec)
    needs = units.needed_unit_f(spec, dac, budget, process)
    automatic = isinstance(spec.dac.unit, str)
    farads = min(max(needs.values()), units.largest_unit_f(dac)) if automatic else float(spec.dac.unit)
    unit = units.draw_unit(spec.dac.capacitor, farads, process)
    try:
        plan = _around_unit(spec, dac, unit, budget, spec.sample_rate, process)
    except _TooSlow as part:
        highest = _rate_text(_highest_rate(spec, dac, unit, budget, process))
        raise InputError(
            f"{spec.sample_rate:g} S/s is too fast for {part}; the highest rate that works is {highest}. "
            "Fewer bits, a smaller unit or a higher supply may allow more",
            key="sample_rate",
        ) from None
    if automatic:
        plan = _grown(plan, spec, budget, process)
    needs["the devices' load on the top plates"] = _unit_for_top_plate_f(plan, budget, process)
    of_array = units.unit_notes(spec, dac, plan.unit, needs, process)
    of_comparator = comparator_notes(figures_of(plan.comparator, dac, spec.supply, process), budget)
    if spec.kind == "sar":
        notes = [*of_array, *of_comparator, *_check_droop(plan, spec, budget, process)]
    else:
        notes = of_comparator if spec.kind == "comparator" else of_array
    return replace(plan, notes=tuple(notes))


def _around_unit(
    spec: Spec, dac: Dac, unit: units.Unit, budget: Budget, rate_hz: float, process: Process
) -> SarPlan:
    clocks, supply_v, unit_f = dac.resolution + SAMPLING_CLOCKS, spec.supply, unit.capacitance(process)
    period_s, array_f = 1 / (rate_hz * clocks), unit_f * units.units_per_side(dac)
    if period_s < SHORTEST_CLOCK_S:
        raise _TooSlow("the logic")
    step_s = period_s / 2 - LOGIC_DELAY_S
    latch = choose_comparator(dac, budget, array_f, step_s, supply_v, process)
    if latch is None:
        raise _TooSlow("the comparator")

    # Bottom plates sample through two switches in series, which share the time up to the early `sample` edge.
    on_bottom = dac.samples_on_bottom
    track_s = (
        (SAMPLING_CLOCKS - 0.5) * period_s / 2 if on_bottom else SAMPLING_CLOCKS * period_s
    ) - LOGIC_DELAY_S
    top = sizer.choose_sampler(
        array_f, dac.resolution, track_s, 0 if on_bottom else rate_hz, supply_v, process
    )
    if top is None:
        raise _TooSlow("the sampling switches")

    switches: dict[Side, tuple[Switch, ...]] = {}
    bootstrap = None
    for side in SIDES:
        inputs: Mapping[str, Switch] = {}
        if on_bottom:
            found = sizer.input_switches(dac, side, unit_f, track_s, rate_hz, supply_v, process)
            if found is None:
                raise _TooSlow("the sampling switches")
            inputs, bootstrap = found
        sized = [
            inputs[plate.bottom]
            if rail is Rail.INPUT
            else sizer.reference_switch(plate, rail, unit_f, step_s, supply_v, process)
            for plate in dac.side(side)
            if plate.switched
            for rail in plate.rails
        ]
        if None in sized:
            raise _TooSlow("the reference switches")
        switches[side] = tuple(switch for switch in sized if switch)

    plan = SarPlan(
        dac=dac,
        unit=unit,
        unit_sigma=units.unit_sigma(spec, unit_f, process),
        comparator=latch,
        sampler_switch=top[0],
        sampler_bootstrap=top[1],
        switches=switches,
        matrix_bootstrap=bootstrap,
        loads_f={},
        supply_v=supply_v,
        clock_hz=rate_hz * clocks,
        clocks_per_conversion=clocks,
        notes=(),
    )
    return replace(plan, loads_f=_loads_f(plan, process))


def _loads_f(plan: SarPlan, process: Process) -> dict[str, float]:
    top = sampler(process, plan.sampler_switch, plan.sampler_bootstrap)
    driven = [("compare", comparator(process, plan.comparator), "clk")]
    for side in SIDES:
        matrix = switch_matrix(process, plan.switches[side], plan.matrix_bootstrap)
        controls = dict.fromkeys(s.control for s in plan.switches[side] if s.control in matrix.pins)
        driven += [("sample", top, "sample"), *((control, matrix, control) for control in controls)]
        if plan.matrix_bootstrap:
            driven.append(("sample_bottom", matrix, "sample"))
    loads: dict[str, float] = defaultdict(float)
    for output, circuit, pin in driven:
        loads[output] += sizer.gate_load_f(circuit, pin, plan.supply_v, process)
    return dict(loads)


def _unit_for_top_plate_f(plan: SarPlan, budget: Budget, process: Process) -> float:
    plate = plan.top_plate(process)
    for_gain = (plate.capacitance_f + _TOP_WIRE_F) / _TOP_LOAD_SHARE
    for_bow = 0.0 if plan.dac.samples_on_bottom else plate.bow_c / (budget.bow_lsb * budget.lsb_v)
    return max(for_gain, for_bow) / units.units_per_side(plan.dac)


def _grown(plan: SarPlan, spec: Spec, budget: Budget, process: Process) -> SarPlan:
    """Enlarge the unit until the top plate's devices no longer matter. They grow with it, so go in steps."""
    for _ in range(_MOST_GROWTH_STEPS):
        farads, needed = plan.unit.capacitance(process), _unit_for_top_plate_f(plan, budget, process)
        wanted = min(needed, farads * _GROWTH_STEP, units.largest_unit_f(plan.dac))
        if wanted <= farads:
            break
        unit = units.draw_unit(spec.dac.capacitor, wanted, process)
        try:
            larger = _around_unit(spec, plan.dac, unit, budget, spec.sample_rate, process)
        except _TooSlow:
            break
        if _unit_for_top_plate_f(larger, budget, process) / wanted > needed / farads:
            break
        plan = larger
    return plan


def _highest_rate(spec: Spec, dac: Dac, unit: units.Unit, budget: Budget, process: Process) -> float:
    works, fails = 1.0, spec.sample_rate
    while fails > works * 1.001:
        middle = (works * fails) ** 0.5
        try:
            _around_unit(spec, dac, unit, budget, middle, process)
            works = middle
        except _TooSlow:
            fails = middle
    return works


def _check_droop(plan: SarPlan, spec: Spec, budget: Budget, process: Process) -> list[str]:
    """The prediction leaves leakage out, so a rate at which it matters is refused, and heat is noted."""
    plate = plan.top_plate(process)
    lsb_per_ampere = plan.dac.resolution / plan.clock_hz / plan.array_f(process) / budget.lsb_v
    droop, hot_droop = plate.leak_a * lsb_per_ampere, plate.hot_leak_a * lsb_per_ampere
    if droop > _DROOP_LSB:
        lowest = _rate_text(spec.sample_rate * droop / _DROOP_LSB, upwards=True)
        raise InputError(
            f"at {spec.sample_rate:g} S/s a sample would leak {droop:.3g} LSB during its conversion; "
            f"the lowest rate that works is {lowest}. For fewer samples, pause with 'en'",
            key="sample_rate",
        )
    if hot_droop <= _DROOP_LSB:
        return []
    return [
        f"Leakage may drain a sample by {droop:.2g} LSB at 27 °C and {hot_droop:.2g} LSB at {HOT_C} °C, "
        "which the prediction leaves out. A faster clock, paused with 'en', avoids it."
    ]


def _rate_text(rate_hz: float, upwards: bool = False) -> str:
    """Three digits, rounded towards the side that works."""
    step = 10.0 ** (math.floor(math.log10(rate_hz)) - 2)
    rate_hz = step * (math.ceil(rate_hz / step) if upwards else math.floor(rate_hz / step))
    scale, prefix = next(
        pair for pair in ((1e6, "M"), (1e3, "k"), (1.0, "")) if rate_hz >= pair[0] or not pair[1]
    )
    return f"{rate_hz / scale:.3g} {prefix}S/s"
