"""A whole sweep: predict, find the front, build, write."""

import json
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from adcsmith.core.errors import AdcsmithError, InputError
from adcsmith.report.json_text import json_text
from adcsmith.report.sweep import sweep_csv, sweep_page
from adcsmith.runtime.output import refuse_build_folder, refuse_unwritable, staged_output, write_text
from adcsmith.runtime.pool import Pool
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec import Document
from adcsmith.spec.choices import either
from adcsmith.spec.grid import Grid
from adcsmith.sweeps.results import FORMAT, Row, document, mark_front
from adcsmith.sweeps.store import Store
from adcsmith.sweeps.tasks import build_point, predict_point
from adcsmith_cells.errors import KitError, LayoutError

RESULTS, TABLE, PAGE = "sweep.json", "sweep.csv", "sweep.html"
_SELECTIONS: dict[str, Callable[[Row], bool]] = {
    "pareto": lambda row: row.pareto,
    "meeting": lambda row: row.meets_targets,
    "all": lambda row: True,
    "none": lambda row: False,
}
_ANNOUNCE_EVERY_S = 2.0


def sweep(
    grid: Grid, output: Path, build: str | Sequence[str], pool: Pool, progress: Progress | None
) -> dict[str, Any]:
    step, rows = Steps(progress), [Row(point) for point in grid.points]
    wanted = _selection(build, rows)
    refuse_unwritable(output)
    refuse_build_folder(output)
    _refuse_later_format(output / RESULTS)
    store = Store(output, pool.identity)
    with pool:
        with step("predict"):
            _predict([row for row in rows if row.point.spec], store, pool, step)
        if all(row.refusal for row in rows):
            first = next(row.refusal for row in rows if row.point.spec and row.refusal)
            cause = str(first).removeprefix(f"{first.key}: ")
            raise grid.origin.error(f"no point can be sized; for the first, {cause}", first.key)
        mark_front(rows)
        with step("build"):
            _build([row for row in rows if row.predicted], wanted, store, pool, step)
    results = document(grid, rows, pool.identity, step.seconds)
    with staged_output(output, "sweep") as folder:
        write_text(folder / RESULTS, json_text(results))
        write_text(folder / TABLE, sweep_csv(results))
        write_text(folder / PAGE, sweep_page(results))
    return results


def _predict(rows: list[Row], store: Store, pool: Pool, step: Steps) -> None:
    for row in rows:
        row.take_prediction(store.prediction(row.point))
    left = [row for row in rows if not row.reused]
    for row, result in _finished(predict_point, left, len(rows), "predicted", pool, step):
        if isinstance(result, InputError):
            result = {"refused": str(result), "key": result.key}
        if isinstance(result, Exception):
            row.error = _cause(result)
        else:
            store.keep_prediction(row.point, result)
            row.take_prediction(result, reused=False)


def _build(rows: list[Row], wanted: Callable[[Row], bool], store: Store, pool: Pool, step: Steps) -> None:
    """Build the wanted points. Builds of earlier runs stay in the results, wanted or not."""
    for row in rows:
        row.built = store.build(row.point)
    left = [row for row in rows if wanted(row) and not row.built]
    # The largest first, so that none of them is left to run alone at the end.
    left.sort(key=lambda row: -row.figures.get("area_um2", 0))
    for row, result in _finished(build_point, left, sum(map(wanted, rows)), "built", pool, step):
        row.reused = False
        if isinstance(result, Exception):
            row.error = _cause(result)
        else:
            row.built, files = result
            final = result[0].pop("complete") and result[0]["exit_status"] != 3
            store.keep_build(row.point, result[0], files, final=final)


def _finished(
    task: Callable[[Document], Any], rows: list[Row], total: int, verb: str, pool: Pool, step: Steps
) -> Iterator[tuple[Row, Any]]:
    done, announced = total - len(rows), -math.inf
    if total:
        step.announce(f"{done} of {total} {verb}{' in an earlier run' * bool(done)}")
    for index, result in pool.results(task, [row.point.spec for row in rows if row.point.spec]):
        if isinstance(result, KitError | ImportError):  # every other point would meet it too
            raise result
        yield rows[index], result
        done += 1
        if done == total or time.monotonic() > announced + _ANNOUNCE_EVERY_S:
            announced = time.monotonic()
            step.announce(f"{done} of {total} {verb}")


def _cause(error: Exception) -> str:
    if isinstance(error, LayoutError):
        return f"the layout could not be made: {error}"
    if isinstance(error, AdcsmithError | OSError):
        return str(error)
    return (
        f"adcsmith crashed ({type(error).__name__}: {error}). This is a bug: please report it, with the spec"
    )


def _selection(build: str | Sequence[str], rows: list[Row]) -> Callable[[Row], bool]:
    """The test for the points that `--build` selects: by words, or by ids or their first digits."""
    words = [str(word).strip().lower() for word in (build.split(",") if isinstance(build, str) else build)]
    ids = set()
    for word in (word for word in words if word not in _SELECTIONS):
        matches = [row.point for row in rows if word and row.point.id.startswith(word)]
        if len(matches) != 1:
            raise InputError(
                f"--build: '{word}' names {len(matches) or 'no'} points; "
                f"give {either([*_SELECTIONS, f'ids from {TABLE}'])}"
            )
        if matches[0].refusal:
            raise InputError(f"--build: the point {word} is not valid ({matches[0].refusal})")
        ids.add(matches[0].id)
    tests = [_SELECTIONS[word] for word in words if word in _SELECTIONS]
    return lambda row: row.point.id in ids or any(test(row) for test in tests)


def _refuse_later_format(results: Path) -> None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        if json.loads(results.read_bytes())["format"] > FORMAT:
            raise InputError(
                f"{results} is from a later adcsmith. Upgrade, or choose another folder with -o."
            )
