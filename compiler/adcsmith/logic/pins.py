"""The digital pins' capacitances, delays and setup times, at the slow corner."""

from typing import Any

from adcsmith.core.parasitics import Parasitics
from adcsmith.logic.figures import LogicFigures
from adcsmith.logic.loads import RESULT_LOAD_F
from adcsmith.logic.ports import LogicPins
from adcsmith.sizing.cell_tables import cell_figures, gate_delay_s
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process

_CLOCKS = ("clk", "sclk")
_SETUP_GATES = 2


def digital_pins(
    logic: Circuit,
    ports: LogicPins,
    figures: LogicFigures,
    parasitics: Parasitics,
    process: Process,
    supply_v: float,
) -> dict[str, dict[str, Any]]:
    """Each user pin's figures. An output's delay and edge are at `load_f`, and grow by their ohms above it.

    Setup and hold are bounds: the time in which all gates settle, and the latest that a result changes.
    """
    library, tables = process.logic, cell_figures(process, supply_v)
    gates = [gate for gate in logic.devices if isinstance(gate, Gate) and gate.cell in library.cells]
    bounds = {
        "setup_s": figures.half_clock_s + _SETUP_GATES * gate_delay_s(process, supply_v),
        "hold_s": figures.output_s["valid"],
    }
    pins: dict[str, dict[str, Any]] = {}
    for pin in ports.user_inputs:
        gates_f = sum(
            farads
            for gate in gates
            for name, farads in zip(library.cells[gate.cell].inputs, tables[gate.cell].input_f, strict=True)
            if gate.nets[name] == pin
        )
        pins[pin] = {"capacitance_f": parasitics.total(pin) + gates_f}
        pins[pin] |= {"pulse_s": figures.half_clock_s} if pin in _CLOCKS else {"clock": "clk", **bounds}
    for pin in (pin for pin in ports.user_outputs if pin not in _CLOCKS):
        driver = next(tables[g.cell] for g in gates if g.nets[library.cells[g.cell].output] == pin)
        delay_ohm, edge_ohm = max(driver.delay_ohm), max(driver.edge_ohm)
        pins[pin] = {
            "clock": "sclk" if pin == "sdo" else "clk",
            "load_f": RESULT_LOAD_F,
            # The bits of a word are alike, and not every one has been seen to move both ways.
            "delay_s": max(time for name, time in figures.output_s.items() if name[:4] == pin[:4]),
            "delay_ohm": delay_ohm,
            "edge_s": max(driver.edge_s) + edge_ohm * (parasitics.total(pin) + RESULT_LOAD_F),
            "edge_ohm": edge_ohm,
        }
    return pins
