"""The labels of a layout, with the instance path that makes each name unique."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import klayout.db as db

from adcsmith.verification.artwork import Artwork, PolygonIndex

INSTANCE_NAME_PROPERTY = 61


@dataclass(frozen=True)
class Label:
    """`name` is `<instance>/.../<text>`, `depth` instances down. A pin is a top label on a pin shape."""

    name: str
    depth: int
    layer: str
    at: db.Point
    is_pin: bool


def spelling(name: str) -> str:
    """The same for all ways to write one name: SPICE ignores case, and tools differ in a bus's brackets."""
    return name.lower().replace("<", "[").replace(">", "]").replace("\\", "")


def read_labels(artwork: Artwork) -> list[Label]:
    """Every label, those with the best claim to name a net first: pins, then by depth, then by name."""
    layout, named = artwork.layout, artwork.process.recognition.labels
    layers = [
        (name, artwork.layer_index(layer)) for name, its_layers in named.items() for layer in its_layers
    ]
    pins = {
        name: PolygonIndex(db.Region(artwork.top.shapes(artwork.layer_index(layer))))
        for name, its_layers in named.items()
        for layer in its_layers
        if layer.endswith(".pin")
    }

    @cache
    def labels_in(cell_index: int) -> list[tuple[str, int, str, db.Point]]:
        cell = layout.cell(cell_index)
        found = [
            (shape.text_string, 0, conductor, shape.text_pos.to_p())
            for conductor, layer in layers
            for shape in cell.shapes(layer).each(db.Shapes.STexts)
        ]
        if any(labels_in(child) for child in cell.each_child_cell()):
            for instance, child, place in _placements(cell):
                found += [
                    (f"{instance}/{name}", depth + 1, conductor, place * at)
                    for name, depth, conductor, at in labels_in(child)
                ]
        return found

    labels = [
        Label(name, depth, conductor, at, depth == 0 and pins[conductor].at(at) is not None)
        for name, depth, conductor, at in labels_in(artwork.top.cell_index())
    ]
    return sorted(labels, key=lambda label: (not label.is_pin, label.depth, label.name, label.at))


def _placements(cell: db.Cell) -> Iterator[tuple[str, int, db.ICplxTrans]]:
    """Each placed child by its own name, or else by its cell's name and a number."""
    count: Counter[str] = Counter()
    for instance in sorted(cell.each_inst(), key=lambda i: (i.cell.name, i.cplx_trans)):
        given = instance.property(INSTANCE_NAME_PROPERTY)
        stem = str(given or instance.cell.name)
        for place in instance.cell_inst.each_cplx_trans():
            yield stem if given and not count[stem] else f"{stem}_{count[stem]}", instance.cell_index, place
            count[stem] += 1
