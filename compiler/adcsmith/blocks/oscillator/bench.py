"""The bench of an extracted oscillator alone, for a converter whose own bench has to stop it."""

import numpy as np

from adcsmith.core.block import Extracted
from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.simulation.bench import CLOCK_TOLERANCE
from adcsmith.simulation.bench_deck import POWER_UP_S, run_deck, source, supply, transient
from adcsmith_cells.process.model import Process

_CYCLES, _TIME_LIMIT_S = 6, 300.0


def check_oscillator(alone: Extracted, supply_v: float, period_s: float, process: Process) -> Check:
    deck = [
        alone.netlist,
        f"Xoscillator {' '.join('0' if pin == 'vss' else pin for pin in alone.pins)} {alone.top}",
        supply("vdd", supply_v),
        source("run", [(2 * POWER_UP_S, 0.0), (3 * POWER_UP_S, supply_v)]),
        *transient(3 * POWER_UP_S + _CYCLES * period_s, period_s / 5),
    ]
    try:
        rises = run_deck("\n".join(deck), process, None, _TIME_LIMIT_S).crossings("out", supply_v / 2)
    except ToolError as error:
        return Check("not run", str(error))
    found_s = float(np.diff(rises)[-1]) if len(rises) > 2 else np.inf
    message = f"its period is {found_s * 1e9:.4g} ns (model {period_s * 1e9:.4g} ns)"
    if abs(period_s / found_s - 1) > CLOCK_TOLERANCE:
        return Check.of([Finding("clock", message)])
    return Check("pass", message)
