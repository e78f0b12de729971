"""Finding a `klayout` or `ngspice` program that is new enough for a process."""

import os
import re
import shutil
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from adcsmith.core.errors import ToolError
from adcsmith_cells.children import run_child
from adcsmith_cells.process.kit import cache_folder
from adcsmith_cells.process.model import Process

FETCH_PROGRAMS = "adcsmith doctor --fetch-programs"

_VERSION_OPTIONS = {"klayout": "-v", "ngspice": "--version", "iverilog": "-V"}
_VERSION = re.compile(r"(?i)(?:klayout |ngspice-|version )(\d+(?:\.\d+)*)")
_TIME_LIMIT_S = 120


@dataclass(frozen=True)
class Program:
    """An outside program's status. `path` is empty unless it is `ok`."""

    status: Literal["ok", "missing", "broken", "too old"]
    detail: str
    remedy: str = ""
    path: str = ""


def own_programs() -> Path:
    """The folder where `FETCH_PROGRAMS` puts newer programs than the system's."""
    return cache_folder() / "programs"


def find_program(name: str, process: Process) -> str:
    """The path of a program that serves the process, or a `ToolError` that says how to get one."""
    oldest = oldest_version(name, process)
    # Where any version will do, running it is test enough.
    if not oldest and (paths := _candidates(name, oldest)):
        return paths[0]
    found = examine(name, oldest)
    if found.status != "ok":
        raise ToolError(
            f"{process.name} needs the {name} program{f', version {oldest} or later' if oldest else ''}: "
            f"{found.detail}. To mend: {found.remedy}"
        )
    return found.path


def has_program(name: str, process: Process) -> bool:
    try:
        return bool(find_program(name, process))
    except ToolError:
        return False


def oldest_version(name: str, process: Process) -> str:
    """The oldest version of a program that serves the process. Empty if any does."""
    return str(process.oldest_programs.get(name, ""))


def examine(name: str, oldest: str = "") -> Program:
    """The first of the candidates that works, or what is wrong with the last."""
    variable = _variable(name)
    if chosen := os.environ.get(variable):
        absent, remedy = f"{variable} is {chosen}, which is no program", f"correct or unset {variable}"
    elif oldest:
        absent, remedy = "not on the PATH", f"{FETCH_PROGRAMS} (on Debian), or set {variable} to a newer one"
    else:
        absent, remedy = "not on the PATH", f"sudo apt-get install {name}"
    found = Program("missing", absent, remedy)
    for path in _candidates(name, oldest):
        version, complaint = _version(name, path, os.stat(path).st_mtime_ns)
        if not version:
            again = remedy.replace("apt-get install", "apt-get install --reinstall")
            found = Program("broken", f"{path}: {complaint}", again)
        elif oldest and _numbers(version) < _numbers(oldest):
            found = Program("too old", f"{path} is version {version}", remedy)
        elif oldest and name == "ngspice" and not _loads_models(path, os.stat(path).st_mtime_ns):
            found = Program("too old", f"{path} was built without OSDI, for Verilog-A models", remedy)
        else:
            return Program("ok", f"{version} at {path}", path=path)
    return found


def _variable(name: str) -> str:
    return f"ADCSMITH_{name.upper()}"


def _candidates(name: str, oldest: str) -> list[str]:
    """The paths to try: the user's choice alone, or the system's and, if the version matters, ours."""
    chosen = os.environ.get(_variable(name))
    names = [chosen] if chosen else [name, *([str(own_programs() / "bin" / name)] if oldest else [])]
    return [os.path.abspath(path) for each in names if (path := shutil.which(os.path.expanduser(each)))]


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, version.split(".")))


@cache
def _version(name: str, path: str, _modified: int) -> tuple[str, str]:
    """A program's version, if it gives one, and its last line of output."""
    worked, said = answer([path, _VERSION_OPTIONS[name]])
    found = _VERSION.search(said)
    return found[1] if worked and found else "", said.splitlines()[-1]


@cache
def _loads_models(path: str, _modified: int) -> bool:
    with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
        deck = Path(scratch, "deck.spice")
        deck.write_text("* adcsmith\n.control\nosdi\n.endc\n.end\n")
        return "osdi: no such command" not in answer([path, "-n", "-b", str(deck)])[1]


def answer(command: list[str]) -> tuple[bool, str]:
    """Whether the command worked, and its output, which is never empty."""
    try:
        done = run_child(command, _TIME_LIMIT_S)
    except OSError as error:
        return False, str(error)
    return done.status == 0, done.printed.strip() or (done.ending if done.status else "no answer")
