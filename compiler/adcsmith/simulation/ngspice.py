"""Run a deck through ngspice and read its waveforms."""

import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from adcsmith.core.errors import ToolError
from adcsmith.runtime.evidence import Entry, Inputs, entry_for
from adcsmith.runtime.pool import sending_pool
from adcsmith.runtime.programs import find_program
from adcsmith.simulation.ngspice_models import with_models, with_whole_library
from adcsmith.simulation.verilog_a import compiled_models
from adcsmith_cells.children import run_child
from adcsmith_cells.process import load_process
from adcsmith_cells.process.kit import cache_folder
from adcsmith_cells.process.model import Process

ProcessCorner = Literal["typical", "slow", "fast", "slow-fast", "fast-slow"]
Vector = NDArray[np.float64]

_FAILURE = re.compile(r"^.*(error|timestep too small|aborted|interrupted).*$", re.IGNORECASE | re.MULTILINE)
_PROGRESS = re.compile(r"Reference value *: *\S+")
_ARGUMENTS = ("-b", "-r", "waves.raw", "deck.spice")
# Such a deck is not all that ngspice reads, so its outcome is never kept.
_NAMES_A_FILE = re.compile(r"^\s*(\.lib|\.inc|source\s|load\s)|file\s*=", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Waveforms:
    """One analysis, by ngspice's lower-case names: `time`, `v(out)`, `i(vdd)`. A bare name is a node.

    The vectors of an AC analysis are complex.
    """

    vectors: Mapping[str, Vector]

    def __getitem__(self, name: str) -> Vector:
        name = name.lower()
        return self.vectors[name if name in self.vectors else f"v({name})"]

    def at(self, name: str, time: float) -> float:
        return float(np.interp(time, self["time"], self[name]))

    def crossings(self, name: str, level: float, rising: bool = True) -> Vector:
        """The times at which a waveform passes `level`."""
        time, above = self["time"], (self[name] - level) * (1 if rising else -1)
        before = np.flatnonzero((above[:-1] < 0) & (above[1:] >= 0))
        share = above[before] / (above[before] - above[before + 1])
        return np.asarray(time[before] + share * (time[before + 1] - time[before]))

    def integral(self, name: str, start: float, stop: float) -> float:
        time = self["time"]
        grid = np.concatenate(([start], time[(time > start) & (time < stop)], [stop]))
        return float(np.trapezoid(np.interp(grid, time, self[name]), grid))


def run_ngspice(
    deck: str,
    process: Process,
    *,
    corner: str = "typical",
    celsius: float | None = None,
    timeout_s: float = 600.0,
    log: Path | None = None,
    whole_library: bool = False,
) -> Waveforms:
    """Simulate `deck`: a circuit of the kit's devices, `.save` lines and one analysis.

    The title, the models and `.end` are added here. `log` receives what ngspice printed. `whole_library`
    loads the kit unchanged: the slow reference for the usual, trimmed models.
    """
    if celsius is not None:
        deck += f"\n.temp {celsius}"
    if log is None and (pool := sending_pool()):
        # The deck goes without its models, which a worker adds from its own copy of the kit.
        waves: Waveforms = pool.call(
            partial(_for_another, process.name, corner, timeout_s, whole_library), deck
        )
        return waves
    return _simulate(deck, process, corner, timeout_s, whole_library, log)


def ngspice_inputs(deck: str, process: Process, corner: str = "typical") -> Inputs:
    """What ngspice reads for `deck`, the same on any machine. Compiled models are named by their sources."""
    return _inputs(_input_files(deck, process, corner, whole_library=False))


def _for_another(process: str, corner: str, timeout_s: float, whole_library: bool, deck: str) -> Waveforms:
    return _simulate(deck, load_process(process), corner, timeout_s, whole_library, None)


def _simulate(
    deck: str, process: Process, corner: str, timeout_s: float, whole_library: bool, log: Path | None
) -> Waveforms:
    program, files = find_program("ngspice", process), _input_files(deck, process, corner, whole_library)
    entry = Entry()
    if not _NAMES_A_FILE.search(files["deck.spice"]):
        entry = entry_for([program, "--version"], lambda: _inputs(files) | _libraries(process))
    if kept := entry.recall():
        if log:
            log.write_text(kept.printed, encoding="utf-8")
        return _read_raw(kept.files["waves.raw"], kept.printed)
    with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
        folder, raw = Path(scratch), Path(scratch, "waves.raw")
        for name, text in files.items():
            (folder / name).write_text(text)
        printed = _run([program, *_ARGUMENTS], folder, timeout_s, log)
        waves = _read_raw(raw.read_bytes() if raw.exists() else b"", printed)
        entry.keep(printed, {raw.name: raw})
        return waves


def _input_files(deck: str, process: Process, corner: str, whole_library: bool) -> dict[str, str]:
    deck = (with_whole_library if whole_library else with_models)(deck, process, corner)
    # One thread: ngspice's threads spin while they wait, and crawl on a busy machine.
    settings = "\n".join((*process.spice.settings, "set num_threads=1", ""))
    return {".spiceinit": settings, "deck.spice": f"* adcsmith\n{deck}\n.end\n"}


def _inputs(files: Mapping[str, str]) -> dict[str, str | Path]:
    """The place of the cache, where the compiled models are, differs between machines and changes nothing."""
    texts = {name: text.replace(f"'{cache_folder()}/", "'") for name, text in files.items()}
    return {"arguments": " ".join(_ARGUMENTS), **texts}


def _libraries(process: Process) -> dict[str, str | Path]:
    return {library.name: library for library in compiled_models(process)}


def _run(command: list[str], folder: Path, timeout_s: float, log: Path | None) -> str:
    # The folder is also the home, so that the user's own .spiceinit cannot change a result.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("SPICE_")}
    environment |= {"HOME": str(folder), "OMP_NUM_THREADS": "1"}
    try:
        done = run_child(command, timeout_s, folder, environment, log)
    except TimeoutError:
        raise ToolError(f"ngspice was stopped after its time limit of {timeout_s:g} s.") from None
    except OSError as error:
        raise ToolError(f"ngspice could not be started: {error}") from None
    if done.status or _FAILURE.search(done.printed):
        raise ToolError(f"ngspice failed ({done.ending}): {_complaint(done.printed)}")
    return done.printed


def _complaint(printed: str) -> str:
    printed = _PROGRESS.sub("", printed)
    found = _FAILURE.search(printed)
    return " ".join((printed[found.start() :][:400] if found else printed[-400:]).split())


def _read_raw(content: bytes, printed: str) -> Waveforms:
    header, _, body = content.partition(b"Binary:\n")
    names = re.findall(r"^\t\d+\t(\S+)", header.decode(errors="replace"), re.MULTILINE)
    points = re.search(rb"No\. Points: *(\d+)", header)
    count = len(names) * int(points[1]) if points else 0
    kind = np.dtype(np.complex128 if b"Flags: complex" in header else np.float64)
    if not count or len(body) < kind.itemsize * count:
        raise ToolError(f"ngspice gave no whole result: {_complaint(printed)}")
    columns: Any = np.frombuffer(body, dtype=kind, count=count).reshape(-1, len(names)).T
    return Waveforms({name.lower(): column for name, column in zip(names, columns, strict=True)})
