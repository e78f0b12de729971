"""The checks that need outside programs."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from adcsmith.core.checks import Check
from adcsmith.core.errors import ToolError
from adcsmith.flow.document import check_section
from adcsmith.flow.rounds import Round
from adcsmith.report.verdict import judge
from adcsmith.runtime.steps import Steps
from adcsmith.verification.magic import Magic, find_netgen, recent_magic
from adcsmith.verification.shuttle import run_deck
from adcsmith_cells.errors import KitError

UNTRUSTED = Check("not run", "the layout does not match its schematic")


def sign_off(best: Round, step: Steps) -> None:
    """Add them to the round's report, and their own output to its folder."""
    design, report, folder = best.design, best.report, best.folder
    name, results = design.circuit.name, folder / "checks"
    gds, checks = folder / f"{name}.gds", {}
    for check, deck in design.process.decks.signoff.items():
        with step(check):
            checks[check] = run_deck(deck, gds, name, results / f"{check}.lyrdb")
    report["notes"] += design.process.decks.notes
    checks |= _second_opinion(best, step)
    checks["spice"] = UNTRUSTED
    if layout := best.layout:
        with step("spice"):
            checks["spice"] = design.simulate(layout, results)
        with step("blocks"):
            checks |= design.block_checks(gds)
    if "corners" in report and "corners" not in report["checks"]:
        failing, total = report["corners"]["failing"], len(report["corners"]["each"])
        unjudged = Check("not run", f"not required by the spec, and {failing} of {total} would fail")
        checks["corners"] = unjudged if failing else Check("pass")
    report["checks"] |= {name: check_section(check) for name, check in checks.items()}
    report["signoff"] = True
    report["passed"] = judge(report).status == 0


def _second_opinion(best: Round, step: Steps) -> dict[str, Check]:
    process, name, folder = best.design.process, best.design.circuit.name, best.folder
    program, netgen = recent_magic(process), find_netgen()
    if not (program and netgen):
        oldest = ".".join(map(str, process.decks.oldest_magic))
        best.report["notes"].append(
            f"With Magic {oldest} or later and netgen on the path, sign-off runs them too."
        )
    if not program:
        return {}
    try:
        process.decks.magic_technology()
    except KitError as error:
        return dict.fromkeys(("magic_drc", "netgen_lvs"), Check("not run", str(error), optional=True))
    with tempfile.TemporaryDirectory(prefix="adcsmith-") as work, step("magic"):
        magic = Magic(program, process, folder / f"{name}.gds", name, Path(work))
        checks = {"magic_drc": _attempt(magic.drc)}
        spice, log = folder / f"{name}.spice", folder / "checks" / "netgen_lvs.log"
        if not magic.knows_a_device_in(spice):
            best.report["notes"].append("Magic finds no device in a MOM array, so netgen was not run.")
        elif netgen:
            checks["netgen_lvs"] = _attempt(lambda: magic.lvs(netgen, spice, log))
    return checks


def _attempt(check: Callable[[], Check]) -> Check:
    try:
        return check()
    except (ToolError, KitError) as error:
        return Check("not run", str(error))
