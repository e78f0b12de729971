"""The macro's abstract view, read from the GDS that was written."""

from collections.abc import Mapping
from pathlib import Path

import klayout.db as kdb

from adcsmith.core.ports import Direction
from adcsmith_cells.errors import LayoutError
from adcsmith_cells.process import Process

_DIRECTION_AND_USE = {"power": ("INOUT", "POWER"), "ground": ("INOUT", "GROUND")}


def lef_macro(
    gds: Path, top: str, process: Process, directions: Mapping[str, Direction], highest: int | None = None
) -> str:
    """One LEF macro with the pins in `directions`. Each metal in use is blocked except around its pins.

    So is any other metal where its fill is barred, up to the level `highest`: a shuttle keeps those above.
    """
    layout = kdb.Layout()
    layout.read(str(gds))
    cell = layout.cell(top)
    if cell is None:
        raise LayoutError(f"{gds.name} has no cell {top}")
    ports: dict[str, list[str]] = {pin: [] for pin in directions}
    obstructions: list[str] = []
    for metal in process.metals[: None if highest is None else highest + 1]:
        drawn, pin_layer, label_layer = (
            layout.layer(*process.layers[name]) for name in (metal.name, metal.pin, metal.label)
        )
        shapes, labels = kdb.Region(cell.shapes(pin_layer)).merged(), kdb.Texts(cell.shapes(label_layer))
        blocked = kdb.Region(cell.bbox(drawn))
        if metal.no_fill:
            blocked += kdb.Region(cell.begin_shapes_rec(layout.layer(*process.layers[metal.no_fill])))
        for pin, lines in ports.items():
            own = shapes.interacting(labels.with_text(pin, False))
            lines += _geometry(metal.name, own, layout.dbu)
            blocked -= own.sized(round(metal.space * 1e-3 / layout.dbu))
        obstructions += _geometry(metal.name, blocked, layout.dbu)

    outline = cell.dbbox()
    lines = [
        "VERSION 5.8 ;",
        'BUSBITCHARS "[]" ;',
        'DIVIDERCHAR "/" ;',
        "",
        f"MACRO {top}",
        "  CLASS BLOCK ;",
    ]
    lines += [
        f"  FOREIGN {top} {_microns(outline.left, outline.bottom)} ;",
        f"  ORIGIN {_microns(-outline.left, -outline.bottom)} ;",
        f"  SIZE {_microns(outline.width())} BY {_microns(outline.height())} ;",
        "  SYMMETRY X Y ;",
    ]
    for pin, geometry in ports.items():
        if not geometry:
            raise LayoutError(f"pin {pin} has no labelled pin shape in {top}")
        direction, use = _DIRECTION_AND_USE.get(directions[pin], (directions[pin].upper(), "SIGNAL"))
        lines += [f"  PIN {pin}", f"    DIRECTION {direction} ;", f"    USE {use} ;", "    PORT"]
        lines += [*(f"      {line}" for line in geometry), "    END", f"  END {pin}"]
    lines += [
        "  OBS",
        *(f"    {line}" for line in obstructions),
        "  END",
        f"END {top}",
        "",
        "END LIBRARY",
        "",
    ]
    return "\n".join(lines)


def _geometry(layer: str, region: kdb.Region, dbu: float) -> list[str]:
    boxes = sorted(shape.bbox().to_dtype(dbu) for shape in region.decompose_trapezoids_to_region().each())
    rectangles = [f"  RECT {_microns(box.left, box.bottom, box.right, box.top)} ;" for box in boxes]
    return [f"LAYER {layer} ;", *rectangles] if rectangles else []


def _microns(*values: float) -> str:
    return " ".join(f"{value + 0.0:.3f}" for value in values)  # adding zero turns -0.0 into 0.0
