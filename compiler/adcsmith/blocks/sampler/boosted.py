"""The boosted switch: a transmission gate, with a charge pump that lifts its n gate to twice a low supply."""

from dataclasses import dataclass
from types import MappingProxyType

from adcsmith.blocks.sampler.role import Sampler


@dataclass(frozen=True)
class Boosted(Sampler):
    pump = True
    gate_nets = MappingProxyType({"boost": "n", "hold": "p"})
