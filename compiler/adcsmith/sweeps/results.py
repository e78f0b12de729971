"""Assembling sweep.json: each point's results, and the verdict on them all."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from adcsmith.core.errors import InputError
from adcsmith.design.parts import MORE, parts_of
from adcsmith.report.figures import lookup
from adcsmith.spec.grid import Grid, Point
from adcsmith.sweeps.front import pareto_front
from adcsmith.sweeps.store import POINTS, Record

FORMAT = 1


@dataclass
class Row:
    """One point's results. `error` is what kept its prediction or its build from finishing."""

    point: Point
    predicted: Record | None = None
    built: Record | None = None
    unsized: InputError | None = None
    error: str | None = None
    pareto: bool = False
    reused: bool = False

    @property
    def refusal(self) -> InputError | None:
        return self.point.refusal or self.unsized

    @property
    def figures(self) -> dict[str, float]:
        return self.predicted["figures"] if self.predicted else {}

    @property
    def meets_targets(self) -> bool:
        return self.predicted is not None and not self.predicted["missed"]

    @property
    def status(self) -> str:
        return "refused" if self.refusal else "lost" if self.error else "built" if self.built else "predicted"

    def take_prediction(self, record: Record | None, *, reused: bool = True) -> None:
        if record and "refused" in record:
            self.unsized = InputError(record["refused"], record["key"])
        else:
            self.predicted = record
        self.reused = reused and record is not None


def mark_front(rows: list[Row]) -> None:
    """Mark the front among the points that meet their targets, or among all if none does.

    Only kinds with the same objectives compete.
    """
    rivals: dict[tuple[tuple[str, int], ...], list[Row]] = defaultdict(list)
    for row in rows:
        if row.predicted and row.point.spec:
            rivals[tuple(parts_of(row.point.spec).objectives.items())].append(row)
    for aims, group in rivals.items():
        group = [row for row in group if row.meets_targets] or group
        front = pareto_front({row.point.id: row.figures for row in group}, dict(aims))
        for row in group:
            row.pareto = row.point.id in front


def document(
    grid: Grid, rows: list[Row], versions: Mapping[str, str], seconds: Mapping[str, float]
) -> dict[str, Any]:
    aims = {
        key: "highest" if sign == MORE else "lowest"
        for row in rows
        if row.point.spec
        for key, sign in parts_of(row.point.spec).objectives.items()
    }
    status, sentence = _verdict(rows)
    return {
        "format": FORMAT,
        "name": grid.name,
        "versions": dict(versions),
        "keys": grid.keys,
        "objectives": aims,
        "points": [_entry(row) for row in rows],
        "notes": list(_notes(grid, rows)),
        "verdict": sentence,
        "passed": status == 0,
        "exit_status": status,
        "seconds": dict(seconds),
    }


def _entry(row: Row) -> dict[str, Any]:
    point, refusal = row.point, row.refusal
    spec = point.spec.as_dict() if point.spec else {}
    values = {key: lookup(spec, key) for key in point.given}
    built = row.built and {
        **{key: row.built[key] for key in ("spec", "figures", "missed", "verdict")},
        "passed": row.built["exit_status"] == 0,
        "folder": f"{POINTS}/{point.id}",
        "datasheet": f"{POINTS}/{point.id}/datasheet.html",
    }
    reason = row.error
    if refusal:
        reason = str(refusal) if str(refusal).startswith(refusal.key or "") else f"{refusal.key}: {refusal}"
    return {
        "id": point.id,
        "status": row.status,
        "values": {key: point.given[key] if value is None else value for key, value in values.items()},
        "given": point.given,
        "meets_targets": row.meets_targets,
        "pareto": row.pareto,
        "reused": row.reused,
        "reason": reason,
        "predicted": row.predicted,
        "built": built,
    }


def _verdict(rows: list[Row]) -> tuple[int, str]:
    """A sweep's exit status and sentence. Points may be refused or miss a target, but builds must pass."""
    statuses = [row.built["exit_status"] for row in rows if row.built]
    failed, lost = statuses.count(1), statuses.count(3) + sum(bool(row.error) for row in rows)
    meeting = any(row.meets_targets for row in rows) or 0 in statuses
    faults = [f"{failed} of the {len(statuses)} builds failed a check or missed a target."] * bool(failed)
    faults += ["No point meets the targets."] * (not meeting and any(row.predicted for row in rows))
    faults += [f"{lost} of the points could not be finished; a rerun tries again."] * bool(lost)
    if faults:
        return 3 if lost and not failed else 1, " ".join(faults)
    return 0, "Every build passed the checks that ran." if statuses else "Predicted before layout."


def _notes(grid: Grid, rows: list[Row]) -> Iterator[str]:
    """Notes on the values for which every point is refused, since those may be typing errors."""
    for key in grid.keys:
        by_value: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            by_value[str(row.point.given[key])].append(row)
        dead = {
            value: [row.refusal for row in group if row.refusal]
            for value, group in by_value.items()
            if all(row.refusal for row in group)
            and any(row.refusal and row.refusal.key == key for row in group)
        }
        if dead:
            first, *others = dead
            more = f", and with {len(others)} more of its values" * bool(others)
            yield f"Every point with {key} {first} was refused{more}: {_causes(dead[first], key)}"


def _causes(refusals: list[InputError], key: str) -> str:
    """The first refusal about each key, the commonest first and, if there are several, with their counts."""
    counts = Counter(each.key for each in refusals)
    firsts = {each.key: str(each).removeprefix(f"{each.key}: ") for each in reversed(refusals)}
    if list(counts) == [key]:
        return firsts[key]
    return "; ".join(f"{count} for {about} ({firsts[about]})" for about, count in counts.most_common())
