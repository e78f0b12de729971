"""A capacitor DAC's requirements, and the knobs that a round may change."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from adcsmith.blocks.cdac.schemes import msb_choices


@dataclass(frozen=True)
class DacNeeds:
    """The spec's keys of the same names, and the allowed sigma of the kT/C noise and of the DNL."""

    switching: str
    resolution: int
    differential: bool
    redundancy: int
    tracked_bits: int
    topology: str
    msb_bits: int | Literal["auto"]
    bridge: str
    capacitor: str
    unit: float | Literal["auto"]
    mismatch: float | None
    sampling_noise_v: float
    dnl_sigma_lsb: float

    @property
    def msb_choices(self) -> range:
        return msb_choices(self.switching, self.resolution, self.topology)


@dataclass(frozen=True)
class DacKnobs:
    """A DAC's knobs. The scales multiply the automatic unit and the bridge.

    `speed_factor` divides the settling time. `msb_bits` overrides the automatic split. `trims_f` is the
    capacitance to take off each capacitor, by its bottom net.
    """

    unit_scale: float = 1.0
    bridge_scale: float = 1.0
    speed_factor: float = 1.0
    msb_bits: int | None = None
    trims_f: Mapping[str, float] = field(default_factory=dict)

    def scaled(self, factor: float) -> "DacKnobs":
        """These knobs with the unit scaled by `factor`, and without the trims, which no longer hold."""
        return replace(self, unit_scale=self.unit_scale * factor, trims_f={})
