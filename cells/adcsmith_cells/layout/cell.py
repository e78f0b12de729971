"""A layout cell as plain data, in nanometres. Every metal shape knows its net."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from klayout.db import Box, Trans


class Shape(NamedTuple):
    layer: str
    box: Box
    net: str | None = None

    def moved(self, trans: Trans, nets: Mapping[str, str]) -> "Shape":
        """The shape as the parent sees it: a net that `nets` does not name is the child's own business."""
        return Shape(self.layer, trans * self.box, nets.get(self.net) if self.net else None)


@dataclass(frozen=True)
class Placement:
    """A child cell, or an array of it when `repeat` gives (columns, rows, x pitch, y pitch)."""

    cell: "Cell"
    trans: Trans
    name: str = ""
    nets: Mapping[str, str] = field(default_factory=dict)
    repeat: tuple[int, int, int, int] | None = None


@dataclass(eq=False)
class Cell:
    """The outline runs from the origin to (`width`, `height`).

    `pins` are where the parent connects, each of them. `keepouts` bar the parent's wires but are not drawn.
    A cell with a `source` is the foundry's: it is copied from that file, and `shapes` only describes it.
    """

    name: str
    width: int = 0
    height: int = 0
    shapes: list[Shape] = field(default_factory=list)
    pins: list[Shape] = field(default_factory=list)
    keepouts: list[Shape] = field(default_factory=list)
    labels: dict[str, Shape] = field(default_factory=dict)
    children: list[Placement] = field(default_factory=list)
    source: Path | None = None

    @property
    def outline(self) -> Box:
        return Box(0, 0, self.width, self.height)

    def add(self, layer: str, box: Box, net: str | None = None) -> Shape:
        self.shapes.append(Shape(layer, box, net))
        return self.shapes[-1]

    def absorb(self, other: "Cell", trans: Trans) -> None:
        """Copy in a device whose nets are already named as ours."""
        for ours, theirs in (
            (self.shapes, other.shapes),
            (self.pins, other.pins),
            (self.keepouts, other.keepouts),
        ):
            ours += [shape._replace(box=trans * shape.box) for shape in theirs]

    def flat_shapes(self) -> Iterator[Shape]:
        """Our shapes and our children's. Unit arrays are left out: a keep-out stands for them."""
        yield from self.shapes
        for child in self.children:
            if child.repeat is None:
                yield from (shape.moved(child.trans, child.nets) for shape in child.cell.flat_shapes())

    def flat_keepouts(self) -> Iterator[Shape]:
        yield from self.keepouts
        for child in self.children:
            yield from (shape.moved(child.trans, {}) for shape in child.cell.flat_keepouts())


def centred(x: int, y: int, width: int, height: int) -> Box:
    return Box(x - width // 2, y - height // 2, x + width // 2, y + height // 2)


def frame(outer: Box, inner: Box) -> list[Box]:
    """The ring between two boxes: bottom, top, left, right."""
    return [
        Box(outer.left, outer.bottom, outer.right, inner.bottom),
        Box(outer.left, inner.top, outer.right, outer.top),
        Box(outer.left, outer.bottom, inner.left, outer.top),
        Box(inner.right, outer.bottom, outer.right, outer.top),
    ]


def mirrored_at(x: int, y: int = 0) -> Trans:
    """Flip left to right, then move the origin to (x, y)."""
    return Trans(Trans.M90, x, y)


def round_up(value: int, step: int) -> int:
    return -(-value // step) * step
