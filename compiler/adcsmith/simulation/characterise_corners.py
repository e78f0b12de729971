"""The corner table: speed and leakage against process and temperature."""

from typing import get_args

from adcsmith.core.registries import TABLES
from adcsmith.simulation.ngspice import ProcessCorner
from adcsmith.sizing.tables import CELSIUS, Topic
from adcsmith_cells.process.model import Process


def corner_figures(process: Process, name: str, supply_v: float) -> dict[str, list[float]]:
    """`<corner>_<figure>` at each of `CELSIUS`, for a row that is named `<family>:<circuit>`."""
    family, _, circuit = name.partition(":")
    figures: dict[str, list[float]] = {}
    for corner in get_args(ProcessCorner):
        for celsius in CELSIUS:
            for figure, value in TABLES.load(f"corners.{family}")(
                process, circuit, supply_v, corner, celsius
            ).items():
                figures.setdefault(f"{corner}_{figure}", []).append(value)
    return figures


CORNERS = Topic(lambda process: process.analog.corner_circuits, corner_figures)
