"""A serialised call. It goes and returns as bytes, so that a scheduler needs no adcsmith of its own."""

import hashlib
import os
import pickle
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from adcsmith.core.version import VERSION
from adcsmith.runtime.cache import source_files

# The libraries whose release can change a figure or a layout.
_LIBRARIES = ("amaranth", "gdsfactory", "kfactory", "klayout", "numba", "numpy", "pyosys", "scipy")


def identity() -> dict[str, str]:
    """The versions that a result depends on. The PDKs' hashes and the tables are among the sources."""
    return _identity(tuple((name, path, os.stat(path).st_ctime_ns) for name, path in source_files()))


@lru_cache(maxsize=1)
def _identity(files: tuple[tuple[str, str, int], ...]) -> dict[str, str]:
    from importlib import metadata

    digest = hashlib.sha256()
    for name, path, _ in files:
        digest.update(name.encode() + hashlib.sha256(Path(path).read_bytes()).digest())
    ours = {"adcsmith": f"{VERSION} (sources {digest.hexdigest()[:16]})"}
    return ours | {name: metadata.version(name) for name in _LIBRARIES}


_as_loaded = cache(identity)


@dataclass(frozen=True)
class _Call:
    wanted: dict[str, str]
    call: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return run, (self.wanted, self.call)


def packed(wanted: dict[str, str], function: Callable[..., Any], *arguments: Any) -> bytes:
    """A call as bytes: `pickle.loads` of them makes the call, and gives the bytes that `run` returns.

    `wanted` is the identity that the worker must have; empty if it is a thread of ours.
    """
    return pickle.dumps(_Call(wanted, pickle.dumps((function, arguments))))


def run(wanted: dict[str, str], call: bytes) -> bytes:
    """The call's result or its exception. What this raises itself is a fault of the worker.

    Other releases call it by this name, to learn that they differ.
    """
    if wanted:
        here = _as_loaded()
        if identity() != here:
            raise RuntimeError("its adcsmith was changed after it started")
        if unlike := [
            f"{name} {here.get(name)}, not {its}" for name, its in wanted.items() if here.get(name) != its
        ]:
            raise RuntimeError(f"it has {'; '.join(unlike)}")
    function, arguments = pickle.loads(call)
    try:
        return pickle.dumps(function(*arguments))
    except Exception as error:
        error.add_note("".join(traceback.format_tb(error.__traceback__)))
        return pickle.dumps(error)
