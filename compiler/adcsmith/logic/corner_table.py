"""The standard cells' row in a process's corner table."""

from adcsmith.logic.characterise import drawn_subcircuit
from adcsmith.simulation.characterise_deck import slowness
from adcsmith.simulation.ngspice import ProcessCorner, run_ngspice
from adcsmith_cells.process import Process
from adcsmith_cells.process.library import cell_pins

_STAGES = 4
_LOADS_F = {"nor2": 9e-15, "delay": 0.0}


def logic_corner(
    process: Process, _: str, supply_v: float, corner: ProcessCorner, celsius: float
) -> dict[str, float]:
    """The delay per stage of a chain of loaded NOR gates, and of a chain of delay cells.

    `long_line_s` is the delay cells' true delay, where the usual models give too short a `line_s`.
    """
    gate_s, line_s = _stage_delays_s(process, ("nor2", "delay"), supply_v, corner, celsius)
    long_line_s = line_s
    if truer := process.spice.delay_cell_corners.get(corner):
        (long_line_s,) = _stage_delays_s(process, ("delay",), supply_v, truer, celsius)
    return {"gate_s": gate_s, "line_s": line_s, "long_line_s": long_line_s}


def _stage_delays_s(
    process: Process, roles: tuple[str, ...], supply_v: float, corner: str, celsius: float
) -> list[float]:
    library, cells = process.logic, process.cells
    lines = [f"vdd dd 0 {supply_v}", ".option method=gear chgtol=1e-16"]
    for role in roles:
        cell = library.cells[library.roles[role]]
        lines.append(drawn_subcircuit(process, cell.name))
        for stage in range(_STAGES):
            nets = dict.fromkeys(cells.power_pins, "dd")
            nets |= {cell.inputs[0]: f"{role}{stage - 1}" if stage else "in", cell.output: f"{role}{stage}"}
            pins = " ".join(nets.get(pin, "0") for pin in cell_pins(cells, cell.name))
            lines += [
                f"x{role}{stage} {pins} {cells.prefix}{cell.name}",
                f"c{role}{stage} {role}{stage} 0 {_LOADS_F[role]}",
            ]
    stop_s = 5e-9 * slowness(process, supply_v) ** 0.5
    while True:
        deck = [*lines, f"vin in 0 pwl(0 {supply_v} 0.1n 0)", f".tran {stop_s / 200} {stop_s}"]
        waves = run_ngspice("\n".join(deck), process, corner=corner, celsius=celsius)
        falls = [
            [waves.crossings(f"{role}{stage}", supply_v / 2, False) for stage in (1, 3)] for role in roles
        ]
        if all(len(first) and len(last) for first, last in falls):
            return [float(last[0] - first[0]) / 2 for first, last in falls]
        stop_s *= 5
