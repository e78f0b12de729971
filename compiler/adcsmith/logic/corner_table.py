"""The standard cells' row in a process's corner table."""

from adcsmith.logic.characterise import drawn_subcircuit
from adcsmith.simulation.characterise_deck import slowness
from adcsmith.simulation.ngspice import ProcessCorner, run_ngspice
from adcsmith_cells.process import Process
from adcsmith_cells.process.library import cell_pins

_STAGES, _FAN_OUT_F = 4, 9e-15


def logic_corner(
    process: Process, _: str, supply_v: float, corner: ProcessCorner, celsius: float
) -> dict[str, float]:
    """The delay per stage of a chain of loaded NOR gates, and of a chain of delay cells."""
    library, cells = process.logic, process.cells
    lines = [f"vdd dd 0 {supply_v}", ".option method=gear chgtol=1e-16"]
    for role, load_f in (("nor2", _FAN_OUT_F), ("delay", 0.0)):
        cell = library.cells[library.roles[role]]
        lines.append(drawn_subcircuit(process, cell.name))
        for stage in range(_STAGES):
            nets = dict.fromkeys(cells.power_pins, "dd")
            nets |= {cell.inputs[0]: f"{role}{stage - 1}" if stage else "in", cell.output: f"{role}{stage}"}
            pins = " ".join(nets.get(pin, "0") for pin in cell_pins(cells, cell.name))
            lines += [
                f"x{role}{stage} {pins} {cells.prefix}{cell.name}",
                f"c{role}{stage} {role}{stage} 0 {load_f}",
            ]
    stop_s = 5e-9 * slowness(process, supply_v) ** 0.5
    while True:
        deck = [*lines, f"vin in 0 pwl(0 {supply_v} 0.1n 0)", f".tran {stop_s / 200} {stop_s}"]
        waves = run_ngspice("\n".join(deck), process, corner=corner, celsius=celsius)
        falls = [
            waves.crossings(f"{role}{stage}", supply_v / 2, False)
            for role in ("nor2", "delay")
            for stage in (1, 3)
        ]
        if all(map(len, falls)):
            return {
                "gate_s": float(falls[1][0] - falls[0][0]) / 2,
                "line_s": float(falls[3][0] - falls[2][0]) / 2,
            }
        stop_s *= 5
