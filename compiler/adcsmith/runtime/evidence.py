"""Outcomes of outside programs, kept by the hash of everything that the program reads and its version.

The store is off unless `ADCSMITH_EVIDENCE` names a folder. Unlike the result cache, it does not depend on our
source, so an outcome survives any change that leaves the program's input the same. A fault of the store only
means that the program runs again.
"""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from adcsmith.runtime.programs import answer

SETTING = "ADCSMITH_EVIDENCE"
MOST_BYTES, MOST_ENTRIES = 2 * 2**30, 20_000
_SUFFIX = ".adcsmith-evidence"  # the folder may hold files that are not ours
_PRINTED, _FILES = "printed", "files/"

Inputs = Mapping[str, str | Path]
"""What a program reads, by role. A path stands for the file's content, wherever the file is."""


@dataclass(frozen=True)
class Outcome:
    """What a finished run printed, and the files that it wrote, by name."""

    printed: str
    files: Mapping[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Entry:
    """The place of one run in the store. Without a `path`, it recalls and keeps nothing."""

    path: Path | None = None

    def recall(self) -> Outcome | None:
        """The kept outcome, or None if there is none or it is damaged."""
        if self.path is None:
            return None
        try:
            with zipfile.ZipFile(self.path) as archive:
                members = {name: archive.read(name) for name in archive.namelist()}
                if archive.comment != _seal(self.path, members):
                    return None
        except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
            return None
        with suppress(OSError):
            os.utime(self.path)
        printed = members.pop(_PRINTED).decode()
        return Outcome(printed, {name.removeprefix(_FILES): content for name, content in members.items()})

    def keep(self, printed: str, files: Mapping[str, Path]) -> None:
        """Store a run that finished. The entry appears whole or not at all."""
        if self.path is None:
            return
        with suppress(OSError):
            members = {_FILES + name: path.read_bytes() for name, path in files.items()}
            _write(self.path, {_PRINTED: printed.encode(), **members})
            _trim(self.path.parent)


def entry_for(version_command: list[str], inputs: Callable[[], Inputs]) -> Entry:
    """The entry of a run. `version_command` makes the program print its version.

    With the store off, neither is evaluated. A program that tells no version has no entry.
    """
    setting = os.environ.get(SETTING, "")
    if setting.strip().lower() in ("", "off"):
        return Entry()
    try:
        version = _version(tuple(version_command), os.stat(version_command[0]).st_mtime_ns)
        key = digest({**inputs(), "version": version})
    except OSError:
        return Entry()
    return Entry(Path(setting).expanduser() / f"{key}{_SUFFIX}" if version else None)


def digest(inputs: Inputs) -> str:
    """One SHA-256 of all the inputs and their roles."""
    hashes = {
        role: hashlib.sha256(value.read_bytes() if isinstance(value, Path) else value.encode()).hexdigest()
        for role, value in inputs.items()
    }
    return hashlib.sha256(json.dumps(hashes, sort_keys=True).encode()).hexdigest()


@cache
def _version(command: tuple[str, ...], _modified: int) -> str:
    worked, said = answer(list(command))
    return said if worked and any(character.isdigit() for character in said) else ""


def _seal(path: Path, members: Mapping[str, bytes]) -> bytes:
    """Ties the members to the entry's name, which a zip file's own checksums do not."""
    seal = hashlib.sha256(path.name.encode())
    for name, content in sorted(members.items()):
        seal.update(name.encode() + hashlib.sha256(content).digest())
    return seal.hexdigest().encode()


def _write(path: Path, members: Mapping[str, bytes]) -> None:
    """What a killed writer leaves has the suffix too, and is trimmed in its turn."""
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, partial = tempfile.mkstemp(_SUFFIX, "partial-", path.parent)
    try:
        with open(descriptor, "wb") as file, zipfile.ZipFile(file, "w") as archive:
            archive.comment = _seal(path, members)
            for name, content in members.items():
                archive.writestr(name, content, zipfile.ZIP_DEFLATED, 1)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)


def _trim(folder: Path) -> None:
    """Remove the least recently used entries that exceed the limits."""
    entries = []
    for path in folder.glob(f"*{_SUFFIX}"):
        with suppress(OSError):
            entries.append((path.stat(), path))
    held = 0
    for rank, (status, path) in enumerate(sorted(entries, key=lambda entry: -entry[0].st_mtime)):
        held += status.st_size
        if held > MOST_BYTES or rank >= MOST_ENTRIES:
            path.unlink(missing_ok=True)
