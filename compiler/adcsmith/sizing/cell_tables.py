"""The simulated figures of the standard cells. `python -m adcsmith.logic.characterise` writes them."""

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from adcsmith_cells.process import Process
from adcsmith_cells.process.logic import LogicCell

TABLE = "cells.json"
# The edge on the inputs for which energies and delays are tabulated.
TABLE_EDGE_S = 0.2e-9
_NO_TIME = 1e-15


@dataclass(frozen=True)
class CellFigures:
    """One cell at one supply: timing at the slow corner, the rest at the typical one.

    `energy_j[transition(...)]` is what the supply gives, through the cell's power pins and its inputs, when
    one input flips and nothing loads the output. Timing is indexed by the new output level, after the input
    for `delay_s`. `delay_per_edge` is the share of the input's edge time that adds to the delay.
    """

    input_f: list[float]
    leakage_w: float
    energy_j: list[float]
    delay_s: list[list[float]]
    delay_per_edge: list[float]
    delay_ohm: list[float]
    edge_s: list[float]
    edge_ohm: list[float]


def transition(cell: LogicCell, inputs: int, output: int, pin: int) -> int:
    """The index in `energy_j` for a flip of input `pin` from a state. Only a flip-flop's output is state."""
    state = inputs if cell.function is not None else 2 * inputs + output
    return state * len(cell.inputs) + pin


@cache
def cell_figures(process: Process, supply_v: float) -> dict[str, CellFigures]:
    """Every cell's figures, interpolated to the supply."""
    table = json.loads(process.table(TABLE).read_text())
    supplies = table["supplies_v"]
    if not supplies[0] <= supply_v <= supplies[-1]:
        raise ValueError(
            f"the cells are tabulated from {supplies[0]} V to {supplies[-1]} V, not at {supply_v} V"
        )
    weights = [np.interp(supply_v, supplies, unit) for unit in np.eye(len(supplies))]

    def blend(figure: str, rows: list[Any]) -> Any:
        if figure.endswith(("_s", "_ohm")):
            # Times grow exponentially as the supply falls.
            return np.exp(np.tensordot(weights, np.log(np.maximum(rows, _NO_TIME)), 1)).tolist()
        return np.tensordot(weights, rows, 1).tolist()

    return {
        name: CellFigures(**{key: blend(key, rows) for key, rows in figures.items()})
        for name, figures in table["cells"].items()
    }


def delay_cell_s(process: Process, supply_v: float, role: str = "delay") -> tuple[float, float]:
    """The fall and rise delays of one cell in a chain of them, at the slow corner."""
    cell = cell_figures(process, supply_v)[process.logic.roles[role]]
    fall, rise = (cell.delay_s[0][level] + cell.delay_ohm[level] * cell.input_f[0] for level in (0, 1))
    return fall, rise


def delay_cell_j(process: Process, supply_v: float) -> float:
    """The energy of one pulse through a delay cell."""
    return sum(cell_figures(process, supply_v)[process.logic.roles["delay"]].energy_j)


def gate_delay_s(process: Process, supply_v: float) -> float:
    """The unit gate delay: the mean of a NOR gate with a fan-out of four, at the slow corner."""
    cell = cell_figures(process, supply_v)[process.logic.roles["nor2"]]
    return float(np.mean(cell.delay_s) + np.mean(cell.delay_ohm) * 4 * cell.input_f[0])
