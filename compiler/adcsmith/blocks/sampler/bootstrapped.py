"""The bootstrapped switch: its gate rides one supply above the input, for a nearly constant resistance."""

from dataclasses import dataclass
from types import MappingProxyType

from adcsmith.blocks.sampler.role import Sampler


@dataclass(frozen=True)
class Bootstrapped(Sampler):
    pump = False
    gate_nets = MappingProxyType({"boost": "n"})
