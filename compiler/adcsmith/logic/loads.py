"""The capacitance on each net of a gate netlist."""

from collections import Counter
from collections.abc import Iterable, Mapping

from adcsmith.core.errors import ToolError
from adcsmith.core.parasitics import Parasitics
from adcsmith.logic.ports import LogicPins
from adcsmith.sizing.cell_tables import CellFigures
from adcsmith_cells.netlist import Gate
from adcsmith_cells.process.fits import Fits
from adcsmith_cells.process.logic import LogicLibrary

INSTANCE = "logic"
# The assumed load of the user's circuit on `valid` and each `dout`, beyond the converter's own wire.
RESULT_LOAD_F = 20e-15


def wires(
    gates: Iterable[Gate], ports: LogicPins, fits: Fits, parasitics: Parasitics | None = None
) -> dict[str, float]:
    """The wire capacitance on each net that the logic drives, extracted or else estimated."""
    inputs, outputs = set(ports.inputs), set(ports.outputs)
    pins = Counter(net for gate in gates for net in gate.nets.values() if net not in inputs)
    if parasitics is None:
        return {
            net: n * fits.logic_wire_f_per_pin + (net in outputs) * fits.logic_wire_f_per_port
            for net, n in pins.items()
        }
    totals: dict[str, float] = {}
    for pair, farads in parasitics.farads.items():
        for name in pair:
            totals[name] = totals.get(name, 0.0) + farads
    names = {net: net if net in outputs else f"{INSTANCE}/{net}" for net in pins}
    if missing := sorted(set(names.values()) - totals.keys()):
        raise ToolError(f"the extraction has no net {missing[0]}, so it is not of this logic; build again")
    return {net: totals[name] for net, name in names.items()}


def outside_loads(ports: LogicPins, loads_f: Mapping[str, float]) -> dict[str, float]:
    """The load on each output, besides its wire."""
    return dict.fromkeys(ports.user_outputs, RESULT_LOAD_F) | dict(loads_f)


def net_loads(
    gates: Iterable[Gate],
    ports: LogicPins,
    wires_f: Mapping[str, float],
    loads_f: Mapping[str, float],
    library: LogicLibrary,
    figures: Mapping[str, CellFigures],
) -> dict[str, float]:
    """Each driver's total load: its wire, the cell inputs on it, and the load outside the logic."""
    outside = outside_loads(ports, loads_f)
    loads = {net: farads + outside.get(net, 0.0) for net, farads in wires_f.items()}
    for gate in gates:
        for pin, farads in zip(library.cells[gate.cell].inputs, figures[gate.cell].input_f, strict=True):
            if gate.nets[pin] in loads:
                loads[gate.nets[pin]] += farads
    return loads
