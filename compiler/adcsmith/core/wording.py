"""Numbers in words, for messages, the terminal and the datasheet."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

Wording = Callable[[Any], str]

_SYMBOLS = {-18: "a", -15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}


def with_prefix(value: float, unit: str, digits: int = 3) -> str:
    """A value with its SI prefix: `with_prefix(2.5e-15, "F")` is "2.5 fF"."""
    rounded = Decimal(f"{value:.{digits}g}")
    power = min(max(rounded.adjusted() // 3 * 3, min(_SYMBOLS)), max(_SYMBOLS))
    return f"{rounded.scaleb(-power).normalize():f} {_SYMBOLS[power]}{unit}".strip()


def si(unit: str) -> Wording:
    return lambda value: with_prefix(value, unit)


def signed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:+.{decimals}f}"  # adding zero turns -0.0 into 0.0


def area_text(square_metres: float) -> str:
    return f"{square_metres * 1e6:.3g} mm²" if square_metres >= 1e-9 else f"{square_metres * 1e12:.4g} µm²"


def volt_range(pair: Sequence[float]) -> str:
    return f"{round(pair[0], 3) + 0.0:.3g} to {pair[1]:.3g} V"


def lsb_range(pair: Sequence[float]) -> str:
    return f"{signed(pair[0], 3)} / {signed(pair[1], 3)} LSB"


in_lsb, in_decibels, in_degrees = "{:.3f} LSB".format, "{:.1f} dB".format, "{:.1f}°".format
