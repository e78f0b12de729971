"""A plan, or the reason why there is none, with remedies that have been tried."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations, islice
from typing import Any

from adcsmith.core.block import TooFast, TooSlow
from adcsmith.core.errors import InputError
from adcsmith.kinds.sar.combinations import refuse_senseless
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.kinds.sar.sizing.converter import Leaks, widest_plan
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.spec import Spec
from adcsmith.spec.choices import either
from adcsmith.spec.environment import Environment
from adcsmith_cells.process import Process

_LOWEST_HZ, _HIGHEST_HZ = 1.0, 1e8
_SEARCH_STEP, _PRECISION = 4.0, 1.01
# An advised rate is this far inside the last one that can be sized, which leaves room for the layout.
# The logic of the quickest converters comes out up to a third slower than sizing expects.
_ABOVE_LOWEST, _BELOW_HIGHEST = 1.15, 1 / 1.4

Change = Mapping[str, Any]


def plan_sar(spec: Spec, process: Process, tuning: SarKnobs | None = None) -> SarPlan:
    """Size a converter, or raise `InputError` with the nearest specs that can be sized."""
    try:
        return widest_plan(spec, process, tuning or SarKnobs())  # the parameter's name is released
    except TooSlow as part:
        raise _too_fast(spec, process, str(part)) from None
    except Leaks as leak:
        cause = (
            f"at {spec.sample_rate:g} S/s a sample would leak {leak.droop_lsb:.3g} LSB during its conversion"
        )
        raise _too_slow(spec, process, cause, "sample_rate") from None
    except TooFast as limit:
        raise _too_slow(spec, process, str(limit), "clock") from None


def _too_fast(spec: Spec, process: Process, part: str) -> InputError:
    others = _other_remedies(spec, process)
    if rate_hz := _nearest_rate_hz(spec, process, upwards=False):
        return InputError(
            f"{spec.sample_rate:g} S/s is too fast for {part}; "
            f"the highest rate that works is {_rate_text(rate_hz)}"
            + (f". This rate works with {either(others)}" if others else ""),
            key="sample_rate",
        )
    if spec.timing == "asynchronous":
        cause = f"at {spec.supply:g} V, no delay line is long enough for {part} to settle this array"
        key = "timing"
    else:
        cause = f"at {spec.supply:g} V, no rate leaves {part} enough time and holds the sample"
        key = "sample_rate"
    return InputError(f"{cause}; {_advice(others)}", key=key)


def _too_slow(spec: Spec, process: Process, cause: str, key: str) -> InputError:
    others = _other_remedies(spec, process)
    if rate_hz := _nearest_rate_hz(spec, process, upwards=True):
        return InputError(
            f"{cause}; the lowest rate that works is {_rate_text(rate_hz)}"
            + (f". This rate works with {either(others)}" if others else ""),
            key=key,
        )
    return InputError(f"{cause}; {_advice(others)}", key=key)


def _advice(remedies: list[str]) -> str:
    if remedies:
        return f"it works with {either(remedies)}"
    return "no change of one or two keys helps, so start from a spec in the examples"


def _other_remedies(spec: Spec, process: Process) -> list[str]:
    """The changes of one key that can be sized at the spec's rate or, if there is none, those of two."""
    changes = dict(_changes(spec, process))
    found = [phrase for phrase, change in changes.items() if _can_be_sized(spec, process, change)]
    pairs = (
        f"{first} and {second}"
        for first, second in combinations(changes, 2)
        if _can_be_sized(spec, process, {**changes[first], **changes[second]})
    )
    return found or list(islice(pairs, 1))


def _changes(spec: Spec, process: Process) -> Iterator[tuple[str, Change]]:
    timing = "synchronous" if spec.timing == "asynchronous" else "asynchronous"
    yield f"'timing: {timing}'", {"timing": timing}
    if spec.own_clock:
        yield "'clock: external'", {"clock": "external"}
    if spec.dac.unit != "auto":
        yield "'dac.unit: auto'", {"dac": spec.dac.model_copy(update={"unit": "auto"})}
    if spec.supply < process.supply_v:
        pumped = spec.sampling == "boosted"
        phrase = f"'supply: {process.supply_v:g} V'" + " (and 'sampling: bootstrapped')" * pumped
        yield phrase, {"supply": process.supply_v, "sampling": "bootstrapped"}
    if spec.environment.given:
        yield "the 'environment' left out", {"environment": Environment()}


def _can_be_sized(spec: Spec, process: Process, change: Change) -> bool:
    # Corners never cause a refusal, so the search leaves them out.
    changed = spec.model_copy(
        update={**change, "corners": spec.corners.model_copy(update={"required": False})}
    )
    try:
        refuse_senseless(changed)
        widest_plan(changed, process, SarKnobs())
    except (TooSlow, TooFast, Leaks, InputError):
        return False
    return True


def _nearest_rate_hz(spec: Spec, process: Process, upwards: bool) -> float | None:
    """The nearest rate to three digits that can be sized, with a margin if that can be sized too."""

    def works(rate_hz: float) -> bool:
        return _can_be_sized(spec, process, {"sample_rate": rate_hz})

    sign, fails = 1 if upwards else -1, spec.sample_rate
    while not works(good := min(max(fails * _SEARCH_STEP**sign, _LOWEST_HZ), _HIGHEST_HZ)):
        if good == (_HIGHEST_HZ if upwards else _LOWEST_HZ):
            return None
        fails = good
    sure = good
    while max(good / fails, fails / good) > _PRECISION:
        middle = (good * fails) ** 0.5
        good, fails = (middle, fails) if works(middle) else (good, middle)
    rounded = (
        _rounded(each, upwards)
        for each in (good * (_ABOVE_LOWEST if upwards else _BELOW_HIGHEST), good, sure)
    )
    return next(filter(works, rounded), None)


def _rounded(rate_hz: float, upwards: bool) -> float:
    step = 10.0 ** (math.floor(math.log10(rate_hz)) - 2)
    return float(f"{step * (math.ceil if upwards else math.floor)(rate_hz / step):.3g}")


def _rate_text(rate_hz: float) -> str:
    scale, prefix = next(
        pair for pair in ((1e6, "M"), (1e3, "k"), (1.0, "")) if rate_hz >= pair[0] or not pair[1]
    )
    return f"{rate_hz / scale:.3g} {prefix}S/s"
