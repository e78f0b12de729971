"""The transistors' effects on a converter's capacitor network."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from adcsmith.blocks.sar_logic.features import PLAIN, Features


@dataclass(frozen=True)
class ReferenceNetwork:
    """Each reference comes through `ohms` onto `farads`. Decisions are `step_s` apart, samples `cycle_s`."""

    ohms: float
    farads: float
    step_s: float
    cycle_s: float


@dataclass(frozen=True)
class Devices:
    """The effects of transistors and surroundings, none by default. `AnalogFigures` explains most fields.

    `kelvin` sets the kT/C noise, and `loads_f` is the capacitance from nets to ground. `plate_tau_s` is each
    bottom plate's time constant on each rail, and `settle_s` the time that it gets. `droop` is the share of a
    sample lost by each decision, and `tracking_tau_s` the samplers' time constant from ground to the supply.
    A decision whose input is within `unresolved_v` comes too late, so that the one before is taken again.
    The last decision comes `hold_s` after the sample.
    """

    kelvin: float = 0.0
    loads_f: Mapping[str, float] = field(default_factory=dict)
    sampled_charge_c: tuple[float, ...] = (0.0,)
    noise_v: tuple[float, ...] = (0.0,)
    offset_v: tuple[float, ...] = (0.0,)
    offset_mismatch_v: tuple[tuple[float, ...], ...] = ()
    kick_c: tuple[float, ...] = (0.0,)
    amplifying_s: tuple[float, ...] = (1.0,)
    plate_tau_s: Mapping[tuple[str, str], float] = field(default_factory=dict)
    settle_s: float = 1.0
    droop: tuple[float, ...] = (0.0,)
    tracking_tau_s: tuple[float, ...] = (0.0,)
    unresolved_v: tuple[float, ...] = (0.0,)
    jitter_s: float = 0.0
    hold_s: float = 0.0
    reference: ReferenceNetwork | None = None
    features: Features = PLAIN
    pump: bool = False
