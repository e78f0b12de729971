"""Processes as data. Nothing outside a process's package names a layer number or a rule value.

A distribution provides a process by naming a `Process` in the entry-point group `adcsmith.processes`.
"""

from contextlib import suppress
from pathlib import Path

from adcsmith_cells.errors import PluginError
from adcsmith_cells.process.model import Process
from adcsmith_cells.registry import Registry

__all__ = ["PROCESS_NAMES", "Process", "load_process", "plugin_files"]

_PROCESSES: Registry[object] = Registry("adcsmith.processes")

# The default process comes first, and the others stay sorted.
PROCESS_NAMES = tuple(sorted(_PROCESSES.names, key=lambda name: name != "sky130"))
if not PROCESS_NAMES:
    raise PluginError(
        "adcsmith's processes and kinds are not registered. In its checkout, run: pip install -e ."
    )


def load_process(name: str) -> Process:
    """The named process. Its PDK is fetched only when one of the PDK's files is first needed.

    Raises `KeyError` for an unknown name, and `PluginError` if the package that provides it is broken.
    """
    process = _PROCESSES.load(name)
    if isinstance(process, Process) and process.name == name:
        return process
    found = f"is named '{process.name}'" if isinstance(process, Process) else "is not a Process"
    raise PluginError(
        f"the process '{name}' from {_PROCESSES.source(name)} {found}. Upgrade or uninstall that package."
    )


def plugin_files() -> list[tuple[str, str]]:
    """A name and the path of each source file and table of the processes that other packages provide.

    A cache of results must be keyed by these files too. The names do not depend on where a package is
    installed. A broken plug-in is skipped, since no result can come from it.
    """
    own = Path(__file__).parent.parent
    found: dict[Path, str] = {}
    for name in PROCESS_NAMES:
        try:
            if own in (roots := _PROCESSES.locations(name)):
                continue
            roots.append(load_process(name).table_folder)
        except PluginError:
            continue
        for root in roots:
            for path in root.rglob("*") if root.is_dir() else [root]:
                relative = path.relative_to(root.parent)
                if path.is_file() and "__pycache__" not in relative.parts:
                    found.setdefault(path, f"{name}:{relative.as_posix()}")
    return sorted((name, str(path)) for path, name in found.items())


def working_processes() -> list[Process]:
    """Every registered process but those of a broken plug-in."""
    found = []
    for name in PROCESS_NAMES:
        with suppress(PluginError):
            found.append(load_process(name))
    return found
