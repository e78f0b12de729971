"""Small layouts written shape by shape, in nanometres, without the generators."""

from collections.abc import Iterable
from pathlib import Path

import klayout.db as db

from adcsmith.verification.connectivity import Traced, trace
from adcsmith_cells.process import Process, load_process

PROCESS = load_process("sky130")
TOP = "drawing"
Shape = tuple[str, db.Polygon | db.Text]


def box(layers: str, left: int, bottom: int, right: int, top: int) -> list[Shape]:
    """The same box on each of the layers, which spaces separate."""
    return [(layer, db.Polygon(db.Box(left, bottom, right, top))) for layer in layers.split()]


def square(layers: str, x: int, y: int, side: int) -> list[Shape]:
    return box(layers, x - side // 2, y - side // 2, x + side // 2, y + side // 2)


def polygon(layer: str, *corners: tuple[int, int]) -> list[Shape]:
    return [(layer, db.Polygon([db.Point(x, y) for x, y in corners]))]


def label(metal: str, name: str, x: int, y: int) -> list[Shape]:
    return [(f"{metal}.label", db.Text(name, x, y))]


def pin(metal: str, name: str, x: int, y: int) -> list[Shape]:
    return label(metal, name, x, y) + square(f"{metal}.pin", x, y, 100)


def moved(shapes: Iterable[Shape], x: int, y: int) -> list[Shape]:
    return [(layer, shape.moved(x, y)) for layer, shape in shapes]


def fill(cell: db.Cell, shapes: Iterable[Shape], process: Process = PROCESS) -> db.Cell:
    """A layer is one of the process's names, or `<layer>/<datatype>`."""
    for name, shape in shapes:
        numbers = process.layers.get(name) or map(int, name.split("/"))
        cell.shapes(cell.layout().layer(*numbers)).insert(shape)
    return cell


def write(shapes: Iterable[Shape], folder: Path, process: Process = PROCESS) -> Path:
    layout = db.Layout()
    fill(layout.create_cell(TOP), shapes, process)
    layout.write(str(folder / f"{TOP}.gds"))
    return folder / f"{TOP}.gds"


def traced(shapes: Iterable[Shape], folder: Path, process: Process = PROCESS) -> Traced:
    return trace(write(shapes, folder, process), process)
