"""The kinds of design rule. A process lists its `rules` and `antenna_rules` in these terms.

`name` is the foundry's; `what` is the subject of the message. Lengths are nanometres.
"""

from dataclasses import dataclass

from adcsmith_cells.process.masks import Mask


@dataclass(frozen=True)
class Sides:
    """The edges of `shape` that abut `neighbour`, or with `abutting` false, the others."""

    shape: Mask
    neighbour: Mask
    abutting: bool = True


@dataclass(frozen=True)
class Rule:
    name: str
    what: str


@dataclass(frozen=True)
class Width(Rule):
    shape: Mask
    least: int


@dataclass(frozen=True)
class Space(Rule):
    """Between polygons and across notches. A gap that `unless_filled_by` covers does not count."""

    shape: Mask
    least: int
    unless_filled_by: Mask | None = None


@dataclass(frozen=True)
class WideSpace(Rule):
    """Space around metal wider than `wide`, and between whatever is attached within `least` of it."""

    shape: Mask
    wide: int
    least: int


@dataclass(frozen=True)
class RunSpace(Rule):
    """Space between edges that face each other for more than `run`, one on a part wider than `wide`."""

    shape: Mask
    wide: int
    run: int
    least: int


@dataclass(frozen=True)
class ArraySpace(Rule):
    """Cuts that fill a square of side `span` are at least so far apart in one of the two directions."""

    shape: Mask
    span: int
    least: int


@dataclass(frozen=True)
class WellSpace(Rule):
    """Between wells of the `body` that are on different nets."""

    body: str
    least: int


@dataclass(frozen=True)
class MaxWidth(Rule):
    shape: Mask
    most: int


@dataclass(frozen=True)
class DiagonalWidth(Rule):
    """Between edges at 45° that are longer than `run`."""

    shape: Mask
    run: int
    least: int


@dataclass(frozen=True)
class DiagonalSpace(Rule):
    """From an edge at 45° to any other."""

    shape: Mask
    least: int


@dataclass(frozen=True)
class Separation(Rule):
    """Between facing edges of two masks, which must not overlap unless they `may_cross`, nor touch unless
    they `may_abut`."""

    shape: Mask
    other: Mask
    least: int
    may_cross: bool = False
    may_abut: bool = False


@dataclass(frozen=True)
class Enclosure(Rule):
    """A shape that `may_cross` the cover's edge is measured only where it lies inside."""

    shape: Mask
    cover: Mask
    least: int
    may_cross: bool = False


@dataclass(frozen=True)
class EndEnclosure(Rule):
    """Enclosure of a cut on two opposite edges."""

    shape: Mask
    cover: Mask
    least: int


@dataclass(frozen=True)
class Extension(Rule):
    """`cover` goes on for at least so far beyond the sides."""

    sides: Sides
    cover: Mask
    least: int


@dataclass(frozen=True)
class Clearance(Rule):
    """No `obstacle` lies straight ahead of the sides."""

    sides: Sides
    obstacle: Mask
    least: int


@dataclass(frozen=True)
class SideLength(Rule):
    sides: Sides
    least: int


@dataclass(frozen=True)
class Area(Rule):
    shape: Mask
    least_nm2: int


@dataclass(frozen=True)
class HoleArea(Rule):
    shape: Mask
    least_nm2: int


@dataclass(frozen=True)
class Square(Rule):
    shape: Mask
    side: int


@dataclass(frozen=True)
class Rectangle(Rule):
    shape: Mask


@dataclass(frozen=True)
class Grid(Rule):
    shape: Mask
    step: int


@dataclass(frozen=True)
class Angle(Rule):
    """Edges run at multiples of `degrees`, 45 or 90, and no corner is acute."""

    shape: Mask
    degrees: int


@dataclass(frozen=True)
class Forbidden(Rule):
    shape: Mask


@dataclass(frozen=True)
class Reach(Rule):
    """All of `shape` is within `most` of a `source`, by a path that stays inside `well`, or outside it.

    The path is followed in strides too short to step over a legal well or gap.
    """

    shape: Mask
    source: Mask
    most: int
    well: Mask
    inside: bool
    stride: int


@dataclass(frozen=True)
class Near(Rule):
    """All of `shape` is within an octagon of radius `most` around a `source`, whatever lies between."""

    shape: Mask
    source: Mask
    most: int


@dataclass(frozen=True)
class AntennaRule:
    """The most that one layer may collect for each unit of gate area that it reaches as it is etched.

    A wire collects on its sidewall, `thickness` high; a cut (no thickness) on its area. Once the net also
    reaches diffusion, the limit rises by `with_diffusion` and by `per_um2` for each µm² of it.
    """

    name: str
    conductor: str
    thickness: int | None
    ratio: float
    with_diffusion: float = 0.0
    per_um2: float = 0.0


@dataclass(frozen=True)
class SummedAntennaRule:
    """Each layer's area over the gate area that it reaches, summed over the layers of its `series` so far,
    stays under `ratio`. A net that ends up with over `diode_nm2` of diffusion has the `protected` limit."""

    name: str
    conductor: str
    series: str
    ratio: float
    protected_name: str
    protected_ratio: float
    diode_nm2: int
