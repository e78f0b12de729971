"""A range of a sweep, such as '6 to 12' or '10 kS/s to 1 MS/s in 5 log points', as its values."""

import math
import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from adcsmith.spec.keys import AREA, CAPACITANCE, FREQUENCY, POWER, RATE, RESOLUTION, VOLTAGE, YIELD
from adcsmith.spec.quantity import DECIMAL_COMMA, Quantity

_RANGE = re.compile(
    r"(?:from\s+)?(?P<from>[-+±]?\.?\d.*?)\s*(?:\sto\s|\.\.\.?|…)\s*(?P<to>.+?)"
    r"(?:,?\s+(?:(?:step|by|in steps of)\s+(?P<step>.+)|times\s+(?P<times>.+)"
    r"|in\s+(?P<points>\S+)\s+(?P<scale>log\s+)?points))?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"±?([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*((?:[^\d\s,.']\S*)?)")
_KEYS = ("from", "to", "step", "times", "points", "scale")
_TIME = Quantity("time", ("s",), ("s",), ("1 s", "1 s"))
_QUANTITIES = (RATE, VOLTAGE, CAPACITANCE, AREA, POWER, FREQUENCY, YIELD, _TIME)
_HOW = "write it like '6 to 12', '1.2 to 1.8 V step 0.2 V' or '10 kS/s to 1 MS/s in 5 log points'"


def range_parts(value: Any) -> dict[str, str] | None:
    """The parts of a range, or None unless `value` is written as one."""
    if isinstance(value, Mapping) and not {"from", "to"}.isdisjoint(value):
        return {key: str(part) for key, part in value.items() if part is not None}
    if isinstance(value, str) and (found := _RANGE.fullmatch(value.strip())):
        return {key: part.strip() for key, part in found.groupdict().items() if part}
    return None


def range_values(parts: Mapping[str, str], most: int) -> list[str]:
    """A range's values, both ends included.

    They are text in the unit of its start, so that the key parses each as if it were typed.
    """
    ways = [key for key in ("step", "times", "points") if key in parts]
    if not {"from", "to"} <= parts.keys() <= set(_KEYS) or len(ways) > 1:
        raise ValueError("a range has 'from', 'to', and one of 'step', 'times' and 'points'")
    scale = parts.get("scale", "linear").lower()
    if scale not in ("linear", "log") or (scale == "log" and ways != ["points"]):
        raise ValueError("a range's 'scale' is linear or log, and goes with 'points'")
    (start, unit), (end, end_unit) = _split(parts["from"]), _split(parts["to"])
    unit = unit or end_unit
    end *= _ratio(end_unit, unit)
    if end < start:
        raise ValueError("this range runs backwards; write the lower end first, and give each end its unit")
    if start <= 0 and (scale == "log" or "times" in parts):
        raise ValueError("a range that grows by a factor must start above zero")

    if "points" in parts:
        count = int(parts["points"]) if re.fullmatch(r"\d{1,18}", parts["points"]) else 0
        if count < 2:
            raise ValueError(f"'{parts['points']}' is not a number of points; write a whole one from 2 up")
        step = (end / start) ** (Decimal(1) / (count - 1)) if scale == "log" else (end - start) / (count - 1)
    elif "times" in parts:
        step, step_unit = _split(parts["times"])
        if step_unit or step <= 1:
            raise ValueError(f"'times {parts['times']}' is no factor; write a plain number above 1")
        count = math.floor((end / start).ln() / step.ln() + Decimal("1e-9")) + 1
    else:
        step = _step(parts.get("step"), unit, end_unit, whole=start == int(start) and end == int(end))
        count = int((end - start) / step) + 1
    if count > most:
        raise ValueError(f"this range has {count:,} values, and a sweep at most {most:,}; take larger steps")

    grows = scale == "log" or "times" in parts
    values = [start * step**n if grows else start + n * step for n in range(count)]
    if "points" in parts:
        values = [start, *(Decimal(f"{value:.6g}") for value in values[1:-1]), end]
    return [f"{value.normalize():f} {unit}".strip() for value in values]


def _step(text: str | None, unit: str, end_unit: str, whole: bool) -> Decimal:
    if text is None:
        if not (whole and unit.lower() in ("", *RESOLUTION.units)):
            raise ValueError(f"only a range of whole numbers needs no step; {_HOW}")
        return Decimal(1)
    step, step_unit = _split(text)
    if step <= 0:
        raise ValueError(f"'step {text}' gets nowhere; write a step above zero")
    return step if not step_unit and unit == end_unit else step * _ratio(step_unit, unit)


def _split(text: str) -> tuple[Decimal, str]:
    plain = DECIMAL_COMMA.sub(r"\1.", unicodedata.normalize("NFKC", text).strip())
    if not (found := _NUMBER.fullmatch(plain)):
        raise ValueError(f"'{text}' in this range is not a number with its unit; {_HOW}")
    return Decimal(found[1]), found[2]


def _ratio(unit: str, base: str) -> Decimal:
    """The ratio of `unit` to `base`."""
    if unit == base or {unit.lower(), base.lower()} <= {"", *RESOLUTION.units}:
        return Decimal(1)
    for quantity in _QUANTITIES if unit and base else ():
        one, other = quantity.power_of(unit), quantity.power_of(base)
        if one is not None and other is not None:
            return Decimal(1).scaleb(one - other)
    raise ValueError(f"this range mixes '{base or 'no unit'}' and '{unit or 'no unit'}'; use one unit in all")
