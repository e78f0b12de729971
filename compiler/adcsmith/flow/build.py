"""A whole build: size, lay out, check, extract, predict, correct, write."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from adcsmith.checks import Check
from adcsmith.errors import InputError
from adcsmith.extract import extract, pex_netlist
from adcsmith.extract.positions import meeting_place
from adcsmith.flow.designs import KINDS, Design, Figures
from adcsmith.flow.document import check_section, document
from adcsmith.flow.rounds import MOST_ROUNDS, Round, corrections
from adcsmith.flow.steps import Progress, Steps
from adcsmith.model import behaviour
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
from adcsmith.verification.artwork import point_on, to_um
from adcsmith.verification.connectivity import Traced, trace
from adcsmith.verification.drc import run_drc
from adcsmith.verification.lvs import run_lvs
from adcsmith.verification.markers import Marker, report_markers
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
    with staged_output(output) as folder, tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
        rounds = _rounds(spec, Path(scratch), step)
        best = min(rounds, key=Round.shortfall)
        shutil.copytree(best.folder, folder, dirs_exist_ok=True)
        report = best.report
        report["rounds"] = [each.summary() | {"chosen": each is best} for each in rounds]
        if signoff:
            _sign_off(best, folder, step)
        with step("datasheet"):
            _write_views(best.design, report, best.figures, folder)
        _write(folder / REPORT, json_text(report))
    return report


def _rounds(spec: Spec, scratch: Path, step: Steps) -> list[Round]:
    with step("size"):
        design: Design = KINDS[spec.kind](spec)
    change = "as first sized"
    rounds: list[Round] = []
    while True:
        folder = scratch / str(len(rounds))
        folder.mkdir()
        with step("layout"):
            draw(design, folder)
        rounds.append(examine(design, folder, step, change))
        if len(rounds) == MOST_ROUNDS or (following := _next_design(rounds)) is None:
            return rounds
        design, change = following
        step.announce(f"round {len(rounds) + 1}: {change}")


def _next_design(rounds: list[Round]) -> tuple[Design, str] | None:
    """The first correction that can be sized, and that gives a circuit not yet tried."""
    spec = rounds[-1].design.spec
    for tuning, change in corrections(rounds[-1]):
        try:
            design = KINDS[spec.kind](spec, tuning)
        except InputError:
            continue
        if all(design.circuit != each.design.circuit for each in rounds):
            return design, change
    return None


def draw(design: Design, folder: Path) -> None:
    """Write the layout and the schematic, which are all that `examine` reads."""
    circuit, process = design.circuit, design.process
    write_gds(lay_out(circuit, process), process, folder / f"{circuit.name}.gds")
    _write(folder / f"{circuit.name}.spice", spice_netlist(circuit, process))


def examine(design: Design, folder: Path, step: Steps, change: str = "") -> Round:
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
    parasitics, figures = None, Figures()
    if checks["lvs"].status == "pass":
        with step("extract"):
            parasitics = extract(
                traced, [pin for pin in design.circuit.pins if pin.startswith("v") and pin != "valid"]
            )
            _write(folder / f"{name}.pex.spice", pex_netlist(traced, parasitics, design.circuit.pins))
        with step("predict"):
            figures = design.predict(parasitics)
            _mark_culprits(figures.sections.get("culprits", []), traced, results / "culprits.lyrdb")
    checks |= figures.checks | {"shuttle_drc": NOT_ASKED, "spice": NOT_ASKED}
    report = document(design, figures, step.seconds, checks=checks, area_um2=traced.top.dbbox().area())
    report["signoff"] = False
    # A check that was owed and did not run is no pass either.
    report["passed"] = judge(report).status == 0
    return Round(design, folder, report, figures, parasitics, change)


def _mark_culprits(culprits: list[dict[str, Any]], traced: Traced, path: Path) -> None:
    markers = []
    for rank, culprit in enumerate(culprits, 1):
        place = meeting_place(traced, *culprit["nets"])
        culprit["at_um"] = to_um(point_on(place))
        message = f"{culprit['excess_f'] * 1e15:+.3f} fF, worth {culprit['inl_lsb']:.3f} LSB of INL"
        markers.append(Marker(f"{rank}: {' to '.join(culprit['nets'])}", message, place))
    if markers:
        report_markers("Parasitics that cause INL", traced.top.name, markers, path)


def _sign_off(best: Round, folder: Path, step: Steps) -> None:
    """Add the checks that need outside programs to the round's report."""
    design, report, results = best.design, best.report, folder / "checks"
    name = design.circuit.name
    with step("shuttle_drc"):
        deck = run_shuttle_drc(folder / f"{name}.gds", name, design.process, results / "shuttle_drc.lyrdb")
    with step("spice"):
        spice = UNTRUSTED
        if best.parasitics is not None:
            spice = design.simulate((folder / f"{name}.pex.spice").read_text(), best.parasitics, results)
    report["checks"] |= {"shuttle_drc": check_section(deck), "spice": check_section(spice)}
    report["signoff"] = True
    report["passed"] = judge(report).status == 0


def _write_views(design: Design, report: dict[str, Any], figures: Figures, folder: Path) -> None:
    name, process = design.circuit.name, design.process
    gds, picture = folder / f"{name}.gds", folder / "layout.png"
    _write(
        folder / f"{name}.lef",
        lef_macro(gds, name, process, pin_directions(design.circuit.pins, report["spec"])),
    )
    if figures.sections:
        _write(folder / f"{name}.v", behavioural_model(report))
    if figures.behaviour:
        _write(folder / behaviour.FILE, json.dumps(figures.behaviour.as_dict()) + "\n")
    render_layout(gds, process, picture)
    write_datasheet(report, figures.curves, picture, folder / "datasheet.html")


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")
