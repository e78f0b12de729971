"""The commands, as functions. Each checks its spec before it loads the heavy libraries."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from adcsmith.core.errors import InputError
from adcsmith.flow.installation import doctor
from adcsmith.runtime.pool import Pool, using
from adcsmith.spec import Document, SpecSource, load_spec, located
from adcsmith.spec.keys import PROCESS
from adcsmith_cells.process import load_process

if TYPE_CHECKING:
    from gdsfactory import Component

__all__ = [
    "build",
    "component",
    "doctor",
    "output_folder",
    "predict",
    "schema",
    "signal_folder",
    "simulate",
    "submission_folder",
    "sweep",
    "sweep_folder",
    "tapeout",
    "verify",
]

Progress = Callable[[str], None]


def output_folder(spec: Document, output: str | os.PathLike[str] | None) -> Path:
    return Path("outputs", spec.name) if output is None else Path(output)


def build(
    spec: SpecSource,
    output: str | os.PathLike[str] | None = None,
    *,
    signoff: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Size, lay out, check, extract and predict; write the files to `output` and return the report.

    A failed check or a missed target is no exception: see the report's `passed`.
    `scheduler` is the address of a Dask cluster, for ngspice's corners and dies and for `auto`.
    """
    spec = load_spec(spec)
    from adcsmith.flow.build import build as run

    with located(spec), using(Pool(scheduler, threads=True, progress=progress)):
        return run(spec, output_folder(spec, output), signoff=signoff, progress=progress)[1]


def component(folder: str | os.PathLike[str], *, force: bool = False) -> "Component":
    """The build in `folder` as a gdsfactory component, with an electrical port on each pin.

    Unless `force` is given, a build that failed a check is refused.
    """
    from adcsmith.flow.component import component as load

    return load(Path(folder), force)


def predict(spec: SpecSource, *, ideal: bool = False, progress: Progress | None = None) -> dict[str, Any]:
    """The part of the report that needs no layout. Nothing is written."""
    spec = load_spec(spec)
    from adcsmith.flow.predict import predict as run

    with located(spec):
        return run(spec, ideal=ideal, progress=progress)


def sweep_folder(name: str, output: str | os.PathLike[str] | None) -> Path:
    return Path("outputs", f"{name}-sweep") if output is None else Path(output)


def sweep(
    spec: str | os.PathLike[str] | Mapping[str, Any],
    output: str | os.PathLike[str] | None = None,
    *,
    build: str | Sequence[str] = "pareto",
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Predict every point of a spec with lists or ranges, build some, and return what sweep.json holds.

    `build` is pareto, meeting, all, none, or ids of points. What an earlier run left in `output` is reused.
    """
    from adcsmith.spec.grid import load_grid

    grid, pool = load_grid(spec), Pool(scheduler, workers, progress=progress)
    from adcsmith.sweeps.run import sweep as run

    return run(grid, sweep_folder(grid.name, output), build, pool, progress)


def schema() -> dict[str, Any]:
    """The spec's JSON Schema, for editors."""
    from adcsmith.spec.schema import spec_schema

    return spec_schema()


def submission_folder(spec: Document, shuttle: str, output: str | os.PathLike[str] | None) -> Path:
    return Path("outputs", f"{spec.name}-{shuttle}") if output is None else Path(output)


def tapeout(
    spec: SpecSource,
    shuttle: str = "tinytapeout",
    output: str | os.PathLike[str] | None = None,
    *,
    tie_references: bool = False,
    force: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Fit the converter into a tile, sign it off, and write the submission to `output`; return the report.

    Unless `force` is given, a check that failed or could not run leaves only its evidence, in `rejected/`.
    """
    spec = load_spec(spec)
    if shuttle not in (known := load_process(spec.process).shuttles):
        raise InputError(f"--shuttle: {spec.process} has no shuttle '{shuttle}'; choose {' or '.join(known)}")
    if tie_references:
        spec = spec.model_copy(update={"tapeout": spec.tapeout.model_copy(update={"references": "supply"})})
    from adcsmith.flow.tapeout import tapeout as run

    with located(spec), using(Pool(scheduler, threads=True, progress=progress)):
        return run(spec, shuttle, submission_folder(spec, shuttle, output), force, progress)


def signal_folder(
    name: str, recording: str | os.PathLike[str], output: str | os.PathLike[str] | None
) -> Path:
    return Path("outputs", f"{name}-{Path(recording).stem}") if output is None else Path(output)


def simulate(
    design: SpecSource,
    input: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    channel: str | None = None,
    seconds: float | None = None,
    gain: float = 1.0,
    offset: float = 0.0,
    rate: float | None = None,
    engine: str = "model",
    ideal: bool = False,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Pass a recording through `design`, a build's folder or a spec; write codes and a plot to `output`.

    The converter sees `gain` times the signal, plus `offset` volts, about its mid-scale. `rate` is the
    recording's sample rate, where the file has none or a wrong one.
    """
    if engine not in ("model", "spice"):
        raise InputError(f"there is no engine '{engine}'; choose model or spice")
    if ideal and engine == "spice":
        raise InputError("ngspice runs the extracted netlist, which is not ideal; leave out --ideal")
    for name, value in (("seconds", seconds), ("rate", rate)):
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"--{name} is {value:g}; give a number above zero")
    if gain == 0 or not math.isfinite(gain + offset):
        raise InputError("--gain and --offset must be finite numbers, and the gain not zero")
    folder = Path(design) if isinstance(design, str | os.PathLike) and os.path.isdir(design) else None
    spec = None if folder else load_spec(design)
    from adcsmith.design.stored import StoredBuild
    from adcsmith.flow import simulate as flow
    from adcsmith.signals.source import Request

    built = StoredBuild.open(folder) if folder else None
    spec = built.spec if built else spec
    assert spec is not None
    request = Request(Path(input), channel, seconds, gain, offset, rate, engine, ideal)
    with located(spec):
        return flow.simulate(built or spec, request, signal_folder(spec.name, input, output), progress)


def verify(
    layout: str | os.PathLike[str],
    process: str,
    output: str | os.PathLike[str] | None = None,
    *,
    top: str | None = None,
    netlist: str | os.PathLike[str] | None = None,
    top_plate: str | None = None,
    bits: str | Sequence[str] | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """DRC, LVS and extraction of any GDS or OASIS file. A failed check is no exception: see `passed`.

    With a `top_plate` and its bottom plates, MSB first, also that array's weights, INL and DNL.
    """
    try:
        loaded_process = load_process(PROCESS.parse(process))
    except ValueError as error:
        raise InputError(f"--process: {error}") from None
    if (top_plate is None) != (bits is None):
        raise InputError("--top-plate and --bits describe one array; give both, or neither")
    names = [name.strip() for name in (bits.split(",") if isinstance(bits, str) else bits or ())]
    plates = None if top_plate is None else (top_plate, names)
    from adcsmith.flow.verify import verify as run

    netlist_path, folder = (None if path is None else Path(path) for path in (netlist, output))
    return run(Path(layout), loaded_process, top, netlist_path, plates, folder, progress)
