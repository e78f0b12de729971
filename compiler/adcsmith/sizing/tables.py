"""The simulated tables that ship with a process. `python -m adcsmith.simulation.characterise` writes them."""

import json
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adcsmith_cells.circuits.comparator import ComparatorSize
from adcsmith_cells.circuits.oscillator import OscillatorSize
from adcsmith_cells.circuits.sampler import BootstrapSize
from adcsmith_cells.netlist import FetSize, MimUnit
from adcsmith_cells.process.model import Process

Table = Mapping[str, NDArray[np.float64]]

# Common modes, as shares of the supply: from the rail that turns the input pair on, to the middle.
COMMON_MODES = {"p": (0.0, 0.125, 0.25, 0.5), "n": (1.0, 0.75, 0.5)}
# Where the slowest decision is timed: at mid-supply, and pushed this far towards off by its own kickback.
KICKS = (0.0, 0.06)
# Capacitances inside a comparator that give it an offset unless the other side has as much. The first three
# stand for all that is still.
COUPLINGS = {
    "drain": ("drain_p", "vss"),
    "latch": ("latch_p", "vss"),
    "middle": ("middle_p", "vss"),
    **{f"{net}_{to}": (f"{net}_p", to) for net in ("drain", "latch") for to in ("clk", "clk_n", "tail")},
    "drain_latch": ("drain_p", "latch_p"),
    "drain_across": ("drain_p", "latch_n"),
    "latch_won": ("latch_p", "won_p"),
}
MISMATCHED = ("input", "latch", "load", "second")  # the last only where there are two stages
HEAVY_WIRES = 2.0
CELSIUS = (-40, 27, 125)
HOT_C = 85

_COMPARATOR_PARTS = ("input", "tail", "latch", "load", "reset", "logic_n", "logic_p")
_EXPONENTIAL = ("_s", "ohm", "ohm_um", "_a_per_um", "_off_a", "_s_per_v")


def levels(supply_v: float) -> NDArray[np.float64]:
    """The voltages at which charges are tabulated."""
    return np.linspace(0.0, supply_v, 13)


def comparator_sizes(
    process: Process, supply_v: float | None = None, needs: Collection[str] = ("corners", "high")
) -> dict[str, ComparatorSize]:
    """All that are tabulated, or those that serve a supply.

    Some are only for one of the `needs`: required `corners`, or a common mode as `high` as the supply.
    """
    return {
        name: _comparator_size(process, name)
        for name, row in process.analog.comparators.items()
        if _serves(row.supplies_v, supply_v) and row.only_for in (None, *needs)
    }


@cache
def _comparator_size(process: Process, name: str) -> ComparatorSize:
    row = process.analog.comparators[name]
    return ComparatorSize(
        row.polarity,
        **{part: FetSize(*getattr(row, part)) for part in _COMPARATOR_PARTS},
        low_threshold=row.low_threshold,
        low_latch=row.low_latch,
        second=FetSize(*row.second) if row.second else None,
    )


def sampler_sizes(
    process: Process, supply_v: float | None = None
) -> dict[str, tuple[FetSize, BootstrapSize]]:
    """Each kind from the smallest to the largest."""
    return {
        name: (
            FetSize(*row.switch),
            BootstrapSize(
                MimUnit(row.capacitor_side, row.capacitor_side),
                FetSize(*row.nmos),
                FetSize(*row.pmos),
                row.pump,
            ),
        )
        for name, row in process.analog.samplers.items()
        if _serves(row.supplies_v, supply_v)
    }


def oscillator_size(process: Process, name: str, side: int) -> OscillatorSize:
    fets = vars(process.analog.oscillators[name])
    return OscillatorSize(MimUnit(side, side), **{part: FetSize(*size) for part, size in fets.items()})


def supplies_of(process: Process, topic: str, name: str) -> tuple[float, ...]:
    """The supplies at which a circuit is tabulated."""
    analog = process.analog
    if topic == "comparators":
        return analog.comparators[name].supplies_v
    if topic == "samplers":
        return analog.samplers[name].supplies_v
    return analog.corner_circuits[name] if topic == "corners" else analog.supplies_v


def _serves(supplies_v: tuple[float, ...], supply_v: float | None) -> bool:
    return supply_v is None or supplies_v[0] <= supply_v <= supplies_v[-1]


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
