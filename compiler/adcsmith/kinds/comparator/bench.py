"""The `spice` check of a comparator on its own."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.simulation.bench_deck import (
    POWER_UP_S,
    pulses,
    require_time_points,
    run_deck,
    source,
    supply,
    transient,
)
from adcsmith.simulation.bench_user import measure, stand_alone
from adcsmith_cells.process.model import Process

TIME_LIMIT_S = 600.0
_OUTPUT_LOAD_F = 5e-15
_SHOWN_STEP_V = 0.01
_LOGIC_MARGIN = 0.2  # of the supply: how far from a rail an output may be


def check_comparator(
    netlist: str,
    top: str,
    pins: Sequence[str],
    model: Converter,
    clock_hz: float,
    process: Process,
    folder: Path | None = None,
    offset_v: Callable[[float], float] = lambda _: 0.0,
) -> Check:
    """Check that it resolves half an LSB of `model`, both ways, in half a clock, and holds that in reset.

    It is tried at the lowest, middle and highest common mode that the converter's decisions visit, about
    the `offset_v` that is predicted for each.
    """
    volts, period = model.supply_v, 1 / clock_hz
    low, high = model.input_range()
    visited = np.concatenate([model.top_voltages(v).mean(axis=1) for v in (low, 0.0, high)])
    modes = sorted({round(float(mode), 3) for mode in np.linspace(visited.min(), visited.max(), 3)})
    half_lsb = model.comparator_lsb_v() / 2
    # The first decision only sets the latch, so that every one that counts has to overturn the one before.
    trials = [(modes[0], -half_lsb)] + [(mode, sign * half_lsb) for mode in modes for sign in (1, -1)]

    at = partial(_time, period)
    deck = _deck(netlist, top, pins, volts, period, [(mode, offset_v(mode) + step) for mode, step in trials])
    try:
        waves = run_deck(deck, process, folder, TIME_LIMIT_S)
        require_time_points(waves, (at(n + 0.5) for n in range(len(trials))))
    except ToolError as error:
        return Check("not run", str(error))

    findings = []
    for n, (mode, step) in list(enumerate(trials))[1:]:
        for rule, when, moment in (("decision", 1.0, "after half a clock"), ("hold", 1.5, "after the reset")):
            outp, outn = waves.at("outp", at(n + when)), waves.at("outn", at(n + when))
            winner, loser = (outp, outn) if step > 0 else (outn, outp)
            if winner < (1 - _LOGIC_MARGIN) * volts or loser > _LOGIC_MARGIN * volts:
                message = (
                    f"for {step * 1e3:+.3f} mV about {mode:g} V, outp is {outp:.2f} V and outn {outn:.2f} V"
                )
                findings.append(Finding(rule, f"{message} {moment}"))
                break
    if findings:
        return Check.of(findings)
    return Check("pass", f"resolves ±{half_lsb * 1e3:.3f} mV about {', '.join(f'{m:g} V' for m in modes)}")


def comparator_bench(
    netlist: str, top: str, pins: Sequence[str], volts: float, clock_hz: float, process: Process
) -> str:
    trials = {"outp_for_plus": (volts / 2, _SHOWN_STEP_V), "outp_for_minus": (volts / 2, -_SHOWN_STEP_V)}
    printing = [measure(name, "outp", _time(1 / clock_hz, n + 1)) for n, name in enumerate(trials)]
    deck = _deck(netlist, top, pins, volts, 1 / clock_hz, list(trials.values()))
    return stand_alone(f"{top}: a decision each way on {_SHOWN_STEP_V * 1e3:g} mV", deck, printing, process)


def _time(period: float, clocks: float) -> float:
    return 2 * POWER_UP_S + clocks * period


def _deck(
    netlist: str,
    top: str,
    pins: Sequence[str],
    volts: float,
    period: float,
    trials: Sequence[tuple[float, float]],
) -> str:
    """A deck with one decision for each (common mode, difference) of `trials`."""
    at = partial(_time, period)

    def plate(name: str, sign: int) -> str:
        levels = [mode + sign * step / 2 for mode, step in trials]
        return source(
            name, [(at(n + phase), level) for n, level in enumerate(levels) for phase in (0.2, 1.1)]
        )

    lines = [
        netlist,
        f"Xcomparator {' '.join('0' if pin == 'vss' else pin for pin in pins)} {top}",
        supply("vdd", volts),
        pulses("clk", volts, [(at(n + 0.5), at(n + 1)) for n in range(len(trials))], period),
        plate("inp", 1),
        plate("inn", -1),
        *(f"C{output} {output} 0 {_OUTPUT_LOAD_F}" for output in ("outp", "outn")),
        ".save v(outp) v(outn)",
        *transient(at(len(trials) + 0.5), period),
    ]
    return "\n".join(lines)
