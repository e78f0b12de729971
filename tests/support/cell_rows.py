"""Standard cells abutted in rows with taps, and the schematic that goes with them."""

from collections.abc import Sequence
from pathlib import Path

import klayout.db as db

from adcsmith_cells.process import load_process
from adcsmith_cells.process.library import cell_pins, cell_subcircuit

PROCESS = load_process("sky130")
LIBRARY = PROCESS.cells
TOP = "rows"


def write_rows(cells: Sequence[str], folder: Path, per_row: int = 12) -> tuple[Path, Path]:
    """A GDS and a SPICE file. Only the supplies are wired; each other cell pin is a net of its own."""
    layout = db.Layout()
    top = layout.create_cell(TOP)
    for name in dict.fromkeys([LIBRARY.tap, *cells]):
        layout.read(str(LIBRARY.file(name, ".gds")))
    rows = [cells[start : start + per_row] for start in range(0, len(cells), per_row)]
    for number, row in enumerate(rows):
        x, flipped = 0, number % 2
        for name in [LIBRARY.tap, *(each for cell in row for each in (cell, LIBRARY.tap))]:
            cell = layout.cell(LIBRARY.prefix + name)
            top.insert(
                db.CellInstArray(cell, db.Trans(0, bool(flipped), x, (number + flipped) * LIBRARY.height))
            )
            x += cell.bbox(layout.layer(*PROCESS.layers["areaid.sc"])).right
    _wire_supplies(top, len(rows))
    layout.write(str(folder / "rows.gds"))

    supplies = dict.fromkeys(LIBRARY.power_pins, "vdd") | dict.fromkeys(LIBRARY.ground_pins, "vss")
    lines = ["* rows", *(cell_subcircuit(LIBRARY, name) for name in dict.fromkeys(cells))]
    lines.append(f".subckt {TOP} vdd vss")
    for number, name in enumerate(cells):
        nets = (supplies.get(pin, f"u{number}_{pin}") for pin in cell_pins(LIBRARY, name))
        lines.append(f"Xu{number} {' '.join(nets)} {LIBRARY.prefix}{name}")
    (folder / "rows.spice").write_text("\n".join([*lines, ".ends", ""]))
    return folder / "rows.gds", folder / "rows.spice"


def _wire_supplies(top: db.Cell, rows: int) -> None:
    def shapes(layer: str) -> db.Shapes:
        return top.shapes(top.layout().layer(*PROCESS.layers[layer]))

    for parity, (net, x) in enumerate((("vss", -1000), ("vdd", -2000))):
        strap = db.Box(x - 240, -240, x + 240, rows * LIBRARY.height + 240)
        shapes("met2").insert(strap)
        shapes("met2.pin").insert(strap)
        shapes("met2.label").insert(db.Text(net, x, 0))
        for rail in range(parity, rows + 1, 2):
            y = rail * LIBRARY.height
            shapes("met1").insert(db.Box(x - 240, y - 240, 0, y + 240))
            shapes("via").insert(db.Box(x - 75, y - 75, x + 75, y + 75))
