"""The simulated tables that ship with a process. `python -m adcsmith.simulation.characterise` writes them."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adcsmith_cells.process.model import Process

Table = Mapping[str, NDArray[np.float64]]

CELSIUS = (-40, 27, 125)
HOT_C = 85

_EXPONENTIAL = ("_s", "ohm", "ohm_um", "_a_per_um", "_off_a", "_boost_a", "_gate_a", "_s_per_v")


def levels(supply_v: float) -> NDArray[np.float64]:
    """The voltages at which charges are tabulated."""
    return np.linspace(0.0, supply_v, 13)


def supplies_of(process: Process, topic: str, name: str) -> tuple[float, ...]:
    """The supplies at which a circuit is tabulated."""
    analog = process.analog
    if topic == "comparators":
        return analog.comparators[name].supplies_v
    if topic == "comparator_spreads":
        return (analog.comparator_spreads[name],)
    if topic == "samplers":
        return analog.samplers[name].supplies_v
    return analog.corner_circuits[name] if topic == "corners" else analog.supplies_v


@cache
def read_table(process: Process, topic: str) -> dict[str, dict[str, Any]]:
    """Figures by circuit, then by name; each has one entry per tabulated supply."""
    table: dict[str, dict[str, Any]] = json.loads(process.table(f"{topic}.json").read_text())
    return table


@cache
def look_up(process: Process, topic: str, name: str, supply_v: float) -> Table:
    """One circuit's figures at any supply. Times, resistances and currents change exponentially with it."""
    supplies = supplies_of(process, topic, name)
    weights = np.array([np.interp(supply_v, supplies, unit) for unit in np.eye(len(supplies))])
    return {
        figure: np.exp(weights @ np.log(rows)) if figure.endswith(_EXPONENTIAL) else weights @ np.array(rows)
        for figure, rows in read_table(process, topic)[name].items()
    }


def serves(supplies_v: Sequence[float], supply_v: float) -> bool:
    """Whether a row that is tabulated at `supplies_v` can be used at that supply."""
    return supplies_v[0] <= supply_v <= supplies_v[-1]


@dataclass(frozen=True)
class Topic:
    """The object of an `adcsmith.tables` entry point: a table's rows, and how each is simulated."""

    names: Callable[[Process], Iterable[str]]
    measure: Callable[[Process, str, float], Mapping[str, Any]]
