"""Everything that is written about the chosen round, beside its layout and netlists."""

import hashlib
import json
from dataclasses import astuple
from pathlib import Path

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
from adcsmith.report.pins import pin_directions
from adcsmith.report.verilog import behavioural_model, black_box
from adcsmith.runtime.output import MANIFEST, REPORT, write_text

MANIFEST_FORMAT = 1


def write_views(best: Round) -> None:
    """What a macro and a tile both have."""
    design, report, figures, folder = best.design, best.report, best.figures, best.folder
    name, process = design.circuit.name, design.process
    directions = pin_directions(design.circuit.pins, report["spec"])
    gds, picture = folder / f"{name}.gds", folder / "layout.png"
    write_text(folder / f"{name}.lef", lef_macro(gds, name, process, directions))
    if layout := best.layout:
        write_text(folder / f"{name}.tb.spice", design.test_bench(layout))
    if figures.behaviour:
        write_text(folder / behaviour.FILE, json.dumps(figures.behaviour.as_dict()) + "\n")
    size, blocks = Reuse(process).files(
        "picture", gds.read_bytes(), [picture], lambda: astuple(render_layout(gds, process, picture))
    )
    artwork = Artwork(Picture(size, blocks), best.units)
    write_datasheet(
        report, figures.curves, picture, folder / "datasheet.html", artwork, figures.before_layout
    )


def write_macro_views(best: Round) -> None:
    """What a digital flow needs to place the macro on a chip."""
    report, figures, folder, name = best.report, best.figures, best.folder, best.design.circuit.name
    directions, spice = pin_directions(best.design.circuit.pins, report["spec"]), folder / f"{name}.spice"
    write_text(folder / f"{name}.cdl", cdl_netlist(spice.read_text(), name, directions, best.design.process))
    write_text(folder / f"{name}.vh", black_box(report))
    if figures.sections:
        edges_v = figures.behaviour.edges_v if figures.behaviour else None
        write_text(folder / f"{name}.v", behavioural_model(report, edges_v))
        write_text(folder / f"{name}.lib", liberty(report))
        write_text(folder / "librelane.json", json_text(macro_entry(report)))


def close_folder(folder: Path, report: dict[str, object]) -> None:
    """The report, and then the manifest of all that the folder holds."""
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
