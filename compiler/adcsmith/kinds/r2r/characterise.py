"""The rows of the R-2R converter's timer and switches in a process's corner table."""

import numpy as np

from adcsmith.core.errors import ToolError
from adcsmith.simulation.bench_deck import source
from adcsmith.simulation.characterise_deck import flat_copy
from adcsmith.simulation.ngspice import ProcessCorner, run_ngspice
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.circuits.ladder import ladder_switches
from adcsmith_cells.circuits.rc_timer import TIMER_RESISTOR, rc_timer
from adcsmith_cells.netlist import Circuit, MimUnit
from adcsmith_cells.process.model import Process

Figures = dict[str, float]

_OPTIONS = ".options method=gear chgtol=1e-16 reltol=2e-4 trtol=3 gmin=1e-15 minbreak=1e-20"
_PROBE_V = 4e-3
_EDGE_S = 0.5e-9
_TIMING = MimUnit(20_000, 20_000)


def timer_corner(process: Process, _: str, supply_v: float, corner: ProcessCorner, celsius: float) -> Figures:
    """The timer's figures at a corner. Delays are in units of its nominal RC.

    `resistor` is the resistance over its nominal value, and `waiting_a` the supply current besides the
    capacitor's charge.
    """
    circuit, ohms = rc_timer(process, (_TIMING, 1), "timer"), TIMER_RESISTOR.ohms(process)
    rc_s = ohms * _TIMING.capacitance(process)
    shared, edges_s = {"vss": "0", "vdd": "vdd", "go": "go"}, rc_s * np.array([0.5, 6, 12])
    probe = Circuit("probe", (), [TIMER_RESISTOR])
    lines = [
        f"vdd vdd 0 {supply_v}",
        *flat_copy(circuit, process, "x", shared, expected_wires(circuit, process)),
        *flat_copy(probe, process, "probe", {"vss": "0", "ramp": "0"}, {}),
        "vprobe go_n_probe 0 0.1",
        source(
            "go", [(edges_s[n] + late * _EDGE_S, supply_v * (n != late)) for n in (0, 1) for late in (0, 1)]
        ),
        _OPTIONS,
        f".tran 1n {edges_s[-1]} 0 {rc_s / 50}",
    ]
    waves = run_ngspice("\n".join(lines), process, corner=corner, celsius=celsius)
    found = [waves.crossings("out_x", supply_v / 2, rising) for rising in (True, False)]
    if any(len(each) != 1 for each in found):
        raise ToolError(f"the timer does not follow its input at {supply_v} V, {corner}, {celsius} °C")
    waits_s = sum(float(each[0] - edge_s) for each, edge_s in zip(found, edges_s, strict=False))
    coulombs = -waves.integral("i(vdd)", edges_s[0], edges_s[-1]) - _TIMING.capacitance(process) * supply_v
    return {
        "waiting_a": coulombs / waits_s,
        "rise": float(found[0][0] - edges_s[0]) / rc_s,
        "fall": float(found[1][0] - edges_s[1]) / rc_s,
        "resistor": -0.1 / waves.at("i(vprobe)", edges_s[0]) / ohms,
    }


def ladder_switch_corner(
    process: Process, name: str, supply_v: float, corner: ProcessCorner, celsius: float
) -> Figures:
    """The figures of one n and one p finger: on at its rail, on at a quarter supply from it, and off."""
    lines, probes = [f"vdd vdd 0 {supply_v}", ".option gmin=1e-18", ".op"], {}
    for kind, (flavour, finger) in zip("np", ladder_switches(process)[name], strict=True):
        circuit = Circuit("switch", ())
        circuit.fet("switch", process.fets[flavour], finger, d="d", g="g", s="s")
        quarter_v = supply_v / 4
        for state, volts in (
            ("ohm", (_PROBE_V, supply_v, 0.0)),
            ("quarter_ohm", (quarter_v + _PROBE_V, supply_v, quarter_v)),
            ("off_a", (supply_v, 0.0, 0.0)),
        ):
            tag = f"{kind}_{state}"
            lines += flat_copy(circuit, process, tag, {"vss": "0", "vdd": "vdd"}, {})
            for end, level in zip("dgs", volts, strict=True):
                lines.append(f"v{end}{tag} {end}_{tag} 0 {level if kind == 'n' else supply_v - level}")
            probes[tag] = f"i(vd{tag})"
    waves = run_ngspice("\n".join(lines), process, corner=corner, celsius=celsius)
    amperes = {tag: abs(float(waves[probe][0])) for tag, probe in probes.items()}
    return {tag: _PROBE_V / each if tag.endswith("ohm") else each for tag, each in amperes.items()}
