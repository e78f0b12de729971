"""Numbers with prefixes and units, as people type them."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

# Case matters only where it tells two prefixes apart: m and M. "meg" is SPICE's spelling.
_PREFIXES = {"a": -18, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "meg": 6, "g": 9}
_NUMBER = re.compile(r"([+-]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*(.*)", re.ASCII)
# Before exactly three digits, a comma could as well part the thousands.
DECIMAL_COMMA = re.compile(r"^([+-]?(?:0(?=,\d)|\d+(?=,(?:\d{1,2}|\d{4,})(?!\d)))),")


@dataclass(frozen=True)
class Quantity:
    """The quantity that a key measures. `usual` are the units that people mean when they give none.

    `limits` is inclusive. `dimension` is how often a prefix counts: twice in an area, never in bits.
    """

    noun: str
    units: tuple[str, ...]
    usual: tuple[str, ...]
    limits: tuple[str, str]
    dimension: int = 1

    def parse(self, value: object) -> float:
        digits, unit = self._split(value)
        low, high = (self._scaled(*self._split(limit)) for limit in self.limits)
        recased = [u for u in self.usual if u.lower() == unit.lower()]
        fitting = [u for u in (*recased, *self.usual) if low <= self._scaled(digits, u) <= high]
        guess = f"; did you mean '{digits} {fitting[0]}'?" if fitting else ""
        if self.power_of(unit) is None:
            remedy = guess or f"; write it in {self.usual[0]}"
            raise ValueError(f"'{unit}' in '{value}' is not a unit of {self.noun}{remedy}")
        number = self._scaled(digits, unit)
        if not low <= number <= high:
            remedy = guess or f"; the nearest valid value is {self.limits[number > high]}"
            raise ValueError(f"'{value}' is outside {self.limits[0]} to {self.limits[1]}{remedy}")
        if self._may_mean_mega(unit) and low <= number * 1e9 <= high:
            mega = next(u for u in (*self.usual, f"M{unit[1:]}") if u.startswith("M"))
            raise ValueError(f"'{value}' is ambiguous, as m is milli; write '{digits} {mega}', or {number:g}")
        return number

    def _may_mean_mega(self, unit: str) -> bool:
        """Whether an `m` may be meant as mega.

        The case in `mHz` is deliberate; in `mhz` or `msps` it may not be.
        """
        return len(unit) > 1 and self.power_of(unit) == -3 and not unit.endswith(("Hz", "V/s"))

    def _split(self, value: object) -> tuple[str, str]:
        text = unicodedata.normalize("NFKC", str(value)).replace("−", "-").strip()
        match = _NUMBER.fullmatch(DECIMAL_COMMA.sub(r"\1.", text))
        if not match:
            raise ValueError(f"'{value}' is not a number; write it like '{self.limits[1]}'")
        if re.match(r"[,.'\d]", match[2]):
            raise ValueError(f"'{value}' is ambiguous; use a point for decimals and no thousands separator")
        return match[1], match[2]

    def _scaled(self, digits: str, unit: str) -> float:
        # Decimal, so that "1800 mV" is exactly the float 1.8.
        return float(Decimal(digits).scaleb(self.power_of(unit) or 0))

    def power_of(self, unit: str) -> int | None:
        """The power of ten that `unit` stands for, or None if it does not measure this."""
        unit = re.sub(r"[\s^*]", "", unicodedata.normalize("NFKC", unit)).replace("μ", "u")
        if unit.lower() in ("%", "percent"):
            return -2 if "%" in self.units else None
        if not self.dimension:
            return 0 if unit.lstrip("-").lower() in ("", *self.units) else None
        # A prefix may stand alone, as in SPICE; so "2f" is two femtofarads and "2F" two farads.
        names = self.units if self.dimension > 1 and unit else ("", *self.units)
        for name in reversed(names) if unit != "f" else names:
            if unit.lower().endswith(name):
                prefix = unit[: len(unit) - len(name)]
                power = 6 if prefix == "M" else _PREFIXES.get(prefix.lower())
                if power is not None:
                    return power * self.dimension
        return None
