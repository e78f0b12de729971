"""A whole build: size, lay out, check, extract, predict, write."""

from pathlib import Path
from typing import Any

from adcsmith.checks import Check
from adcsmith.extract import extract_capacitance, pex_netlist
from adcsmith.flow.designs import KINDS, Design, Figures
from adcsmith.flow.document import document
from adcsmith.flow.steps import Progress, Steps
from adcsmith.output import REPORT, staged_output
from adcsmith.report.datasheet import write_datasheet
from adcsmith.report.json_text import json_text
from adcsmith.report.lef import lef_macro
from adcsmith.report.picture import render_layout
from adcsmith.report.pins import pin_directions
from adcsmith.report.verdict import judge
from adcsmith.report.verilog import behavioural_model
from adcsmith.spec import Spec
from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.connectivity import trace
from adcsmith.verification.drc import run_drc
from adcsmith.verification.lvs import run_lvs
from adcsmith.verification.shuttle import run_shuttle_drc
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.spice import spice_netlist

NOT_ASKED = Check("not run", "needs --signoff")
UNTRUSTED = Check("not run", "the layout does not match its schematic")


def build(
    spec: Spec, output: Path, *, signoff: bool = False, progress: Progress | None = None
) -> dict[str, Any]:
    step = Steps(progress)
    with staged_output(output) as folder:
        with step("size"):
            design = KINDS[spec.kind](spec)
        with step("layout"):
            draw(design, folder)
        report, figures = examine(design, folder, step, signoff=signoff)
        with step("datasheet"):
            _write_views(design, report, figures, folder)
        _write(folder / REPORT, json_text(report))
    return report


def draw(design: Design, folder: Path) -> None:
    """Write the layout and the schematic, which are all that `examine` reads."""
    circuit, process = design.circuit, design.process
    write_gds(lay_out(circuit, process), process, folder / f"{circuit.name}.gds")
    _write(folder / f"{circuit.name}.spice", spice_netlist(circuit, process))


def examine(
    design: Design, folder: Path, step: Steps, *, signoff: bool = False
) -> tuple[dict[str, Any], Figures]:
    """Check, extract and predict the GDS file in `folder`."""
    name, process, results = design.circuit.name, design.process, folder / "checks"
    gds = folder / f"{name}.gds"
    results.mkdir(exist_ok=True)
    with step("trace"):
        traced = trace(gds, process, name)
    with step("drc"):
        checks = {"drc": run_drc(traced, results / "drc.lyrdb")}
        checks["antenna"] = run_antenna(traced, results / "antenna.lyrdb")
    with step("lvs"):
        checks["lvs"] = run_lvs(traced, folder / f"{name}.spice", results / "lvs.lvsdb")

    # Extraction and the model know nets by name, which mean nothing unless LVS has matched them.
    matched, figures = checks["lvs"].status == "pass", Figures()
    if matched:
        with step("extract"):
            parasitics = extract_capacitance(traced)
            netlist = pex_netlist(traced, parasitics, design.circuit.pins)
            _write(folder / f"{name}.pex.spice", netlist)
        with step("predict"):
            figures = design.predict(parasitics)
            checks |= design.extracted_checks(parasitics)
    checks |= {"shuttle_drc": NOT_ASKED, "spice": NOT_ASKED}
    if signoff:
        with step("shuttle_drc"):
            checks["shuttle_drc"] = run_shuttle_drc(gds, name, process, results / "shuttle_drc.lyrdb")
        with step("spice"):
            checks["spice"] = design.simulate(netlist, parasitics, results) if matched else UNTRUSTED

    report = document(design, figures, step.seconds, checks=checks, area_um2=traced.top.dbbox().area())
    report["signoff"] = signoff
    # A check that was owed and did not run is no pass either.
    report["passed"] = judge(report).status == 0
    return report, figures


def _write_views(design: Design, report: dict[str, Any], figures: Figures, folder: Path) -> None:
    name, process = design.circuit.name, design.process
    gds, picture = folder / f"{name}.gds", folder / "layout.png"
    _write(folder / f"{name}.lef", lef_macro(gds, name, process, pin_directions(design.circuit.pins)))
    if figures.sections:
        _write(folder / f"{name}.v", behavioural_model(report))
    render_layout(gds, process, picture)
    write_datasheet(report, figures.curves, picture, folder / "datasheet.html")


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")
