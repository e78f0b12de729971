"""The SAR controller as a circuit of standard cells."""

from collections.abc import Mapping

from adcsmith.logic.controls import INPUTS
from adcsmith.logic.features import PLAIN, Features
from adcsmith.schemes.dac import Dac
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process


def sar_logic(
    dac: Dac,
    loads_f: Mapping[str, float],
    process: Process,
    name: str = "logic",
    features: Features = PLAIN,
    supply_v: float | None = None,
) -> Circuit:
    """The controller for `dac`. `loads_f` is the transistor load on each output, wires not counted."""
    # Amaranth is slow to import, and only synthesis needs it.
    from adcsmith.logic.drivers import size_drivers
    from adcsmith.logic.rtl import Controller
    from adcsmith.logic.synthesis import synthesise

    if features != PLAIN:
        raise ValueError(f"the logic has no {features}")
    library = process.data("cells").LOGIC
    rtl = Controller(dac, library)
    gates = size_drivers(synthesise(rtl.module, rtl.inputs, rtl.outputs, library), dac, loads_f, process)
    diodes = [Gate(f"diode_{pin}", process.cells.diode, {process.cells.diode_pin: pin}) for pin in INPUTS]
    rails = ("dvdd", "vss")
    return Circuit(name, (*rtl.inputs, *rtl.outputs, *rails), [*gates, *diodes], rails=rails)
