"""Reading a standard cell's views from the PDK."""

import re
from functools import cache

from adcsmith_cells.errors import KitError
from adcsmith_cells.process.model import CellLibrary, DerivedCell


def _read(library: CellLibrary, cell: str, suffix: str) -> str:
    path = library.file(cell, suffix)
    if not path.is_file():
        raise KitError(f"the kit has no file {path}; run `adcsmith doctor`")
    return path.read_text(encoding="utf-8")


def _derived(library: CellLibrary, cell: str) -> DerivedCell | None:
    return library.derive(library.file(cell, ".gds"), library.prefix + cell) if library.derive else None


def has_cell(library: CellLibrary, cell: str) -> bool:
    return _derived(library, cell) is not None or library.file(cell, ".spice").is_file()


@cache
def cell_subcircuit(library: CellLibrary, cell: str) -> str:
    """The cell's transistor netlist, without its comments."""
    if derived := _derived(library, cell):
        return derived.subcircuit
    lines = _read(library, cell, ".spice").splitlines()
    return "\n".join(line for line in lines if line.strip() and not line.startswith("*"))


def cell_pins(library: CellLibrary, cell: str) -> list[str]:
    """All pins, supplies included, in the order of the subcircuit."""
    return cell_subcircuit(library, cell).replace("\n+", " ").splitlines()[0].split()[2:]


@cache
def cell_sites(library: CellLibrary, cell: str) -> int:
    """The cell's width in placement sites."""
    if derived := _derived(library, cell):
        return derived.width // library.site
    (width_um,) = re.findall(r"SIZE\s+(\S+)\s+BY", _read(library, cell, ".lef"))
    return round(float(width_um) * 1000 / library.site)
