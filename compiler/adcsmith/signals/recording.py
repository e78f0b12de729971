"""One channel of a recording, whatever its file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from adcsmith.core.errors import InputError
from adcsmith.model.prediction import Floats
from adcsmith.spec.choices import either, nearest

BLOCK = 100_000
_PREFIXES = {"": 1.0, "m": 1e-3, "milli": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "micro": 1e-6, "n": 1e-9}
VOLTS = {prefix + unit: scale for prefix, scale in _PREFIXES.items() for unit in ("v", "volt", "volts")}


@dataclass(frozen=True)
class Recording:
    """`blocks()` gives the `length` values in order, in `unit`; a missing one is NaN.

    `rate_hz` is None where the file does not say.
    """

    channel: str
    unit: str
    rate_hz: float | None
    length: int
    blocks: Callable[[], Iterator[Floats]]


def pick_channel(names: Sequence[str], wanted: str | None, path: Path) -> int:
    """By name, or by number from 1; the first by default."""
    if not names:
        raise InputError(f"{path} holds no signal. Choose another file.")
    if wanted is None:
        return 0
    for spell in (str, str.casefold):
        if (name := spell(wanted.strip())) in (spelt := [spell(each) for each in names]):
            if spelt.count(name) > 1:
                raise InputError(f"{path} has several channels '{wanted}'; give --channel a number from 1")
            return spelt.index(name)
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    folded = {name.lower(): name for name in names}
    guess = f" (did you mean '{folded[close]}'?)" if (close := nearest(wanted, folded)) else ""
    raise InputError(f"{path} has no channel '{wanted}'{guess}; give --channel {either(names)}")
