"""Rerun what has changed, and write the figures of docs/results.md and the README."""

import argparse
import sys
import time
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

from evidence import refresh, speed
from evidence.pages import write_pages
from evidence.records import BUILD, ROOT, Records, faults
from evidence.subjects import SUBJECTS


def main(arguments=None):
    """Returns 1 if a selected row is left stale, not run or failing."""
    parser = _parser()
    options = parser.parse_args(arguments)
    known = speed.TOPICS if options.speed else SUBJECTS
    for pattern in options.names:
        if not any(fnmatch(name, pattern) for name in known):
            parser.error(f"nothing is named {pattern}; choose from {', '.join(known)}")
    names = [name for pattern in options.names or ["*"] for name in known if fnmatch(name, pattern)]
    names, records = list(dict.fromkeys(names)), Records(options.root / "docs/evidence")
    step = partial(_step, records, options.root)

    # First of all, so that the pages are honest wherever the run stops.
    for subject in SUBJECTS.values():
        refresh.mark(subject, records)
    speed.mark(records)
    write_pages(records, options.root)

    if options.speed:
        names = [name for name in names if options.names or not speed.TOPICS[name].long]
        _measure_speed(names, records, step)
        rows = {(speed.RECORD, name) for name in names}
    else:
        if not options.mark:
            _refresh([SUBJECTS[name] for name in names], records, options, step)
        rows = {(name, row) for name in names for row in (BUILD, *SUBJECTS[name].checks)}
    left = {pair: found for pair in sorted(rows) if (found := faults(records.read(pair[0]).get(pair[1])))}
    for (subject, row), found in left.items():
        print(f"{subject} {row}: {'; '.join(found)}")
    print(f"{len(rows) - len(left)} of {len(rows)} rows are fresh and pass.")
    return int(bool(left))


def _parser():
    parser = argparse.ArgumentParser(prog="scripts/evidence.sh", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="subjects or speed topics; * is a wildcard")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--mark", action="store_true", help="run nothing: mark stale rows and write the pages")
    mode.add_argument("--builds", action="store_true", help="build the subjects, but run no long check")
    mode.add_argument("--speed", action="store_true", help="run the benchmarks, which need an idle machine")
    parser.add_argument("--work", type=Path, default=ROOT / "outputs/evidence", help="where builds are kept")
    parser.add_argument("--root", type=Path, default=ROOT, help="the folder with README.md and docs/")
    return parser


def _refresh(subjects, records, options, step):
    """All builds come before any long check, since they tell which checks are still fresh."""
    ready = [
        subject
        for subject in subjects
        if refresh.due(subject, records)
        and step(f"{subject.name} {BUILD}", partial(refresh.rebuild, subject, records, options.work))
    ]
    for subject in [] if options.builds else ready:
        for name in (name for name in subject.checks if name in refresh.due(subject, records)):
            step(f"{subject.name} {name}", partial(refresh.rerun, subject, name, records, options.work))


def _measure_speed(names, records, step):
    due = [name for name in names if speed.due(name, records)]
    if due and step("warm-up", speed.warm_up):
        for name in due:
            step(name, partial(speed.measure, name, records))


def _step(records, root, title, work):
    """Whether `work` finished. A step that cannot run leaves its row as it was, and the others go on."""
    print(f"{title} ...", end=" ", file=sys.stderr, flush=True)
    start_s = time.perf_counter()
    try:
        work()
    except refresh.FAILURES as error:
        print(f"not run: {error}", file=sys.stderr)
        return False
    print(f"{time.perf_counter() - start_s:.0f} s", file=sys.stderr)
    write_pages(records, root)
    return True


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        print("\nInterrupted. The same command goes on from here.", file=sys.stderr)
        sys.exit(130)
