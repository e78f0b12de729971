"""The errors of a monitor's analog figures against its spec, and the trim that its oscillator needs."""

import math

from adcsmith.core.checks import Check, Finding
from adcsmith.core.wording import with_prefix
from adcsmith.design.measured import Values
from adcsmith.kinds.apnea_monitor.sizing import LEAST_COUNT, NOMINAL_COUNT, TRIM_BITS
from adcsmith.kinds.apnea_monitor.spec import MonitorSpec

# How far the typical die may be from the spec, as logarithms. The trim takes up the rest of the period.
_TOLERANCES = {"gain": 0.5 / 8.686, "hysteresis": 0.05, "period": 0.05}
# Limits at a corner: the error that `window` can still correct, and the highest lower corner that passes the
# slowest breathing.
_WORKING, _SLOWEST_BREATH_HZ = 0.4, 0.15
_TRIMMED_ERROR = 0.02


def nominal_hz(spec: MonitorSpec) -> float:
    return NOMINAL_COUNT / spec.timer_resolution


def tick_s(oscillator_hz: float, trim: int) -> float:
    return (LEAST_COUNT + trim) / oscillator_hz


def best_trim(spec: MonitorSpec, oscillator_hz: float) -> int:
    return min(range(2**TRIM_BITS), key=lambda trim: abs(tick_s(oscillator_hz, trim) - spec.timer_resolution))


def shortfalls(spec: MonitorSpec, measured: Values) -> dict[str, float]:
    """The shortfall of each figure against the spec, as a logarithm."""
    return {
        "gain": (spec.gain - measured["gain_db"]) / 8.686,
        "hysteresis": math.log(spec.hysteresis / max(measured["hysteresis_v"], 1e-6)),
        "period": math.log(measured["oscillator_hz"] / nominal_hz(spec)),
    }


def out_of_tolerance(spec: MonitorSpec, measured: Values) -> list[str]:
    return [name for name, error in shortfalls(spec, measured).items() if abs(error) > _TOLERANCES[name]]


def typical_check(spec: MonitorSpec, measured: Values) -> Check:
    errors = shortfalls(spec, measured)
    off = [
        Finding(name, f"the {name} is {math.expm1(-errors[name]):+.1%} off")
        for name in out_of_tolerance(spec, measured)
    ]
    return Check.of([*off, *faults(spec, measured)])


def faults(spec: MonitorSpec, measured: Values) -> list[Finding]:
    """The faults that keep the monitor from working at a corner."""
    errors, hysteresis_v = shortfalls(spec, measured), measured["hysteresis_v"]
    trimmed_s = tick_s(measured["oscillator_hz"], best_trim(spec, measured["oscillator_hz"]))
    wrong = {
        "gain": (abs(errors["gain"]) > _WORKING, f"the gain is {measured['gain_db']:.1f} dB"),
        "band": (
            measured["high_pass_hz"] > _SLOWEST_BREATH_HZ,
            f"the lower corner is {with_prefix(measured['high_pass_hz'], 'Hz')}, above slow breathing",
        ),
        "hysteresis": (
            abs(errors["hysteresis"]) > _WORKING,
            f"the hysteresis is {with_prefix(hysteresis_v, 'V')}",
        ),
        "offset": (
            abs(measured["window_offset_v"]) > hysteresis_v / 2,
            f"the window lies {with_prefix(measured['window_offset_v'], 'V')} off the amplifier's rest",
        ),
        "clock": (
            abs(trimmed_s / spec.timer_resolution - 1) > _TRIMMED_ERROR,
            f"no trim reaches the tick from {with_prefix(measured['oscillator_hz'], 'Hz')}",
        ),
    }
    return [Finding(rule, message) for rule, (found, message) in wrong.items() if found]
