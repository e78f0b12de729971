"""How a process says what conducts and what makes a device."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from adcsmith_cells.process.masks import Mask

SUBSTRATE = "substrate"


@dataclass(frozen=True)
class Body:
    """A well, or the substrate when `area` is None. It takes the net of the `taps` that lie in it."""

    area: Mask | None
    taps: Mask


@dataclass(frozen=True)
class FetPattern:
    """Each polygon of `gate` is a finger. Below `narrow[0]` nanometres of width, its model is `narrow[1]`."""

    model: str
    gate: Mask
    body: str
    narrow: tuple[int, str] | None = None


@dataclass(frozen=True)
class DiodePattern:
    """A junction of diffusion with `body`. The PDK's netlists give lengths in `units_per_um`,
    and the size as area and perimeter, or if it goes `by_sides` as a rectangle's `w` and `l`."""

    model: str
    junction: Mask
    body: str
    body_is_anode: bool
    units_per_um: float
    by_sides: bool = False


@dataclass(frozen=True)
class ResistorPattern:
    """`body` is the part of a conductor that resists. One that is `wire` is ordinary metal, marked only to
    part two nets; one `on_substrate` has that as a third terminal. A netlist may give its width in µm as
    a suffix of the model's name, from `widths`, and a serpentine's turns as the parameter `bends`.
    Where the PDK has no model of it, our netlists carry one of `sheet_ohm`."""

    model: str
    conductor: str
    body: Mask
    wire: bool = False
    on_substrate: bool = False
    widths: Mapping[str, float] = field(default_factory=dict)
    bends: str = ""
    sheet_ohm: float = 0.0


@dataclass(frozen=True)
class Recognition:
    """`conductors` are joined where the pairs in `joins` touch; `diffusion`, `tap` and `poly` name three.

    Whatever lies in `unsupported`, or on a layer that is neither in the process's table nor in `annotations`,
    could be a device that no pattern describes. `labels` gives the layers whose text names a conductor or a
    body, pin layers ending in `.pin`. The rule table does not cover the `unchecked` layers.
    A netlist may have a device for each tap, of a model in `ties`. `model_files` matches the included files
    that hold the PDK's device models, which LVS skips.
    """

    conductors: Mapping[str, Mask]
    joins: tuple[tuple[str, str], ...]
    bodies: Mapping[str, Body]
    diffusion: str
    tap: str
    poly: str
    gates: Mask
    fets: tuple[FetPattern, ...]
    diodes: tuple[DiodePattern, ...]
    resistors: tuple[ResistorPattern, ...]
    labels: Mapping[str, tuple[str, ...]]
    unchecked: tuple[str, ...]
    unsupported: Mapping[str, Mask]
    annotations: frozenset[tuple[int, int]]
    model_files: re.Pattern[str]
    ties: tuple[str, ...] = ()
