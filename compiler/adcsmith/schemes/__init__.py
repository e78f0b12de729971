"""Switching schemes. Each is written once; switches, logic and model all derive from its `Dac`."""

from collections.abc import Callable

from adcsmith.schemes.conventional import conventional
from adcsmith.schemes.dac import Dac
from adcsmith.schemes.monotonic import monotonic

SCHEMES: dict[str, Callable[[int], Dac]] = {"conventional": conventional, "monotonic": monotonic}
