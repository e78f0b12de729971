"""A finished build as a cell of the user's own gdsfactory layout."""

import hashlib
from pathlib import Path

import gdsfactory as gf
import klayout.db as db

from adcsmith.core.errors import InputError
from adcsmith.design.stored import StoredBuild
from adcsmith_cells.layout.cell import Shape
from adcsmith_cells.layout.export import add_port
from adcsmith_cells.process import Process, load_process

_DIGEST = "adcsmith_sha256"


def component(folder: Path, force: bool) -> gf.Component:
    """The build as a component, copied from the GDS that was checked, so the chip holds exactly that."""
    build = StoredBuild.open(folder)
    name, checks = build.spec.name, build.report.get("checks", {})
    if not force and (failed := [check for check, result in checks.items() if result["status"] == "fail"]):
        raise InputError(f"{folder} failed {', '.join(failed)}. Mend the spec, or pass force=True.")
    gds = build.gds()
    digest = hashlib.sha256(gds).hexdigest()
    if (placed := _already_loaded(name, digest)) is not None:
        return placed

    source = db.Layout()
    source.read_bytes(gds)
    scale = source.dbu / gf.kcl.dbu
    if abs(scale - round(scale)) > 1e-9 or scale < 0.5:
        raise InputError(f"gdsfactory's database unit is {gf.kcl.dbu:g} µm; activate a PDK with 0.001 µm.")
    if taken := [cell.name for cell in source.each_cell() if gf.kcl.layout.has_cell(cell.name)]:
        raise InputError(f"your layout already has another cell {taken[0]}. Give the spec another 'name'.")
    made = gf.Component(name=name)
    made.kdb_cell.copy_tree(source.cell(name))
    _add_ports(made, build.report["interface"]["pins"], load_process(build.spec.process))
    made.info[_DIGEST] = digest
    made.locked = True
    return made


def _already_loaded(name: str, digest: str) -> gf.Component | None:
    cell = gf.kcl.layout.cell(name)
    if cell is None or gf.kcl[cell.cell_index()].info.get(_DIGEST) != digest:
        return None
    return gf.Component(base=gf.kcl[cell.cell_index()].base)


def _add_ports(made: gf.Component, pins: list[str], process: Process) -> None:
    cell, layer = made.kdb_cell, lambda name: made.kcl.layout.layer(*process.layers[name])
    for pin in pins:
        for metal in process.metals:
            labels = db.Texts(cell.shapes(layer(metal.label))).with_text(pin, False)
            if shapes := list(db.Region(cell.shapes(layer(metal.pin))).interacting(labels).each()):
                add_port(made, Shape(metal.name, shapes[0].bbox(), pin), cell.bbox(), layer(metal.name))
                break
