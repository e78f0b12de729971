"""The long check that runs the foundry's rule decks on a layout."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from adcsmith import ToolError
from evidence.internals import deck_inputs, run_deck
from evidence.versions import program_version


@dataclass(frozen=True)
class RuleDecks:
    """Every DRC and antenna deck of the process's sign-off."""

    def program(self, process):
        return program_version("klayout", process)

    def inputs(self, build):
        return {
            f"{name} {role}": value
            for name, deck in _decks(build).items()
            for role, value in deck_inputs(deck, build.gds, build.top).items()
        }

    def run(self, build):
        """The number of violations under each deck."""
        violations = {}
        with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
            for name, deck in _decks(build).items():
                check = run_deck(deck, build.gds, build.top, Path(scratch, f"{name}.lyrdb"))
                if check.status == "not run":
                    raise ToolError(check.reason)
                violations[name] = len(check.findings)
        return violations

    def judge(self, build, outcome):
        failures = [f"{name} finds {count} violations" for name, count in outcome.items() if count]
        return {"violations": sum(outcome.values()), "failures": failures}


def _decks(build):
    return {
        name: deck for name, deck in build.process.decks.signoff.items() if name.endswith(("drc", "antenna"))
    }
