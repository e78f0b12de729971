"""The installation's status: what is installed, what is missing, and the command that fixes it."""

import os
import platform
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from importlib import metadata
from typing import Any, Literal

from adcsmith.core.kinds import KINDS
from adcsmith.core.version import VERSION
from adcsmith.runtime.programs import answer, examine, has_program, oldest_version
from adcsmith.runtime.unpacking import unpack_programs
from adcsmith_cells.errors import PluginError
from adcsmith_cells.process import PROCESS_NAMES, Process, load_process, working_processes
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

Need = Literal["build", "signoff", "tests"]


@dataclass(frozen=True)
class Item:
    """One dependency of adcsmith. Process data that is `not fetched` is downloaded when first needed."""

    name: str
    needed_for: Need
    status: Literal["ok", "not fetched", "missing", "broken", "too old"]
    detail: str
    remedy: str = ""
    only_for: str = ""


def doctor(*, fetch: bool = False, fetch_programs: bool = False) -> dict[str, Any]:
    """Examine the installation; `fetch` first downloads the process data that is absent or damaged.

    `fetch_programs` first unpacks newer programs into the cache, if a process needs any.
    """
    processes = working_processes()
    if fetch_programs and _lacks_programs(processes):
        unpack_programs()
    items = [
        Item("python", "build", "ok", platform.python_version()),
        *(_package(name, modules) for name, modules in _MODULES.items()),
        *_broken_plugins(),
        *_process_data(fetch),
        *_compiled_models(processes, fetch),
        *_programs(processes),
    ]
    lacking = [item for item in items if item.status in ("missing", "broken", "too old")]
    signs_off = {
        name: not any(item.needed_for != "tests" and item.only_for in ("", name) for item in lacking)
        for name in (process.name for process in processes)
    }
    ignored_pdk = "PDK_ROOT is set but not used: adcsmith reads only its own pinned copy of the process data."
    return {
        "version": VERSION,
        "can_build": all(item.needed_for != "build" for item in lacking),
        "can_sign_off": any(signs_off.values()),
        "signs_off": signs_off,
        "cache": str(cache_folder()),
        "items": [asdict(item) for item in items],
        "notes": [ignored_pdk] if os.environ.get("PDK_ROOT") else [],
    }


def _lacks_programs(processes: list[Process]) -> bool:
    wanted = [(name, process) for process in processes for name in process.oldest_programs]
    return not (shutil.which("ld") and all(has_program(*each) for each in wanted))


def _package(name: str, modules: str) -> Item:
    title, pip = f"{name} (Python)", f"{shlex.quote(sys.executable)} -m pip install"
    try:
        version = metadata.version(name)
    except metadata.PackageNotFoundError:
        return Item(title, "build", "missing", "not installed", f"{pip} {name}")
    worked, said = answer([sys.executable, "-P", "-c", f"import {modules}"])
    if worked:
        return Item(title, "build", "ok", version)
    cause = said.splitlines()[-1]
    debian = next((package for library, package in _DEBIAN_LIBRARIES.items() if library in cause), None)
    remedy = f"sudo apt-get install {debian}" if debian else f"{pip} --force-reinstall {name}=={version}"
    return Item(title, "build", "broken", cause, remedy)


def _broken_plugins() -> Iterator[Item]:
    """The plug-ins that cannot be loaded. Only the specs that name such a process or kind need it."""
    loads: list[tuple[str, Callable[[str], object]]] = [(name, load_process) for name in PROCESS_NAMES]
    loads += [(name, KINDS.load) for name in KINDS.names]
    for name, load in loads:
        try:
            load(name)
        except PluginError as error:
            yield Item(f"{name} (plug-in)", "signoff", "broken", str(error), only_for=name)


def _process_data(fetch: bool) -> Iterator[Item]:
    for process in working_processes():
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


def _programs(processes: list[Process]) -> Iterator[Item]:
    """Each outside program as installed, and again for each process that needs a certain version."""
    needs: dict[str, Need] = {"klayout": "signoff", "ngspice": "signoff", "iverilog": "tests"}
    for name, need in needs.items():
        found = examine(name)
        yield Item(f"{name} (program)", need, found.status, found.detail, found.remedy)
        for process in processes:
            if oldest := oldest_version(name, process):
                title, found = f"{name} {oldest} or later, for {process.name}", examine(name, oldest)
                yield Item(title, need, found.status, found.detail, found.remedy, process.name)


def _compiled_models(processes: list[Process], fetch: bool) -> Iterator[Item]:
    from adcsmith.simulation import verilog_a

    for process in processes:
        if not process.spice.verilog_a:
            continue
        name = f"{process.name} Verilog-A models"
        if fetch and not verilog_a.obstacle():
            verilog_a.compiled_models(process)
        if verilog_a.is_compiled(process):
            yield Item(name, "signoff", "ok", "compiled")
        elif obstacle := verilog_a.obstacle():
            yield Item(name, "signoff", "missing", *obstacle, only_for=process.name)
        else:
            detail = "they are compiled when first needed"
            yield Item(name, "signoff", "not fetched", detail, "adcsmith doctor --fetch")
