"""Drawing one design, and checking, extracting and assessing what was drawn."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from adcsmith.core.block import Extracted
from adcsmith.core.checks import Check
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.assessment import Assessment, Contributor
from adcsmith.design.base import Design
from adcsmith.extract import extract, pex_netlist
from adcsmith.extract.positions import meeting_place, unit_places
from adcsmith.flow.mixed import mixed_netlist
from adcsmith.flow.reuse import Reuse
from adcsmith.flow.rounds import Round
from adcsmith.runtime.output import write_text
from adcsmith.runtime.steps import Steps
from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.artwork import point_on, to_um
from adcsmith.verification.connectivity import Traced, trace
from adcsmith.verification.density import metal_density
from adcsmith.verification.drc import run_drc
from adcsmith.verification.lvs import run_lvs
from adcsmith.verification.markers import Marker, report_markers
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import decoupled, lay_out
from adcsmith_cells.spice import spice_netlist

NOT_ASKED = Check("not run", "needs --signoff")


def draw(design: Design[Any], folder: Path, reuse: Reuse | None = None) -> None:
    """Write the layout and the schematic, which are all that `examine` reads."""
    circuit, process = design.circuit, design.process
    gds, spice = (folder / f"{circuit.name}.{suffix}" for suffix in ("gds", "spice"))

    def write() -> str:
        whole = decoupled(circuit, process)
        write_gds(lay_out(whole, process), process, gds)
        return spice_netlist(whole, process)

    write_text(spice, (reuse or Reuse(process)).files("layout", circuit, [gds], write))


def examine(
    design: Design[Any], folder: Path, step: Steps, change: str = "", reuse: Reuse | None = None
) -> Round:
    """Check, extract and assess the GDS file in `folder`."""
    name, process, results = design.circuit.name, design.process, folder / "checks"
    gds, reuse = folder / f"{name}.gds", reuse or Reuse(process)
    results.mkdir(exist_ok=True)
    with step("trace"):
        traced = trace(gds, process, name)
    drawn, checks = (name, gds.read_bytes()), {}
    with step("drc"):
        for check, run in (("drc", run_drc), ("antenna", run_antenna)):
            checks[check] = reuse.check(check, drawn, results / f"{check}.lyrdb", partial(run, traced))
    with step("lvs"):
        checks["lvs"] = run_lvs(traced, folder / f"{name}.spice", results / "lvs.lvsdb")
        checks |= design.layout_checks(traced)

    # Extraction and the models know nets by name, which mean nothing unless LVS has matched them.
    layout, found = None, Assessment()
    if checks["lvs"].status == "pass":
        with step("extract"):
            # A layout of an earlier release lacks the nets behind the ESD resistors.
            nets = design.fed_pins(), [net for net in design.resisting_nets() if net in traced.net_names]
            layout = _extracted(
                design, traced, reuse.parasitics((drawn, nets), partial(extract, traced, *nets)), gds
            )
        with step("predict"):
            found = design.assess(layout)
            if found.contributors:
                located = _located(found.contributors, design, traced, results / "culprits.lyrdb")
                found = replace(found, contributors=located)
    checks |= found.checks
    checks |= {name: NOT_ASKED for name in (*process.decks.signoff, "spice") if name not in checks}
    return Round(
        design=design,
        assessment=found,
        checks=checks,
        layout=layout,
        area_um2=traced.top.dbbox().area(),
        change=change,
        sections={"density": metal_density(traced), "reused": reuse.steps},
        folder=folder,
        units=unit_places(traced, design.mapped_plate, design.own_net) if design.mapped_plate else {},
    )


def _extracted(design: Design[Any], traced: Traced, parasitics: Parasitics, gds: Path) -> Extracted:
    """Write the extracted netlist, and any other with the logic as gates, which the benches then run."""
    circuit = design.circuit
    netlist = pex_netlist(traced, parasitics, circuit.pins)
    write_text(gds.with_suffix(".pex.spice"), netlist)
    if logic := design.gate_level:
        netlist = mixed_netlist(traced, parasitics, circuit, logic, design.spec.supply)
        write_text(gds.with_suffix(".mixed.spice"), netlist)
    return Extracted(design.in_own_terms(parasitics), netlist, circuit.name, circuit.pins, gds)


def _located(
    contributors: Sequence[Contributor], design: Design[Any], traced: Traced, path: Path
) -> list[Contributor]:
    """The INL contributors with their places, which also go into a marker file."""
    drawn = {design.own_net(net): net for net in traced.net_names}
    markers, located = [], []
    for rank, each in enumerate(contributors, 1):
        place = meeting_place(traced, *(drawn.get(net, net) for net in each.nets))
        located.append(replace(each, at_um=to_um(point_on(place))))
        message = f"{each.excess_f * 1e15:+.3f} fF, worth {each.inl_lsb:.3f} LSB of INL"
        markers.append(Marker(f"{rank}: {' to '.join(each.nets)}", message, place))
    report_markers("Parasitics that cause INL", traced.top.name, markers, path)
    return located
