"""The time budget of a conversion, at the slow corner."""

from dataclasses import dataclass

from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.sar_logic.features import RELEASE_DELAYS, Features
from adcsmith.core.corner import PROCESS_CORNERS, Corner
from adcsmith.sizing.cell_tables import delay_cell_s, gate_delay_s
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.process.model import Process

# In gate delays, which bound what the gate-level simulation finds at any supply: from a decision to its
# switch; the part of that which the comparator's own gate does not make up for; a self-timed loop without its
# delay line.
_CONTROL_GATES, _LATE_GATES, _LOOP_GATES = 20, 14, 32
_ADDER_FACTOR = 2.5
_MOST_DELAY_CELLS = 160


@dataclass(frozen=True)
class TimeBudget:
    """Seconds for a plate to settle, for the comparator to decide, and for the samplers to track."""

    settle_s: float
    decide_s: float
    track_s: float
    logic_fits: bool
    # A sample is held for this long, and for `waits` comparator delays more.
    hold_s: float
    waits: int


def share_time(
    dac: Dac,
    features: Features,
    rate_hz: float,
    supply_v: float,
    process: Process,
    speed_factor: float = 1.0,
    extra_cells: int = 0,
) -> TimeBudget:
    period_s = 1 / (rate_hz * features.clocks(dac.steps))
    gate_s, (fall_s, rise_s) = gate_delay_s(process, supply_v), delay_cell_s(process, supply_v)
    # The PDK's delay cell is not slowest in the slow corner.
    longest = max(Scaling(process, supply_v, Corner(corner)).delay_line for corner in PROCESS_CORNERS)
    control_s, release_s = (
        _CONTROL_GATES * gate_s,
        RELEASE_DELAYS * longest * fall_s + _CONTROL_GATES * gate_s / 2,
    )
    # Clearing the last conversion's decisions takes a clock at most, and longer to ripple through an adder.
    clear_s = (5 * dac.steps + 50) * gate_s
    fits = period_s >= clear_s * (_ADDER_FACTOR if dac.tracked_bits or dac.steps > dac.resolution else 1)
    if features.self_timed:
        line_s = features.delay_cells * longest * (fall_s + rise_s)
        logic_s = 2 * release_s + (dac.steps + 1) * (line_s + _LOOP_GATES * gate_s)
        settle_s = (features.delay_cells - extra_cells) * fall_s - _LATE_GATES * gate_s * min(
            speed_factor, 2.0
        )
        return TimeBudget(
            settle_s, (period_s - logic_s) / dac.steps, period_s - clear_s, fits, logic_s, dac.steps
        )
    half_s = period_s / 2 - control_s
    if dac.samples_on_bottom:
        return TimeBudget(
            half_s - release_s, half_s, 1.5 * period_s - release_s, fits, (dac.steps + 0.5) * period_s, 0
        )
    return TimeBudget(half_s, half_s, 2 * period_s - clear_s, fits, dac.steps * period_s, 0)


def delay_lines(supply_v: float, process: Process) -> list[int]:
    """The delay-line lengths to try, from the shortest that outlasts the logic."""
    length = int(_LATE_GATES * gate_delay_s(process, supply_v) / delay_cell_s(process, supply_v)[0]) + 2
    lengths = []
    while length <= _MOST_DELAY_CELLS:
        lengths.append(length)
        length += max(1, length // 4)
    return lengths
