"""Period and energy of the relaxation oscillator."""

import numpy as np

from adcsmith.blocks.oscillator.relaxation import oscillator_size
from adcsmith.core.errors import ToolError
from adcsmith.simulation.characterise_deck import flat_copy
from adcsmith.simulation.ngspice import ProcessCorner, run_ngspice
from adcsmith.sizing.tables import Topic
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.circuits.oscillator import OscillatorSize, oscillator
from adcsmith_cells.process.model import Process

_OUTPUT_LOAD_F = 15e-15
_LONGEST_S = 1e-2


def oscillator_figures(process: Process, name: str, supply_v: float) -> dict[str, list[float]]:
    """Each figure with the smallest timing capacitor and with the largest; it is linear in between."""
    sizes = [oscillator_size(process, name, side) for side in process.analog.timing_sides]
    periods, energies = zip(*(cycle(process, size, supply_v, "typical") for size in sizes), strict=True)
    return {
        "period_s": list(periods),
        "energy_j": list(energies),
        "slow_period_s": [cycle(process, size, supply_v, "slow")[0] for size in sizes],
        "fast_period_s": [cycle(process, size, supply_v, "fast")[0] for size in sizes],
    }


def cycle(
    process: Process, size: OscillatorSize, supply_v: float, corner: ProcessCorner
) -> tuple[float, float]:
    """The steady-state period, and the energy per period."""
    circuit = oscillator(process, size)
    wires = expected_wires(circuit, process) | {"out": _OUTPUT_LOAD_F}
    lines = flat_copy(circuit, process, "x", {"vss": "0"}, wires)
    lines += [f"vdd vdd_x 0 {supply_v}", ".option method=gear gmin=1e-15 chgtol=1e-16"]
    stop = 1e-7
    while stop < _LONGEST_S:
        start = f"vrun run_x 0 pwl(0 0 {stop / 100} {supply_v})"
        waves = run_ngspice("\n".join([*lines, start, f".tran {stop / 500} {stop}"]), process, corner=corner)
        rises = waves.crossings("out_x", supply_v / 2)
        if len(rises) >= 3:
            return float(np.diff(rises)[-1]), -supply_v * waves.integral("i(vdd)", *rises[-2:])
        stop *= 3
    raise ToolError(f"the oscillator does not run at {supply_v} V in the {corner} corner")


OSCILLATORS = Topic(lambda process: process.analog.oscillators, oscillator_figures)
