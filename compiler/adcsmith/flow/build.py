"""A whole build: size, lay out, check, extract, predict, correct, write."""

import shutil
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from adcsmith.core.checks import Check
from adcsmith.core.errors import InputError
from adcsmith.design.base import Extracted
from adcsmith.extract import extract, pex_netlist
from adcsmith.extract.positions import meeting_place, unit_places
from adcsmith.flow.choice import best_built
from adcsmith.flow.designs import Design, Figures, design_of
from adcsmith.flow.document import document
from adcsmith.flow.mixed import mixed_netlist
from adcsmith.flow.reuse import Reuse
from adcsmith.flow.rounds import MOST_ROUNDS, Round, corrections
from adcsmith.flow.signoff import sign_off
from adcsmith.flow.views import close_folder, write_macro_views, write_views
from adcsmith.report.verdict import judge
from adcsmith.runtime.output import staged_output, write_text
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec import AnySpec
from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.artwork import point_on, to_um
from adcsmith.verification.connectivity import Traced, trace
from adcsmith.verification.density import metal_density
from adcsmith.verification.drc import run_drc
from adcsmith.verification.lvs import run_lvs
from adcsmith.verification.markers import Marker, report_markers
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.spice import spice_netlist

NOT_ASKED = Check("not run", "needs --signoff")


def build(
    spec: AnySpec, output: Path, *, signoff: bool = False, progress: Progress | None = None
) -> dict[str, Any]:
    step = Steps(progress)
    with staged_output(output) as folder, tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:

        def attempt(chosen: AnySpec) -> Round:
            with step("size"):
                design = design_of(chosen)
            return best_round(design, Path(tempfile.mkdtemp(dir=scratch)), step)

        best = best_built(spec, step, attempt)
        if signoff:
            sign_off(best, step)
        with step("datasheet"):
            write_views(best)
            write_macro_views(best)
        shutil.copytree(best.folder, folder, dirs_exist_ok=True)
        close_folder(folder, best.report)
    return best.report


def best_round(design: Design, scratch: Path, step: Steps) -> Round:
    rounds = _rounds(design, scratch, step)
    best = min(rounds, key=Round.shortfall)
    best.report["rounds"] = [each.summary() | {"chosen": each is best} for each in rounds]
    return best


def _rounds(design: Design, scratch: Path, step: Steps) -> list[Round]:
    change = "as first sized"
    rounds: list[Round] = []
    while True:
        folder = scratch / str(len(rounds))
        folder.mkdir()
        reuse = Reuse(design.process)
        with step("layout"):
            draw(design, folder, reuse)
        rounds.append(examine(design, folder, step, change, reuse))
        if len(rounds) == MOST_ROUNDS or (following := _next_design(rounds)) is None:
            return rounds
        design, change = following
        step.announce(f"round {len(rounds) + 1}: {change}")


def _next_design(rounds: list[Round]) -> tuple[Design, str] | None:
    """The first correction that can be sized, and that gives a circuit not yet tried."""
    for tuning, change in corrections(rounds[-1]):
        try:
            design = rounds[-1].design.retuned(tuning)
        except InputError:
            continue
        if all(design.circuit != each.design.circuit for each in rounds):
            return design, change
    return None


def draw(design: Design, folder: Path, reuse: Reuse | None = None) -> None:
    """Write the layout and the schematic, which are all that `examine` reads."""
    circuit, process = design.circuit, design.process
    gds, reuse = folder / f"{circuit.name}.gds", reuse or Reuse(process)
    reuse.files("layout", circuit, [gds], lambda: write_gds(lay_out(circuit, process), process, gds))
    write_text(folder / f"{circuit.name}.spice", spice_netlist(circuit, process))


def examine(design: Design, folder: Path, step: Steps, change: str = "", reuse: Reuse | None = None) -> Round:
    """Check, extract and predict the GDS file in `folder`."""
    name, process, results = design.circuit.name, design.process, folder / "checks"
    gds, reuse = folder / f"{name}.gds", reuse or Reuse(process)
    results.mkdir(exist_ok=True)
    with step("trace"):
        traced = trace(gds, process, name)
    layout, checks = (name, gds.read_bytes()), {}
    with step("drc"):
        for check, run in (("drc", run_drc), ("antenna", run_antenna)):
            checks[check] = reuse.check(check, layout, results / f"{check}.lyrdb", partial(run, traced))
    with step("lvs"):
        checks["lvs"] = run_lvs(traced, folder / f"{name}.spice", results / "lvs.lvsdb")
        checks |= design.layout_checks(traced)

    # Extraction and the model know nets by name, which mean nothing unless LVS has matched them.
    parasitics, figures = None, Figures()
    if checks["lvs"].status == "pass":
        with step("extract"):
            nets = design.fed_pins(), design.resisting_nets()
            extracted = reuse.parasitics((layout, nets), partial(extract, traced, *nets))
            parasitics = design.in_own_terms(extracted)
            netlist = pex_netlist(traced, extracted, design.circuit.pins)
            write_text(folder / f"{name}.pex.spice", netlist)
            if logic := design.core.gate_level:
                netlist = mixed_netlist(traced, extracted, design.circuit, logic, design.spec.supply)
                write_text(folder / f"{name}.mixed.spice", netlist)
        with step("predict"):
            figures = design.assess(Extracted(netlist, parasitics, gds))
            _mark_culprits(figures.sections.get("culprits", []), design, traced, results / "culprits.lyrdb")
    checks |= figures.checks
    checks |= {name: NOT_ASKED for name in (*process.decks.signoff, "spice") if name not in checks}
    report = document(design, figures, step.seconds, checks=checks, area_um2=traced.top.dbbox().area())
    report |= {"density": metal_density(traced), "signoff": False, "reused": reuse.steps}
    # A check that was owed and did not run is no pass either.
    report["passed"] = judge(report).status == 0
    return Round(
        design, folder, report, figures, parasitics, change, unit_places(traced, "top_p", design.own_net)
    )


def _mark_culprits(culprits: list[dict[str, Any]], design: Design, traced: Traced, path: Path) -> None:
    markers, drawn = [], {design.own_net(net): net for net in traced.net_names}
    for rank, culprit in enumerate(culprits, 1):
        place = meeting_place(traced, *(drawn.get(net, net) for net in culprit["nets"]))
        culprit["at_um"] = to_um(point_on(place))
        message = f"{culprit['excess_f'] * 1e15:+.3f} fF, worth {culprit['inl_lsb']:.3f} LSB of INL"
        markers.append(Marker(f"{rank}: {' to '.join(culprit['nets'])}", message, place))
    if markers:
        report_markers("Parasitics that cause INL", traced.top.name, markers, path)
