"""A sweep's finished results, kept in its folder point by point, so that a rerun continues."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from adcsmith.core.errors import AdcsmithError
from adcsmith.runtime.output import OURS, staged_output
from adcsmith.runtime.programs import examine
from adcsmith.spec.grid import Point

POINTS = "points"

Record = dict[str, Any]


class Store:
    """The stored records. Each is sealed with its spec and the code that made it; any other is ignored."""

    def __init__(self, folder: Path, identity: Mapping[str, str]) -> None:
        self._folder, self._identity = folder, dict(identity)

    def prediction(self, point: Point) -> Record | None:
        return self._read(point, "predicted")

    def keep_prediction(self, point: Point, record: Record) -> None:
        self._write(point, "predicted", record)

    def build(self, point: Point) -> Record | None:
        """A point's stored build. None if there is none, or if one of its files or ngspice has changed."""
        if (stored := self._read(point, "built")) is None:
            return None
        record: Record = stored["record"]
        try:
            files = {name: _digest((self.folder_of(point) / name).read_bytes()) for name in stored["files"]}
        except OSError:
            return None
        return record if files == stored["files"] and stored["ngspice"] == _ngspice(point) else None

    def keep_build(self, point: Point, record: Record, packed: Mapping[str, bytes], *, final: bool) -> None:
        """Store a point's build. Unless it is `final`, the next run builds it again."""
        digests = {}
        with staged_output(self.folder_of(point)) as staging:
            for name, content in packed.items():
                (staging / name).parent.mkdir(parents=True, exist_ok=True)
                (staging / name).write_bytes(plain := zlib.decompress(content))
                digests[name] = _digest(plain)
        if final:
            self._write(point, "built", {"record": record, "files": digests, "ngspice": _ngspice(point)})

    def folder_of(self, point: Point) -> Path:
        return self._folder / POINTS / point.id

    def _path(self, point: Point, stage: str) -> Path:
        return self._folder / OURS / POINTS / f"{point.id}.{stage}"

    def _seal(self, point: Point, text: bytes) -> bytes:
        assert point.spec is not None
        return _digest(json.dumps([self._identity, point.spec.as_dict()]).encode() + text).encode()

    def _read(self, point: Point, stage: str) -> Record | None:
        try:
            seal, _, text = self._path(point, stage).read_bytes().partition(b"\n")
        except OSError:
            return None
        return json.loads(text) if seal == self._seal(point, text) else None

    def _write(self, point: Point, stage: str, record: Record) -> None:
        path, text = self._path(point, stage), json.dumps(record).encode()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            # A partial record has no valid seal, so the write need not be atomic.
            path.write_bytes(self._seal(point, text) + b"\n" + text)
        except OSError as error:
            raise AdcsmithError(
                f"cannot write to {self._folder}: {error.strerror}. Mend that; a rerun continues."
            ) from None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _ngspice(point: Point) -> str:
    """The local ngspice's version and path, for the kinds whose figures it measures."""
    measured = point.spec and point.spec.implementation.simulated
    return examine("ngspice").detail if measured else ""
