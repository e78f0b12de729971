"""The committed records: one JSON file for each subject, with one row for its build and for each check.

A row has its `figures`, the hashes and versions that they rest on in `rests_on`, and whether it is `stale`.
A check's row also has the program's own `outcome`, from which the figures can be worked out again.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = "build"


@dataclass(frozen=True)
class Records:
    folder: Path

    def read(self, subject):
        """The subject's rows by name. A row that has never been run is absent."""
        path = self.folder / f"{subject}.json"
        return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}

    def write(self, subject, rows):
        if rows:
            text = json.dumps(rows, indent=1, ensure_ascii=False, sort_keys=True, allow_nan=False)
            write_whole(self.folder / f"{subject}.json", text + "\n")
        else:
            (self.folder / f"{subject}.json").unlink(missing_ok=True)

    def update(self, subject, name, row):
        self.write(subject, self.read(subject) | {name: row})

    def subjects(self):
        return sorted(path.stem for path in self.folder.glob("*.json"))


def faults(row):
    """Why a row cannot be relied on. Empty if it is fresh and passes."""
    if row is None:
        return ["not run"]
    return ["stale"] if row["stale"] else row["figures"].get("failures", [])


def write_whole(path, text):
    """Replace the file in one step, so that an interrupted run leaves the old text or the new."""
    if path.exists() and path.read_text(encoding="utf-8") == text:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_text(text, encoding="utf-8")
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
