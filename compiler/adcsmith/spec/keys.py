"""The quantities and words that the keys of several kinds take."""

from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from adcsmith.core.kinds import KINDS, selectable_kinds
from adcsmith.spec.choices import Choice, either
from adcsmith.spec.quantity import Quantity
from adcsmith_cells.process import PROCESS_NAMES, load_process

PROCESS = Choice(PROCESS_NAMES)

# Apart from the resolution's, these limits only catch a forgotten prefix: sizing knows what can be reached.
RESOLUTION = Quantity("resolution", ("b", "bit", "bits"), ("bits",), ("6 bits", "14 bits"), dimension=0)
RATE = Quantity(
    "sample rate", ("s/s", "s/sec", "sa/s", "sps", "hz", "samples/s"), ("MS/s", "kS/s"), ("1 S/s", "100 GS/s")
)
VOLTAGE = Quantity("voltage", ("v", "volt", "volts"), ("V", "mV"), ("0.1 V", "100 V"))
CAPACITANCE = Quantity("capacitance", ("f",), ("fF", "pF"), ("10 aF", "100 pF"))
AREA = Quantity("area", ("m2",), ("mm2", "um2"), ("1 um2", "100 mm2"), dimension=2)
POWER = Quantity("power", ("w",), ("uW", "mW"), ("1 fW", "1 W"))
YIELD = Quantity("yield", ("%",), ("%",), ("1 %", "100 %"), dimension=0)


def parse_resolution(value: object) -> int:
    bits = RESOLUTION.parse(value)
    if not bits.is_integer():
        raise ValueError(f"'{value}' is not a whole number of bits; did you mean {round(bits)}?")
    return int(bits)


def parse_seed(value: object) -> int:
    if not (str(value).isdecimal() and len(str(value)) < 20):
        raise ValueError(f"'{value}' is not a seed; write a whole number from 0 up, like 1")
    return int(str(value))


def yes_or_no(value: object) -> bool:
    if (word := str(value).lower()) not in ("true", "yes", "false", "no"):
        raise ValueError(f"'{value}' is neither true nor false; write one of those")
    return word in ("true", "yes")


def core_supply(fields: dict[str, Any]) -> float:
    # Without a process the spec is refused anyway.
    return load_process(fields["process"]).supply_v if "process" in fields else 0.0


LOAD = Quantity("capacitance", ("f",), ("pF", "fF"), ("10 fF", "1 nF"))
FREQUENCY = Quantity("frequency", ("hz",), ("kHz", "MHz"), ("1 mHz", "100 GHz"))
DECIBELS = Quantity("gain", ("db",), ("dB",), ("1 dB", "400 dB"), dimension=0)
SMALL_VOLTAGE = Quantity("voltage", ("v", "vrms"), ("uV", "mV"), ("1 pV", "0.9 V"))


@cache
def kind_choice() -> Choice:
    kinds = selectable_kinds()
    aliases = {alias: kind.name for kind in kinds for alias in kind.aliases}
    return Choice(tuple(kind.name for kind in kinds), (), aliases)


def parse_kind(value: object) -> str:
    if value in KINDS.names:
        KINDS.load(str(value))  # a broken plug-in says so here
    return kind_choice().parse(value)


# A required key's description says what to give for it.
ProcessName = Annotated[str, BeforeValidator(PROCESS.parse), Field(description=either(PROCESS.available))]
Resolution = Annotated[
    int, BeforeValidator(parse_resolution), Field(description=" to ".join(RESOLUTION.limits))
]
