"""A finished cell as a gdsfactory component, and as a GDS file."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import klayout.db as db

from adcsmith_cells.errors import NetlistError
from adcsmith_cells.layout.cell import Cell, Shape
from adcsmith_cells.layout.devices.standard_cell import read_source
from adcsmith_cells.process.model import Process

if TYPE_CHECKING:
    from gdsfactory import Component

# The GDS property that other tools read an instance's name from.
INSTANCE_NAME = 61


def to_component(top: Cell, process: Process) -> "Component":
    """The cell with its hierarchy, and an electrical port on each pin, in a layout of its own."""
    import gdsfactory as gf
    import kfactory as kf

    library = kf.KCLayout(top.name)
    # kfactory registers every layout by name for good; ours should go when its component does.
    del kf.layout.kcls[top.name]
    components: dict[str, Component] = {}

    def new_cell(name: str) -> db.Cell:
        components[name] = gf.Component(name=name, kcl=library)
        return components[name].kdb_cell

    component = components[_draw(top, process, library.layout, new_cell).name]
    for pin in top.pins:
        add_port(component, pin, top.outline, int(library.layout.layer(*process.layers[pin.layer])))
    return component


def _check_names(top: Cell) -> None:
    """A file holds one cell of each name, so raise `NetlistError` if two that share a name differ."""
    named: dict[str, Cell] = {}
    seen, waiting = {top}, [top]
    while waiting:
        cell = waiting.pop()
        first = named.setdefault(cell.name, cell)
        if first is not cell and _contents(first) != _contents(cell):
            raise NetlistError(
                f"layout {top.name}: two different cells are named '{cell.name}'; give each a name of its own"
            )
        children = dict.fromkeys(child.cell for child in cell.children if child.cell not in seen)
        seen.update(children)
        waiting += children


def _contents(cell: Cell) -> tuple[object, ...]:
    """What the file holds of a cell, with its children by name."""
    children = [(child.cell.name, child.trans, child.name, child.repeat) for child in cell.children]
    return cell.source, {(shape.layer, shape.box) for shape in cell.shapes}, cell.labels, children


def _draw(top: Cell, process: Process, layout: db.Layout, new_cell: Callable[[str], db.Cell]) -> db.Cell:
    _check_names(top)
    metals = {metal.name: metal for metal in process.metals}
    made: dict[str, db.Cell] = {}

    @cache
    def layer(name: str) -> int:
        return int(layout.layer(*process.layers[name]))

    def convert(cell: Cell) -> db.Cell:
        if cell.name in made:
            return made[cell.name]
        name = f"{top.name}_{cell.name}" if cell.source else cell.name
        target = made[cell.name] = new_cell(name)
        if cell.source:
            target.copy_tree(read_source(cell.source).cell(cell.name))
            return target
        for shape in dict.fromkeys((shape.layer, shape.box) for shape in cell.shapes):
            target.shapes(layer(shape[0])).insert(shape[1])
        labels: list[Shape] = list(cell.labels.values())
        if cell is top:
            pinned = {pin.net for pin in cell.pins}
            labels = [label for label in labels if label.net not in pinned] + cell.pins
            target.shapes(layer(process.boundary)).insert(cell.outline)
            for pin in cell.pins:
                target.shapes(layer(metals[pin.layer].pin)).insert(pin.box)
        for label in labels:
            text = db.Text(str(label.net), db.Trans(label.box.center().to_v()))
            target.shapes(layer(metals[label.layer].label)).insert(text)
        for child in cell.children:
            columns, rows, pitch_x, pitch_y = child.repeat or (1, 1, 0, 0)
            steps = (db.Vector(pitch_x, 0), db.Vector(0, pitch_y), columns, rows) if child.repeat else ()
            instance = target.insert(db.CellInstArray(convert(child.cell).cell_index(), child.trans, *steps))
            if child.name:
                instance.set_property(INSTANCE_NAME, child.name)
        return target

    return convert(top)


def add_port(component: "Component", pin: Shape, outline: db.Box, layer: int) -> None:
    """A port on the side of the pin that is nearest the outline, facing out."""
    box, middle = pin.box, pin.box.center()
    _, quarter_turns, x, y = min(
        (outline.right - box.right, 0, box.right, middle.y),
        (outline.top - box.top, 1, middle.x, box.top),
        (box.left - outline.left, 2, box.left, middle.y),
        (box.bottom - outline.bottom, 3, middle.x, box.bottom),
    )
    component.to_itype().create_port(
        name=pin.net,
        trans=db.Trans(quarter_turns, False, x, y),
        width=(box.width() if quarter_turns % 2 else box.height()) // 2 * 2,
        layer=layer,
        port_type="electrical",
    )


def write_gds(top: Cell, process: Process, path: Path) -> None:
    """The same cell always gives the same bytes. gdsfactory is left out: it takes seconds to import."""
    layout = db.Layout()
    cell = _draw(top, process, layout, layout.create_cell)
    options = db.SaveLayoutOptions()
    options.format = "GDS2"
    options.gds2_write_timestamps = False
    options.write_context_info = False
    options.add_cell(cell.cell_index())
    # On a full disk, KLayout's own writer can leave a file short and say nothing.
    path.write_bytes(layout.write_bytes(options))
