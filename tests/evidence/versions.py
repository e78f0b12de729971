"""What a figure rests on besides its own files: our source, the libraries and the outside programs."""

import hashlib
import re
import subprocess
from functools import cache
from importlib.metadata import version
from pathlib import Path

import adcsmith
import adcsmith_cells
from adcsmith_cells.process import load_process
from evidence.internals import digest, find_program

_LIBRARIES = ("amaranth", "gdsfactory", "klayout", "numba", "numpy", "pyosys", "scipy")
_VERSION_OPTIONS = {"ngspice": "--version", "klayout": "-v"}


def file_hash(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


@cache
def source_hash():
    """Of every file of both packages, whatever the commit and wherever the checkout."""
    roots = [Path(package.__file__).parent for package in (adcsmith, adcsmith_cells)]
    files = {path.relative_to(root.parent): path for root in roots for path in root.rglob("*")}
    return digest(
        {
            name.as_posix(): path
            for name, path in files.items()
            if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in name.parts)
        }
    )


@cache
def libraries():
    """The versions of the libraries that a layout or a figure depends on."""
    return ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)


@cache
def program_version(name, process):
    """The name and version of the program that serves a process, such as `ngspice 39`."""
    command = [find_program(name, load_process(process)), _VERSION_OPTIONS[name]]
    printed = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False).stdout
    if not (found := re.search(rf"(?i){name}[ -](\d\S*)", printed)):
        raise adcsmith.ToolError(f"{command[0]} does not print its version")
    return f"{name} {found[1]}"
