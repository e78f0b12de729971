"""Processes as data. Nothing outside this package names a layer number or a rule value."""

from functools import cache
from importlib import import_module

from adcsmith_cells.process.model import Process

PROCESS_NAMES = ("sky130", "sg13g2")

__all__ = ["PROCESS_NAMES", "Process", "load_process"]


@cache
def load_process(name: str) -> Process:
    """The named process. Its kit is fetched only when one of the kit's files is first needed."""
    if name not in PROCESS_NAMES:
        raise KeyError(name)
    process: Process = import_module(f"{__name__}.{name}").PROCESS
    return process
