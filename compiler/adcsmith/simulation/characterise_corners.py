"""How speed and leakage move with process and temperature."""

from collections.abc import Callable
from typing import get_args

import numpy as np

from adcsmith.blocks.comparator.characterise import ComparatorBench
from adcsmith.kinds.r2r.characterise import ladder_switch_corner, time_comparator_corner, timer_corner
from adcsmith.logic.characterise import drawn_subcircuit
from adcsmith.simulation.characterise_deck import PRECISE, flat_copy, slowness
from adcsmith.simulation.ngspice import Corner, run_ngspice
from adcsmith.sizing.tables import CELSIUS, comparator_sizes, sampler_sizes
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.circuits.sampler import sampler
from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process.library import cell_pins
from adcsmith_cells.process.model import Process

Figures = dict[str, float]

_PROBE_V = 0.01
_STAGES, _FAN_OUT_F = 4, 9e-15


def corner_figures(process: Process, name: str, supply_v: float) -> dict[str, list[float]]:
    """`<corner>_<figure>` at each of `CELSIUS`."""
    kind, _, circuit = name.partition(":")
    figures: dict[str, list[float]] = {}
    for corner in get_args(Corner):
        for celsius in CELSIUS:
            for figure, value in _BENCHES[kind](process, circuit, supply_v, corner, celsius).items():
                figures.setdefault(f"{corner}_{figure}", []).append(value)
    return figures


def _logic(process: Process, _: str, supply_v: float, corner: Corner, celsius: float) -> Figures:
    """A chain of loaded NOR gates, and one of delay cells."""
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


def _switch(process: Process, flavour: str, supply_v: float, corner: Corner, celsius: float) -> Figures:
    kit, model = process.analog, process.fets[flavour]
    rail, other = (0.0, supply_v) if model.polarity == "n" else (supply_v, 0.0)
    passed = kit.switches[flavour] * supply_v
    circuit = Circuit("switch", ())
    circuit.fet("switch", model, FetSize(kit.switch_width, model.min_length), d="d", g="g", s="s", b="b")
    lines = [f"vs s 0 {passed}", f"vb b 0 {rail}", ".option gmin=1e-18", ".op"]
    states = {"on": (other, abs(passed - _PROBE_V)), "off": (rail, other if passed == rail else rail)}
    for tag, (gate_v, drain_v) in states.items():
        lines += flat_copy(circuit, process, tag, {"s": "s", "b": "b"}, {})
        lines += [f"vg{tag} g_{tag} 0 {gate_v}", f"vd{tag} d_{tag} 0 {drain_v}"]
    waves = run_ngspice("\n".join(lines), process, corner=corner, celsius=celsius)
    on_a, off_a = (abs(float(waves[f"i(vd{tag})"][0])) for tag in states)
    return {"ohm": _PROBE_V / on_a, "off_a": off_a}


def _sampler(process: Process, name: str, supply_v: float, corner: Corner, celsius: float) -> Figures:
    """The worst resistance of three inputs, and the leak from a plate at the supply to an input at ground."""
    circuit = sampler(process, *sampler_sizes(process)[name])
    wires, stop_s = expected_wires(circuit, process), 3e-8 * slowness(process, supply_v) ** 0.9

    def copy(tag: str, input_v: float, output_v: float) -> list[str]:
        devices = flat_copy(circuit, process, tag, {"vss": "0", "vdd": "dd", "sample": "sample"}, wires)
        return [*devices, f"vin{tag} in_{tag} 0 {input_v}", f"vout{tag} out_{tag} 0 {output_v}"]

    powered = [f"vdd dd 0 {supply_v}", PRECISE]
    tracking = [
        line for k in range(3) for line in copy(str(k), k * supply_v / 2, k * supply_v / 2 + _PROBE_V)
    ]
    tracking += [f"vsample sample 0 pwl(0 0 {stop_s / 50} {supply_v})", f".tran {stop_s / 50} {stop_s}"]
    on = run_ngspice("\n".join(powered + tracking), process, corner=corner, celsius=celsius)
    holding = [*copy("x", 0.0, supply_v), "vsample sample 0 0", ".op"]
    off = run_ngspice(
        "\n".join([powered[0], ".option gmin=1e-18", *holding]), process, corner=corner, celsius=celsius
    )
    # When it is hot the battery runs down, so the best of a few instants counts.
    instants = np.geomspace(stop_s / 20, stop_s, 5)
    least_a = min(max(abs(on.at(f"i(vout{k})", time)) for time in instants) for k in range(3))
    return {"ohm": float(_PROBE_V / least_a), "off_a": abs(float(off["i(voutx)"][0]))}


def _comparator(process: Process, name: str, supply_v: float, corner: Corner, celsius: float) -> Figures:
    bench = ComparatorBench(
        process, comparator_sizes(process)[name], supply_v, supply_v / 2, 1.0, corner, celsius
    )
    return {"delay_s": bench.timing()["delay_s"]}


_BENCHES: dict[str, Callable[[Process, str, float, Corner, float], Figures]] = {
    "logic": _logic,
    "switch": _switch,
    "sampler": _sampler,
    "comparator": _comparator,
    "time_comparator": time_comparator_corner,
    "timer": timer_corner,
    "ladder_switch": ladder_switch_corner,
}
