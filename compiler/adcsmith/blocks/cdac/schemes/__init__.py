"""Switching schemes. Each is written once; switches, logic and model all derive from its `Dac`."""

from dataclasses import replace
from typing import Protocol

from adcsmith.blocks.cdac.schemes.conventional import conventional
from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.cdac.schemes.energy_saving import energy_saving
from adcsmith.blocks.cdac.schemes.merged import merged
from adcsmith.blocks.cdac.schemes.monotonic import monotonic
from adcsmith.blocks.cdac.schemes.split import split
from adcsmith.blocks.cdac.schemes.topologies import bridged, segmented, single_ended, total_bits

MOST_SEGMENT_BITS = 4


class Scheme(Protocol):
    def __call__(self, resolution: int, redundancy: int = 0) -> Dac: ...


SCHEMES: dict[str, Scheme] = {
    "conventional": conventional,
    "split": split,
    "energy-saving": energy_saving,
    "monotonic": monotonic,
    "merged": merged,
    "adaptive": merged,  # the same array; `tracked_bits` tells the logic to skip decisions
}


def make_dac(
    switching: str,
    resolution: int,
    *,
    topology: str = "binary",
    msb_bits: int = 0,
    bridge: str = "fractional",
    differential: bool = True,
    redundancy: int = 0,
    tracked_bits: int = 0,
) -> Dac:
    """The `Dac` for the spec's keys of the same names, none of which may be `auto`."""
    dac = replace(SCHEMES[switching](resolution, redundancy), tracked_bits=tracked_bits)
    if topology == "bridge":
        dac = bridged(dac, msb_bits, tail=bridge == "fractional")
    elif topology == "segmented":
        dac = segmented(dac, msb_bits)
    return dac if differential else single_ended(dac)


def msb_choices(switching: str, resolution: int, topology: str) -> range:
    """The values that `msb_bits` may take."""
    bits = total_bits(SCHEMES[switching](resolution))
    return range(2, bits - 1 if topology == "bridge" else MOST_SEGMENT_BITS + 1)
