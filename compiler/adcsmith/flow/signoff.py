"""The checks that need outside programs."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from adcsmith.core.checks import Check
from adcsmith.core.errors import ToolError
from adcsmith.flow.rounds import Round
from adcsmith.runtime.steps import Steps
from adcsmith.verification.magic import Magic, find_netgen, recent_magic
from adcsmith.verification.shuttle import run_deck
from adcsmith_cells.errors import KitError

UNTRUSTED = Check("not run", "the layout does not match its schematic")


def sign_off(best: Round, step: Steps) -> Round:
    """The round with these checks added. Their own output goes into its folder."""
    design, name, results = best.design, best.design.circuit.name, best.folder / "checks"
    checks, notes = dict(best.checks), list(design.process.decks.notes)
    for check, deck in design.process.decks.signoff.items():
        with step(check):
            checks[check] = run_deck(deck, best.folder / f"{name}.gds", name, results / f"{check}.lyrdb")
    checks |= _reference_tool_checks(best, step, notes)
    checks["spice"] = UNTRUSTED
    if best.layout:
        with step("spice"):
            checks["spice"] = design.simulate(best.layout, results)
        with step("blocks"):
            checks |= {check: bench() for check, bench in design.benches(best.layout).items()}
    if best.assessment.corners and "corners" not in checks:
        failing, total = len(best.assessment.failing_corners), len(best.assessment.corners)
        unjudged = Check("not run", f"not required by the spec, and {failing} of {total} would fail")
        checks["corners"] = unjudged if failing else Check("pass")
    return replace(best.adding(*notes), checks=checks, signed_off=True)


def _reference_tool_checks(best: Round, step: Steps, notes: list[str]) -> dict[str, Check]:
    """The checks by Magic and netgen. The reason why one cannot run is added to `notes`."""
    process, name, folder = best.design.process, best.design.circuit.name, best.folder
    program, netgen = recent_magic(process), find_netgen()
    if not (program and netgen):
        oldest = ".".join(map(str, process.decks.oldest_magic))
        notes.append(f"With Magic {oldest} or later and netgen on the path, sign-off runs them too.")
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
            notes.append("Magic finds no device in a MOM array, so netgen was not run.")
        elif netgen:
            checks["netgen_lvs"] = _attempt(lambda: magic.lvs(netgen, spice, log))
    return checks


def _attempt(check: Callable[[], Check]) -> Check:
    try:
        return check()
    except (ToolError, KitError) as error:
        return Check("not run", str(error))
