"""How ngspice reads a PDK's device models."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from adcsmith_cells.process.kit import Archive


@dataclass(frozen=True, kw_only=True)
class SpiceSettings:
    """The model files of a process, the conventions of its netlists, and the options that ngspice needs."""

    archive: Archive  # holds the models
    # The model files and the `.lib` section of each, from a corner's name and whether mismatch is on.
    # The corners are "typical", "slow", "fast", "slow-fast", "fast-slow" and the `passive_corners`.
    sections: Callable[[str, bool], list[tuple[Path, str]]]
    passive_corners: tuple[str, ...]  # typical transistors, with resistors and capacitors both high or low
    # For a corner at which the usual models are wrong for the delay cell, a corner of `sections` that is not.
    delay_cell_corners: Mapping[str, str] = field(default_factory=dict)
    capacitor_spread: float  # of a capacitor alone, either way, as a share
    rc_spread: float  # of a poly resistor times a MiM capacitor, at the high one of those corners
    verilog_a: tuple[str, ...] = ()  # members of `archive` to compile and load
    shortcuts: Mapping[str, str] = field(default_factory=dict)  # transistor model parameters set for speed
    rewrites: Mapping[str, str] = field(default_factory=dict)  # text of the models, with its replacement

    metres_per_unit: float  # of the lengths in a netlist
    fingers: str  # the parameter that counts a transistor's fingers
    resistor_takes_width: bool
    mismatch_on: str  # the line that gives every instance its own mismatch
    mismatch_count: str  # the parameter that averages mismatch over parallel devices
    delvto_as_gate: Mapping[str, int]  # by polarity, the sign of a `delvto` that acts as a higher gate
    # ngspice's name for a transistor's `id`, `gm`, `gds`, `cgg` or `vth`, from instance, model and figure.
    probe: Callable[[str, str, str], str]

    settings: tuple[str, ...] = ()  # lines of `.spiceinit`
    last_lines: tuple[str, ...] = ()  # they end every deck
    least_current_a: float  # ngspice's `abstol`, for amplifiers
    dies_at_once: int  # Monte Carlo samples in one deck
    comparator_steps: int  # the least number of time steps in a comparator's transient
