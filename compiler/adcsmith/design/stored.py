"""Reading back the folder of a build."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from adcsmith.core.errors import InputError
from adcsmith.model.behaviour import FILE, Behaviour
from adcsmith.runtime.output import MANIFEST, REPORT
from adcsmith.spec import Document, load_spec

REPORT_FORMAT = 1


@dataclass(frozen=True)
class StoredBuild:
    folder: Path
    report: dict[str, Any]
    spec: Document

    @classmethod
    def open(cls, folder: Path) -> "StoredBuild":
        try:
            report = json.loads((folder / REPORT).read_text(encoding="utf-8"))
            if report["format"] > REPORT_FORMAT:
                raise InputError(f"{folder} was built by a later adcsmith. Upgrade, or build the spec again.")
            return cls(folder, report, load_spec(dict(report["spec"])))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise _damaged(folder / REPORT, error) from None

    def behaviour(self) -> Behaviour:
        try:
            return Behaviour.from_dict(json.loads((self.folder / FILE).read_text(encoding="utf-8")))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise _damaged(self.folder / FILE, error) from None

    def gds(self) -> bytes:
        """The layout, if it is still the one that the report describes."""
        path = self.folder / f"{self.spec.name}.gds"
        try:
            content = path.read_bytes()
            listed = json.loads((self.folder / MANIFEST).read_text(encoding="utf-8"))["sha256"][path.name]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise _damaged(Path(getattr(error, "filename", self.folder / MANIFEST)), error) from None
        if hashlib.sha256(content).hexdigest() != listed:
            raise InputError(f"{path} has changed since it was checked. Build the spec again.")
        return content

    def netlist(self, view: str = "pex") -> str:
        path = self.folder / f"{self.spec.name}.{view}.spice"
        try:
            return path.read_text(encoding="utf-8")
        except (OSError, ValueError) as error:
            raise _damaged(path, error) from None


def _damaged(path: Path, error: Exception) -> InputError:
    cause = "is missing" if isinstance(error, FileNotFoundError) else f"cannot be read ({error})"
    return InputError(f"{path} {cause}. Give the folder of a build that passed LVS.")
