"""The simulated tables that ship with a process. `python -m adcsmith.simulation.characterise` writes them."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adcsmith_cells.circuits.comparator import ComparatorSize
from adcsmith_cells.circuits.sampler import BootstrapSize
from adcsmith_cells.netlist import FetSize, MimUnit
from adcsmith_cells.process.model import Process

Table = Mapping[str, NDArray[np.float64]]

# Common modes, as shares of the supply. A p input also serves a common mode that falls to ground.
COMMON_MODES = {"p": (0.0, 0.125, 0.25, 0.5), "n": (0.5,)}
# Where the slowest decision is timed: at mid-supply, and pushed this far towards off by its own kickback.
KICKS = (0.0, 0.06)
HEAVY_WIRES = 2.0
HOT_C = 85


def levels(supply_v: float) -> NDArray[np.float64]:
    """The voltages at which charges are tabulated."""
    return np.linspace(0.0, supply_v, 13)


def comparator_sizes(process: Process) -> dict[str, ComparatorSize]:
    return {
        name: ComparatorSize(row["polarity"], **{k: FetSize(*v) for k, v in row.items() if k != "polarity"})
        for name, row in process.data("simulation").COMPARATORS.items()
    }


def sampler_sizes(process: Process) -> dict[str, tuple[FetSize, BootstrapSize]]:
    """From the smallest to the largest."""
    return {
        name: (
            FetSize(*row["switch"]),
            BootstrapSize(
                MimUnit(row["battery"], row["battery"]), FetSize(*row["nmos"]), FetSize(*row["pmos"])
            ),
        )
        for name, row in process.data("simulation").SAMPLERS.items()
    }


@cache
def read_table(process: Process, topic: str) -> dict[str, dict[str, Any]]:
    """Figures by circuit, then by name; each has one entry per tabulated supply."""
    table: dict[str, dict[str, Any]] = json.loads(process.table(f"{topic}.json").read_text())
    return table


@cache
def look_up(process: Process, topic: str, name: str, supply_v: float) -> Table:
    """One circuit's figures at any supply. Times change exponentially with it, the rest linearly."""
    supplies = process.data("simulation").SUPPLIES_V
    weights = np.array([np.interp(supply_v, supplies, unit) for unit in np.eye(len(supplies))])
    return {
        figure: np.exp(weights @ np.log(rows)) if figure.endswith("_s") else weights @ np.array(rows)
        for figure, rows in read_table(process, topic)[name].items()
    }
