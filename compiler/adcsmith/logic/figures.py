"""What the logic costs, from simulating its gates through a run of conversions."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from adcsmith.errors import ToolError
from adcsmith.logic.activity import Activity
from adcsmith.logic.controls import analog_pins, result_pins
from adcsmith.logic.features import PLAIN, Features
from adcsmith.logic.loads import net_loads, wires
from adcsmith.logic.tables import cell_figures
from adcsmith.parasitics import Parasitics
from adcsmith.schemes.dac import Dac
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process

CONVERSIONS = 64


@dataclass(frozen=True)
class LogicFigures:
    """Energy and leakage at the typical corner, times at the slow one.

    `energy_j` is the mean per conversion: the cells and every wire they drive, but not the transistors of
    other blocks or the user's load. `control_delay_s` runs from a rising clock edge until the plate controls
    have settled for the next decision. `min_period_s` lets every gate come to rest in each half clock,
    as if the DAC and the comparator took no time.
    """

    energy_j: float
    leakage_w: float
    control_delay_s: float
    min_period_s: float
    reduced_energy_j: float | None = None


def logic_figures(
    circuit: Circuit,
    dac: Dac,
    loads_f: Mapping[str, float],
    process: Process,
    supply_v: float,
    parasitics: Parasitics | None = None,
    codes: Sequence[int] | None = None,
    features: Features = PLAIN,
) -> LogicFigures:
    """Figures over `codes`, converted back to back after a code of 0; by default, over random ones."""
    library, figures = process.data("cells").LOGIC, cell_figures(process, supply_v)
    gates = [g for g in circuit.devices if isinstance(g, Gate) and g.cell in library.cells]
    wires_f = wires(gates, dac, parasitics)
    logic = Activity(gates, library, figures, net_loads(gates, dac, wires_f, loads_f, library, figures))
    if codes is None:
        generator = random.Random(0)
        codes = [generator.getrandbits(dac.resolution) for _ in range(CONVERSIONS)]
    for pin, level in (("rst_n", 0), ("en", 1), ("rst_n", 1), ("clk", 1)):
        logic.apply(pin, level)
    _convert(logic, dac, 0)
    logic.joules = 0.0
    logic.rises.clear()
    control_delays, periods = zip(*(_convert(logic, dac, code) for code in codes), strict=True)
    wire_joules = sum(logic.rises[net] * farads for net, farads in wires_f.items()) * supply_v**2
    return LogicFigures(
        energy_j=(logic.joules + wire_joules) / len(codes),
        leakage_w=sum(figures[gate.cell].leakage_w for gate in gates),
        control_delay_s=max(control_delays),
        min_period_s=max(periods),
    )


def _convert(logic: Activity, dac: Dac, code: int) -> tuple[float, float]:
    """One conversion, up to the edge that delivers it. Gives its control delay and shortest period."""
    controls, results = analog_pins(dac), result_pins(dac)
    control_delay = busy = 0.0
    for clock in range(dac.resolution + 2):
        falling = logic.apply("clk", 0)
        if clock >= 2:
            answer = logic.apply("decision", code >> (dac.resolution + 1 - clock) & 1)
            busy = max(busy, falling.get("compare", 0.0) + max(answer.values(), default=0.0))
        rising = logic.apply("clk", 1)
        busy = max([busy, *falling.values(), *rising.values()])
        if clock <= dac.resolution:
            control_delay = max(control_delay, *(rising.get(pin, 0.0) for pin in controls))
    if [logic.levels[pin] for pin in results] != [1, *map(int, f"{code:0{dac.resolution}b}")]:
        raise ToolError(f"the logic does not deliver code {code} with these loads; please report this spec")
    return control_delay, 2 * busy
