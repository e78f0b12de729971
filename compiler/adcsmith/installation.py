"""What is installed, what is missing, and the command that mends it."""

import os
import platform
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from importlib import metadata
from typing import Any, Literal

from adcsmith import __version__
from adcsmith_cells.children import run_child
from adcsmith_cells.process import PROCESS_NAMES, load_process
from adcsmith_cells.process.kit import cache_folder

# Modules with compiled parts: installed is not enough, since a system library may be missing.
_MODULES = {
    "klayout": "klayout.db, klayout.lay",
    "gdsfactory": "gdsfactory",
    "pyosys": "pyosys.libyosys",
    "numba": "numba",
    "scipy": "scipy.linalg",
    "matplotlib": "matplotlib.figure",
}
_DEBIAN_LIBRARIES = {"libexpat": "libexpat1", "libz.": "zlib1g", "libstdc++": "libstdc++6"}
_TIME_LIMIT_S = 120

Need = Literal["build", "signoff", "tests"]


@dataclass(frozen=True)
class Item:
    """One thing that adcsmith uses. Process data that is `not fetched` comes by itself when first needed."""

    name: str
    needed_for: Need
    status: Literal["ok", "not fetched", "missing", "broken"]
    detail: str
    remedy: str = ""


def doctor(*, fetch: bool = False) -> dict[str, Any]:
    """Examine the installation; `fetch` first downloads the process data that is absent or damaged."""
    items = [
        Item("python", "build", "ok", platform.python_version()),
        *(_package(name, modules) for name, modules in _MODULES.items()),
        *_process_data(fetch),
        _program("klayout", "-v", "signoff"),
        _program("ngspice", "--version", "signoff"),
        _program("iverilog", "-V", "tests"),
    ]
    lacking = {item.needed_for for item in items if item.status in ("missing", "broken")}
    ignored_kit = "PDK_ROOT is set but not used: adcsmith reads only its own pinned copy of the process data."
    return {
        "version": __version__,
        "can_build": "build" not in lacking,
        "can_sign_off": not lacking & {"build", "signoff"},
        "cache": str(cache_folder()),
        "items": [asdict(item) for item in items],
        "notes": [ignored_kit] if os.environ.get("PDK_ROOT") else [],
    }


def _package(name: str, modules: str) -> Item:
    title, pip = f"{name} (Python)", f"{shlex.quote(sys.executable)} -m pip install"
    try:
        version = metadata.version(name)
    except metadata.PackageNotFoundError:
        return Item(title, "build", "missing", "not installed", f"{pip} {name}")
    worked, said = _run([sys.executable, "-P", "-c", f"import {modules}"])
    if worked:
        return Item(title, "build", "ok", version)
    cause = said.splitlines()[-1]
    debian = next((package for library, package in _DEBIAN_LIBRARIES.items() if library in cause), None)
    remedy = f"sudo apt-get install {debian}" if debian else f"{pip} --force-reinstall {name}=={version}"
    return Item(title, "build", "broken", cause, remedy)


def _process_data(fetch: bool) -> Iterator[Item]:
    for process in map(load_process, PROCESS_NAMES):
        for role, archive in process.archives.items():
            if fetch:
                archive.fetch()
            name, source = f"{process.name} {role}", f"{archive.package} {archive.version}"
            need: Need = "build" if archive == process.cells.archive else "signoff"
            state = archive.state()
            if state == "cached":
                yield Item(name, need, "ok", source)
            elif obstacle := _cache_obstacle():
                remedy = "export ADCSMITH_CACHE=<a folder that you can write to>"
                yield Item(name, need, "missing", f"{source} is {state}; {obstacle}", remedy)
            else:
                detail = f"{source} is {state}; it is fetched when first needed"
                yield Item(name, need, "not fetched", detail, "adcsmith doctor --fetch")


def _cache_obstacle() -> str | None:
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_folder()).close()
    except OSError as error:
        return f"cannot write to {cache_folder()}: {error.strerror}"
    return None


def _program(name: str, version_option: str, need: Need) -> Item:
    title, path = f"{name} (program)", shutil.which(name)
    if path is None:
        return Item(title, need, "missing", "not on the PATH", f"sudo apt-get install {name}")
    worked, said = _run([path, version_option])
    version = re.search(r"\d+(\.\d+)*", said)
    if worked and version:
        return Item(title, need, "ok", f"{version[0]} at {path}")
    return Item(
        title, need, "broken", f"{path}: {said.splitlines()[-1]}", f"sudo apt-get install --reinstall {name}"
    )


def _run(command: list[str]) -> tuple[bool, str]:
    """Whether the command worked, and what it said: never nothing."""
    try:
        done = run_child(command, _TIME_LIMIT_S)
    except OSError as error:
        return False, str(error)
    return done.status == 0, done.printed.strip() or (done.ending if done.status else "no answer")
