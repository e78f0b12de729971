"""Running many dies in ngspice, each with the PDK's own mismatch."""

import re

from adcsmith.runtime.pool.shared import side_by_side
from adcsmith.simulation.bench_deck import run_deck
from adcsmith.simulation.ngspice import Waveforms
from adcsmith_cells.process import Process


def with_mismatch(netlist: str, process: Process, seed: int) -> str:
    """The netlist with mismatch on. Each instance gets its own transistors; parallel fingers average out."""
    spice = process.spice
    counted = re.sub(r" m=(\d+)", rf" m=\1 {spice.mismatch_count}=\1", netlist)
    return f"{counted}\n{spice.mismatch_on}\n.option seed={seed % 2**31 or 1}"


def run_dies(decks: list[str], process: Process, timeout_s: float) -> list[Waveforms]:
    """Run the decks on the pool. ngspice draws all the dies of a deck from one seed."""
    return side_by_side(lambda each: run_deck(each, process, None, timeout_s), decks)
