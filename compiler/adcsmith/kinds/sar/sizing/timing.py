"""The time budget of a conversion."""

from dataclasses import dataclass
from functools import lru_cache

from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.sar_logic.features import RELEASE_DELAYS, Features
from adcsmith.core.corner import EVEN_CORNERS, Corner
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.sizing.cell_tables import delay_cell_s, gate_delay_s
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.process.model import Process

# In gate delays, which bound what the gate-level simulation finds at any supply: from a decision to its
# switch; the part of that which the comparator's own gate does not make up for; a self-timed loop without its
# delay line.
_CONTROL_GATES, _LATE_GATES, _LOOP_GATES = 20, 14, 26
_ROUTED_GATES = 4  # what long controls add to the second of those; a quick line has no time to spare for it
# The gate delays that it takes to clear a decision, which ripples down all of them; the same where each
# also drives the switches to `vcm`; and what an adder or tracking adds. All from the gate-level simulation at
# 8 to 12 bits, with a third more for the routed wires.
_CLEAR_GATES, _CLEAR_MID_GATES, _ADDER_GATES = 8, 14.5, 20
# Some layouts need none of that third, so a rate is refused only if it fails without it.
_WITHOUT_ROUTING = 0.75
_MOST_DELAY_CELLS = 160
QUICK_LINES = (6, 8, 10, 12, 15, 18, 22)


@dataclass(frozen=True)
class TimeBudget:
    """Seconds for a plate to settle, for the comparator to decide, and for the samplers to track."""

    settle_s: float
    decide_s: float
    track_s: float
    sample_s: float  # for which a sampler is on
    logic_fits: bool
    # A sample is held for this long, and for `waits` comparator delays more.
    hold_s: float
    waits: int

    @property
    def feasible(self) -> bool:
        return self.logic_fits and min(self.settle_s, self.decide_s, self.track_s) > 0


@dataclass(frozen=True)
class Pace:
    """The logic's delays: a gate's, a delay cell's at its quickest and at its slowest, and a quick cell's.

    A clock must leave the share `clearing` of the time that is allowed for clearing the decisions.
    """

    gate_s: float
    quick_fall_s: float
    slow_fall_s: float
    slow_rise_s: float
    or_fall_s: float
    clearing: float


@lru_cache(maxsize=1024)
def pace_at(process: Process, supply_v: float, corner: Corner) -> Pace:
    gate_s, (fall_s, rise_s) = gate_delay_s(process, supply_v), delay_cell_s(process, supply_v)
    scale = Scaling(process, supply_v, corner)
    slowest = scale.long_delay_line
    if not corner.tolerances:  # the `timing` check has three corners, and the slow one's cell may be quickest
        slowest = max(Scaling(process, supply_v, Corner(each)).delay_line for each in EVEN_CORNERS)
    or_fall_s = delay_cell_s(process, supply_v, "or2")[0] * scale.gates
    line_s = (fall_s * scale.delay_line, fall_s * slowest, rise_s * slowest)
    return Pace(gate_s * scale.gates, *line_s, or_fall_s, 1.0 if corner.tolerances else _WITHOUT_ROUTING)


def share_time(
    dac: Dac, features: Features, rate_hz: float, pace: Pace, knobs: SarKnobs, duty_cycle: float = 0.5
) -> TimeBudget:
    """The time that the logic leaves. Plates settle while the clock is high, and decisions follow."""
    period_s, gate_s = 1 / (rate_hz * features.clocks(dac.steps)), pace.gate_s
    control_s = _CONTROL_GATES * gate_s
    release_s = RELEASE_DELAYS * pace.slow_fall_s + control_s / 2
    # Clearing the last conversion's decisions may take a clock at most.
    clear_gates = dac.steps * (_CLEAR_MID_GATES if dac.switches_to_mid else _CLEAR_GATES)
    clear_s = (clear_gates + _ADDER_GATES * bool(dac.tracked_bits or dac.steps > dac.resolution)) * gate_s
    fits = period_s * 2 * min(duty_cycle, 1 - duty_cycle) >= pace.clearing * clear_s
    window_s = features.tracking_clocks(dac.samples_on_bottom, duty_cycle) * period_s
    if features.self_timed:
        quick_s = features.quick_cells * pace.or_fall_s
        line_s = features.delay_cells * (pace.slow_fall_s + pace.slow_rise_s) + quick_s
        logic_s = 2 * release_s + (dac.steps + 1) * line_s + dac.steps * _LOOP_GATES * gate_s
        waiting_s = (features.delay_cells - knobs.logic.extra_delay_cells) * pace.quick_fall_s + quick_s
        late_gates = _LATE_GATES + _ROUTED_GATES * (not features.quick_cells)
        settle_s = waiting_s - late_gates * gate_s * min(knobs.dac.speed_factor, 2.0)
        converting_s = period_s
        if features.burst:  # its half clock of sampling must also fill the delay line
            converting_s, clear_s = dac.steps * period_s, 2 * max(clear_s, release_s + line_s / 2)
        decide_s = (converting_s - logic_s) / dac.steps
        return TimeBudget(settle_s, decide_s, window_s - clear_s, window_s, fits, logic_s, dac.steps)
    high_s, low_s = (share * period_s - control_s for share in (duty_cycle, 1 - duty_cycle))
    if dac.samples_on_bottom:
        hold_s = (dac.steps + 0.5) * period_s
        return TimeBudget(high_s - release_s, low_s, window_s - release_s, 2 * period_s, fits, hold_s, 0)
    return TimeBudget(high_s, low_s, window_s - clear_s, window_s, fits, dac.steps * period_s, 0)


def delay_lines(supply_v: float, process: Process) -> list[int]:
    """The delay-line lengths to try, from the shortest that outlasts the logic."""
    length = int(_LATE_GATES * gate_delay_s(process, supply_v) / delay_cell_s(process, supply_v)[0]) + 2
    lengths = []
    while length <= _MOST_DELAY_CELLS:
        lengths.append(length)
        length += max(1, length // 4)
    return lengths
