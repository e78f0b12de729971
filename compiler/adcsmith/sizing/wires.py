"""Wire capacitance inside a block: a rule of thumb before layout, the extracted value after."""

from collections import defaultdict

from adcsmith.core.parasitics import Parasitics
from adcsmith_cells.netlist import Circuit, Fet
from adcsmith_cells.process.model import Process


def expected_wires(circuit: Circuit, process: Process) -> dict[str, float]:
    """Farads on each net that is not a pin, from the terminals and fingers it has to reach."""
    analog = process.analog
    wires: dict[str, float] = defaultdict(float)
    for fet in circuit.devices:
        if isinstance(fet, Fet):
            for net in (fet.d, fet.g, fet.s):
                if net not in circuit.pins:
                    width_um = fet.size.width * fet.size.fingers * 1e-3
                    wires[net] += analog.wire_f_per_terminal + analog.wire_f_per_um_of_width * width_um
    return dict(wires)


def extracted_wire(parasitics: Parasitics, net: str, twin: str | None = None) -> float:
    """The load on `net`. Capacitance to its `twin`, which moves the other way, counts twice."""
    return parasitics.total(net) + (parasitics.between(net, twin) if twin else 0.0)
