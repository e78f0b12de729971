"""The views and reports of the chosen round, beside its layout and netlists."""

import hashlib
import json
from dataclasses import astuple
from pathlib import Path

from adcsmith.core.ports import Direction
from adcsmith.design.parts import Report
from adcsmith.flow.reuse import Reuse
from adcsmith.flow.rounds import Round
from adcsmith.model import behaviour
from adcsmith.report.cdl import cdl_netlist
from adcsmith.report.datasheet import Artwork, write_datasheet
from adcsmith.report.json_text import json_text
from adcsmith.report.lef import lef_macro
from adcsmith.report.liberty import liberty
from adcsmith.report.librelane import macro_entry
from adcsmith.report.picture import Picture, render_layout
from adcsmith.report.verilog import black_box
from adcsmith.runtime.output import MANIFEST, REPORT, write_text

MANIFEST_FORMAT = 1


def write_views(best: Round, report: Report) -> None:
    """Write the views that a macro and a tile both have."""
    design, folder, found = best.design, best.folder, best.assessment
    name, process = design.circuit.name, design.process
    gds, picture = folder / f"{name}.gds", folder / "layout.png"
    highest = template.top_level if (template := best.design.circuit.template) else None
    write_text(folder / f"{name}.lef", lef_macro(gds, name, process, _directions(best), highest))
    if best.layout:
        write_text(folder / f"{name}.tb.spice", design.test_bench(best.layout))
    if found.behaviour:
        write_text(folder / behaviour.FILE, json.dumps(found.behaviour.as_dict()) + "\n")
    size, blocks = Reuse(process).files(
        "picture", gds.read_bytes(), [picture], lambda: astuple(render_layout(gds, process, picture))
    )
    write_datasheet(
        best, report, picture, folder / "datasheet.html", Artwork(Picture(size, blocks), best.units)
    )


def write_macro_views(best: Round, report: Report) -> None:
    """Write the views that a digital flow needs to place the macro on a chip."""
    design, folder, name = best.design, best.folder, best.design.circuit.name
    spice = (folder / f"{name}.spice").read_text()
    write_text(folder / f"{name}.cdl", cdl_netlist(spice, name, _directions(best), design.process))
    write_text(folder / f"{name}.vh", black_box(design))
    if best.layout:
        if model := design.behavioural_model(best.layout):
            write_text(folder / f"{name}.v", model)
        write_text(folder / f"{name}.lib", liberty(report, design.ports))
        write_text(folder / "librelane.json", json_text(macro_entry(report)))


def _directions(best: Round) -> dict[str, Direction]:
    return {pin: port.direction for pin, port in best.design.ports.items()}


def close_folder(folder: Path, report: dict[str, object]) -> None:
    """Write the report, and then the manifest of every file in the folder."""
    write_text(folder / REPORT, json_text(report))
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    manifest = {
        "format": MANIFEST_FORMAT,
        **{key: report[key] for key in ("spec", "versions", "passed")},
        "sha256": {
            path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in files
        },
    }
    write_text(folder / MANIFEST, json_text(manifest))
