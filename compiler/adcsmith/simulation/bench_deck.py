"""The shared parts of the benches: sources, solver settings, and a run that keeps its deck and log."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from adcsmith.core.corner import ROOM_C, TYPICAL, Corner
from adcsmith.core.errors import ToolError
from adcsmith.simulation.ngspice import Waveforms, run_ngspice
from adcsmith.simulation.ngspice_models import with_models
from adcsmith_cells.process.model import Process

POWER_UP_S = 20e-9
# ngspice's defaults suit picofarads. With them it strides over a latch's decision, and its shunt
# conductance drains a top plate that has to hold for a millisecond. A step that lands within
# `minbreak` of a source's corner makes it lose all that source's later corners.
_OPTIONS = ".options method=gear chgtol=1e-16 reltol=1e-3 gmin=1e-15 minbreak=1e-20"


def source(name: str, points: Iterable[tuple[float, float]]) -> str:
    """A piecewise-linear source from the node of that name to ground, through (time, volts) points."""
    return "\n+ ".join([f"V{name} {name} 0 PWL(0 0", *(f"{t:.15g} {v:.9g}" for t, v in points)]) + ")"


def supply(name: str, volts: float) -> str:
    """A supply that ramps from zero: with floating nodes, the operating point may never converge."""
    return source(name, [(POWER_UP_S, volts)])


def pulses(name: str, volts: float, highs: Iterable[tuple[float, float]], period_s: float) -> str:
    """A source that is high between each (rise, fall) pair of times."""
    edge = min(period_s / 50, 0.5e-9)
    corners = [((rise, 0.0), (rise + edge, volts), (fall, volts), (fall + edge, 0.0)) for rise, fall in highs]
    return source(name, [point for pulse in corners for point in pulse])


def transient(stop_s: float, period_s: float) -> list[str]:
    """The options and the `.tran` line.

    The longest step follows the clock, so a slow converter takes no more steps than a fast one.
    """
    return [_OPTIONS, f".tran 1e-10 {stop_s:.15g} 0 {period_s / 10:.6g} uic"]


def require_time_points(waves: Waveforms, edges_s: Iterable[float]) -> None:
    """Raise `ToolError` if the run stepped over a clock edge, which can flip a latch either way."""
    for edge in edges_s:
        if np.abs(waves["time"] - edge).min() > 1e-12 * edge:
            raise ToolError(f"ngspice stepped over the clock edge at {edge:.6g} s, so its result is void.")


def run_deck(
    deck: str, process: Process, folder: Path | None, timeout_s: float, corner: Corner = TYPICAL
) -> Waveforms:
    """Run a deck. `folder` receives `spice.cir`, with its models, and `spice.log`."""
    if corner.celsius != ROOM_C:
        deck += f"\n.temp {corner.celsius:g}"
    if folder is None:
        return run_ngspice(deck, process, corner=corner.process, timeout_s=timeout_s)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "spice.cir").write_text(f"* adcsmith\n{with_models(deck, process, corner.process)}\n.end\n")
    return run_ngspice(deck, process, corner=corner.process, timeout_s=timeout_s, log=folder / "spice.log")
