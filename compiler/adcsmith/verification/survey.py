"""A program that reads a layout and prints how large each cell is once flattened. It imports none of ours."""

import json
import resource
import sys
from contextlib import suppress

import klayout.db as db


def survey(path: str) -> dict[str, tuple[int, int, float]]:
    """For each cell: its levels of hierarchy, its shapes and placements, and its longer side in µm."""
    layout = db.Layout()
    layout.read(path)
    cells: dict[int, tuple[int, int, float]] = {}
    layers = layout.layer_indexes()
    for index in layout.each_cell_bottom_up():
        cell = layout.cell(index)
        levels, count = 1, sum(cell.shapes(layer).size() for layer in layers)
        for instance in cell.each_inst():
            below, held, _ = cells[instance.cell_index]
            levels, count = max(levels, below + 1), min(count + instance.size() * (held + 1), 10**18)
        cells[index] = (
            levels,
            count,
            max(cell.dbbox().width(), cell.dbbox().height()) * (not cell.bbox().empty()),
        )
    return {layout.cell(index).name: sizes for index, sizes in cells.items()}


if __name__ == "__main__":
    with suppress(ValueError):  # a lower limit is already set
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[2]),) * 2)
    try:
        answer = json.dumps({"cells": survey(sys.argv[1])})
    except UnicodeDecodeError:
        answer = json.dumps({"error": "it holds a name that is not text"})
    except (RuntimeError, MemoryError) as error:
        answer = json.dumps({"error": str(error) or "bad_alloc"})
    print(f"\n{answer}")
