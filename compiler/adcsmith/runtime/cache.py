"""Results kept from one run to the next. Any fault of the cache only means that the work is done again."""

import hashlib
import json
import os
import platform
import sys
import tempfile
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import adcsmith_cells
from adcsmith.core.kinds import KINDS
from adcsmith.core.registries import BLOCKS
from adcsmith.core.version import IMPORTED_AT, VERSION
from adcsmith_cells.process import plugin_files
from adcsmith_cells.process.kit import cache_folder
from adcsmith_cells.registry import Registry

SETTING = "ADCSMITH_RESULTS"
MOST_BYTES, MOST_ENTRIES = 500 * 2**20, 2000
_SUFFIX = ".adcsmith-result"  # the folder may hold files that are not ours
_SEAL_BYTES = hashlib.sha256().digest_size


def remembered(
    inputs: object, work: Callable[[], Any], worth_keeping: Callable[[Any], bool] = lambda _: True
) -> tuple[Any, bool]:
    """The result of `work`, as JSON would return it, and whether it came from the cache.

    `inputs` must hold all that the result depends on, except our own source and the libraries.
    """
    spelled = json.dumps(_plain(inputs))  # even with the cache off, so that any test shows a bad key
    if (folder := _results_folder()) is None or (installation := _installation()) is None:
        return json.loads(json.dumps(work())), False
    key = hashlib.sha256((installation + spelled).encode()).hexdigest()
    path = folder / f"{key}{_SUFFIX}"
    if (text := _read(path)) is not None:
        return json.loads(text), True
    text = json.dumps(work()).encode()
    result = json.loads(text)
    if worth_keeping(result) and _unchanged():
        with suppress(OSError):
            _write(path, text)
            _trim(folder)
    return result, False


def _results_folder() -> Path | None:
    setting = os.environ.get(SETTING, "")
    if setting.strip().lower() == "off":
        return None
    return Path(setting).expanduser() if setting else cache_folder() / "results"


def _plain(value: Any) -> Any:
    """A value as plain data for a key.

    Unlike `repr`, it refuses what it cannot spell out in full. Order is kept, since it steers a layout.
    """
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if is_dataclass(value):
        return [type(value).__name__, *(_plain(getattr(value, each.name)) for each in fields(value))]
    if isinstance(value, Mapping):
        return [_plain(pair) for pair in value.items()]
    if isinstance(value, set | frozenset):
        return sorted(map(_plain, value), key=json.dumps)
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
    raise TypeError(f"a {type(value).__name__} cannot be part of a key")


def source_files() -> list[tuple[str, str]]:
    """The name and the path of each file of both packages and of all plug-ins, their tables included."""
    found = []
    for root in (str(Path(__file__).parents[1]), *adcsmith_cells.__path__):
        for folder, folders, names in os.walk(root):
            folders[:] = [name for name in folders if name != "__pycache__"]
            found += [(f"{folder[len(root) :]}/{name}", os.path.join(folder, name)) for name in names]
    for registry in (KINDS, BLOCKS):
        found += _plugin_sources(registry)
    return sorted(found) + plugin_files()


def _plugin_sources(registry: Registry[Any]) -> set[tuple[str, str]]:
    places = {place for name in registry.names for place in registry.locations(name)}
    return {
        (path.relative_to(place.parent).as_posix(), str(path))
        for place in places - {Path(__file__).parents[1]}
        for path in (place, *place.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }


def _unchanged() -> bool:
    """Whether no source file has changed since import. After an edit, the running version is unknown."""
    try:
        return all(os.stat(path).st_ctime < IMPORTED_AT for _, path in source_files())
    except OSError:
        return False


@cache
def _installation() -> str | None:
    """A digest of the code that runs, or None if that cannot be told. The PDKs' hashes are in the source."""
    packages: list[str] = []
    for folder in sys.path:
        with suppress(OSError):
            packages += [name for name in os.listdir(folder) if name.endswith((".dist-info", ".egg-info"))]
    versions = (VERSION, sys.version, platform.machine(), sorted(set(packages)))
    digest = hashlib.sha256(repr(versions).encode())
    try:
        for name, path in source_files():
            with open(path, "rb") as file:
                digest.update(name.encode() + hashlib.sha256(file.read()).digest())
    except OSError:
        return None
    return digest.hexdigest() if _unchanged() else None


def _seal(path: Path, packed: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + packed).digest()


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    if content[:_SEAL_BYTES] != _seal(path, content[_SEAL_BYTES:]):
        return None
    with suppress(OSError):
        os.utime(path)
    return zlib.decompress(content[_SEAL_BYTES:])


def _write(path: Path, text: bytes) -> None:
    """Write an entry atomically. A killed writer's file has the suffix too, and is trimmed in its turn."""
    packed = zlib.compress(text, 1)
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, partial = tempfile.mkstemp(_SUFFIX, "partial-", path.parent)
    try:
        with open(descriptor, "wb") as file:
            file.write(_seal(path, packed) + packed)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)


def _trim(folder: Path) -> None:
    """Remove the entries beyond the limits, the least recently used first."""
    entries = []
    for path in folder.glob(f"*{_SUFFIX}"):
        with suppress(OSError):
            entries.append((path.stat(), path))
    held = 0
    for rank, (status, path) in enumerate(sorted(entries, key=lambda entry: -entry[0].st_mtime)):
        held += status.st_size
        if held > MOST_BYTES or rank >= MOST_ENTRIES:
            path.unlink(missing_ok=True)
