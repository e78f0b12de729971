"""The three steps that bring a subject's record up to date. Each writes the record before it returns."""

from contextlib import suppress
from pathlib import Path

from adcsmith import AdcsmithError, KitError, LayoutError
from evidence.builds import build_inputs, built
from evidence.internals import digest
from evidence.records import BUILD

FAILURES = (AdcsmithError, KitError, LayoutError)
# These turn a build into benches and figures, so a change in one of them is a reason to look again.
_READERS = digest(
    {name: Path(__file__).with_name(f"{name}.py") for name in ("builds", "conversions", "decks", "recording")}
)


def mark(subject, records):
    """Mark the rows that can no longer be vouched for without a build, and drop those of no check."""
    rows = {name: row for name, row in records.read(subject.name).items() if name in (BUILD, *subject.checks)}
    same_build = BUILD in rows and _agrees(rows[BUILD], lambda: _build_basis(subject))
    for name, row in rows.items():
        same_program = name == BUILD or _agrees(
            row, lambda name=name: {"program": subject.checks[name].program(subject.keys["process"])}
        )
        row["stale"] = row["stale"] or not (same_build and same_program)
    records.write(subject.name, rows)


def rebuild(subject, records, work):
    """Record the build's figures. A check's row is fresh again if all that it rests on is unchanged."""
    build, rows = built(subject.keys, work / subject.name), records.read(subject.name)
    rests_on = _build_basis(subject) | build.hashes()
    rows[BUILD] = {"rests_on": rests_on, "figures": build.figures(), "stale": False}
    for name, check in subject.checks.items():
        if row := rows.get(name):
            row["stale"] = not _agrees(row, lambda check=check: _check_basis(subject, check, build))
            if not row["stale"]:  # the model may have moved, though the program's outcome has not
                row["figures"] = check.judge(build, row["outcome"])
    records.write(subject.name, rows)


def rerun(subject, name, records, work):
    """Run one check and record it."""
    build, check = built(subject.keys, work / subject.name), subject.checks[name]
    rests_on, outcome = _check_basis(subject, check, build), check.run(build)
    row = {"rests_on": rests_on, "outcome": outcome, "figures": check.judge(build, outcome), "stale": False}
    # The build may be a new one, on another machine, so its other rows are compared with it too.
    records.update(subject.name, name, row)
    rebuild(subject, records, work)


def due(subject, records):
    """The names of the subject's rows that are stale or have never been run."""
    rows = records.read(subject.name)
    return [name for name in (BUILD, *subject.checks) if name not in rows or rows[name]["stale"]]


def _build_basis(subject):
    return build_inputs(subject.keys) | {
        "checks": digest({"readers": _READERS, "checks": repr(subject.checks)})
    }


def _check_basis(subject, check, build):
    program = check.program(subject.keys["process"])
    return build.hashes() | {"bench": digest(check.inputs(build)), "program": program}


def _agrees(row, basis):
    """Whether the row rests on what `basis()` gives. A missing program or file confirms nothing."""
    with suppress(*FAILURES):
        return basis().items() <= row["rests_on"].items()
    return False
