"""Resistance, charge, energy and leakage of plain and bootstrapped switches."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from adcsmith.blocks.sampler.role import RUN_DOWN, tabulated_sampler
from adcsmith.simulation.characterise_deck import PRECISE, flat_copy, ramp_charge, slowness
from adcsmith.simulation.ngspice import ProcessCorner, Vector, Waveforms, run_ngspice
from adcsmith.sizing.tables import HOT_C, Topic, levels
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.netlist import Circuit, Fet, FetSize
from adcsmith_cells.process.model import Process

_PROBE_V = 0.01
_RISE_S, _FALL_S, _STOP_S = 1e-9, 9e-9, 20e-9
_HELD_F_PER_UM = 5e-13
_LEAST_A = 1e-16  # for models without gate leakage, since the tables interpolate logarithms


def switch_figures(process: Process, flavour: str, supply_v: float) -> dict[str, float]:
    """A plain switch's figures at its level, per µm of width.

    Resistance and current are the slow corner's.
    """
    analog, model = process.analog, process.fets[flavour]
    size = FetSize(analog.switch_width, model.min_length)
    width_um = size.width * 1e-3
    circuit = Circuit("switch", ())
    circuit.fet("switch", model, size, d="d", g="g", s="s", b="b")
    rail, other = (0.0, supply_v) if model.polarity == "n" else (supply_v, 0.0)
    passed = analog.switches[flavour] * supply_v
    device = [*flat_copy(circuit, process, "x", {}, {}), f"vs s_x 0 {passed}", f"vb b_x 0 {rail}"]

    def current(gate_v: float, drain_v: float, corner: ProcessCorner) -> float:
        deck = [*device, f"vg g_x 0 {gate_v}", f"vd d_x 0 {drain_v}", ".option gmin=1e-18", ".op"]
        return abs(float(run_ngspice("\n".join(deck), process, corner=corner)["i(vd)"][0]))

    def capacitance(net: str, held: str) -> float:
        lines = [*device, f"vheld {held} 0 {rail}"]
        return float(ramp_charge(lines, net, supply_v, process)[-1]) / supply_v / width_um

    return {
        "ohm_um": _PROBE_V / current(other, abs(passed - _PROBE_V), "slow") * width_um,
        "saturated_a_per_um": current(other, (passed + other) / 2, "slow") / width_um,
        "off_a_per_um": current(rail, other if passed == rail else rail, "typical") / width_um,
        "gate_f_per_um": capacitance("g_x", held="d_x"),
        "drain_f_per_um": capacitance("d_x", held="g_x"),
    }


def sampler_figures(process: Process, name: str, supply_v: float) -> dict[str, float | Vector]:
    """A sampler's table row. Vectors are at `levels(supply_v)`; `ohm` and `rise_s` are the slow corner's."""
    block = tabulated_sampler(process, name, supply_v)
    circuit, switch = block.schematic("sampler"), block.switch
    inputs = levels(supply_v)
    rise_s, fall_s, stop_s = _times(process, supply_v)
    held_f = _HELD_F_PER_UM * switch.width * switch.fingers * 1e-3

    loads = [f"chold{k} out_{k} 0 {held_f}\n.ic v(out_{k})={v}" for k, v in enumerate(inputs)]
    # Left floating, the node inside a stacked switch makes ngspice drop all initial conditions.
    loads += [f".ic v(between_{k})={v}" for k, v in enumerate(inputs) if block.stacked]
    typical = _cycle(circuit, process, supply_v, loads, "typical")
    started = [typical.at(f"out_{k}", 0) for k in range(len(inputs))]
    assert np.allclose(started, inputs, atol=1e-3), "each sample must start settled"
    step = np.array([typical.at(f"out_{k}", stop_s) - v for k, v in enumerate(inputs)])
    off = [*_powered(circuit, process, "off", supply_v, 0.0), "vsample sample 0 0"]
    off_charge = ramp_charge(off, "out_off", supply_v, process)
    drawn = [-typical.integral(f"i(vdd_{k})", 0, stop_s) for k in range(len(inputs))]

    probes = [f"vout{k} out_{k} 0 {v + _PROBE_V}" for k, v in enumerate(inputs)]
    slow = _cycle(circuit, process, supply_v, probes, "slow")
    currents = np.array([-slow.at(f"i(vout{k})", fall_s) for k in range(len(inputs))])
    boosts = [f"boost_{k}" for k in range(len(inputs))]
    risen = [slow.crossings(net, 0.95 * slow.at(net, fall_s))[0] for net in boosts]
    return {
        "charge_c": held_f * step + off_charge,
        "off_f": float(off_charge[-1]) / supply_v,
        "boost_v": np.array([typical.at(net, fall_s) for net in boosts]),
        "stress_v": max(
            _stress_v(circuit, typical, str(k), time) for k in range(len(inputs)) for time in (fall_s, stop_s)
        ),
        "energy_j": supply_v * float(np.mean(drawn)),
        "ohm": _PROBE_V / currents,
        "rise_s": float(max(risen)) - rise_s,
        "leak_a": _leak(off, process, supply_v, 27),
        "hot_leak_a": _leak(off, process, supply_v, HOT_C),
    }


def _stress_v(circuit: Circuit, waves: Waveforms, tag: str, time: float) -> float:
    """The highest voltage between gate, source and drain of any transistor."""

    def volts(net: str) -> float:
        return 0.0 if net == "vss" else waves.at(net if net == "sample" else f"{net}_{tag}", time)

    fets = (each for each in circuit.devices if isinstance(each, Fet))
    return max(abs(a - b) for fet in fets for a, b in combinations(map(volts, (fet.d, fet.g, fet.s)), 2))


def _times(process: Process, supply_v: float) -> tuple[float, ...]:
    return tuple(time * slowness(process, supply_v) for time in (_RISE_S, _FALL_S, _STOP_S))


def _powered(circuit: Circuit, process: Process, tag: str, supply_v: float, input_v: float) -> list[str]:
    devices = flat_copy(
        circuit, process, tag, {"vss": "0", "sample": "sample"}, expected_wires(circuit, process)
    )
    return [*devices, f"vdd_{tag} vdd_{tag} 0 {supply_v}", f"vin_{tag} in_{tag} 0 {input_v}"]


def _cycle(
    circuit: Circuit, process: Process, supply_v: float, loads: list[str], corner: ProcessCorner
) -> Waveforms:
    """The waveforms of one sample of each input level."""
    rise_s, fall_s, stop_s = _times(process, supply_v)
    edge_s = rise_s / 10
    lines = [f"vsample sample 0 pulse(0 {supply_v} {rise_s} {edge_s} {edge_s} {fall_s - rise_s} 1)", *loads]
    for index, input_v in enumerate(levels(supply_v)):
        lines += _powered(circuit, process, str(index), supply_v, input_v)
    return run_ngspice("\n".join([*lines, PRECISE, f".tran {edge_s / 2} {stop_s}"]), process, corner=corner)


def _leak(off: list[str], process: Process, supply_v: float, celsius: float) -> float:
    """The leakage from a plate at the supply, with the input at ground."""
    deck = [*off, f"vout out_off 0 {supply_v}", f".option gmin=1e-18 temp={celsius}", ".op"]
    return abs(float(run_ngspice("\n".join(deck), process)["i(vout)"][0]))


def switch_corner(
    process: Process, flavour: str, supply_v: float, corner: ProcessCorner, celsius: float
) -> dict[str, float]:
    analog, model = process.analog, process.fets[flavour]
    rail, other = (0.0, supply_v) if model.polarity == "n" else (supply_v, 0.0)
    passed = analog.switches[flavour] * supply_v
    circuit = Circuit("switch", ())
    circuit.fet("switch", model, FetSize(analog.switch_width, model.min_length), d="d", g="g", s="s", b="b")
    lines = [f"vs s 0 {passed}", f"vb b 0 {rail}", ".option gmin=1e-18", ".op"]
    states = {"on": (other, abs(passed - _PROBE_V)), "off": (rail, other if passed == rail else rail)}
    for tag, (gate_v, drain_v) in states.items():
        lines += flat_copy(circuit, process, tag, {"s": "s", "b": "b"}, {})
        lines += [f"vg{tag} g_{tag} 0 {gate_v}", f"vd{tag} d_{tag} 0 {drain_v}"]
    waves = run_ngspice("\n".join(lines), process, corner=corner, celsius=celsius)
    on_a, off_a = (abs(float(waves[f"i(vd{tag})"][0])) for tag in states)
    return {"ohm": _PROBE_V / on_a, "off_a": off_a}


def sampler_corner(
    process: Process, name: str, supply_v: float, corner: ProcessCorner, celsius: float
) -> dict[str, float]:
    """The worst resistance of three inputs, and the leak from a plate at the supply to an input at ground."""
    circuit = tabulated_sampler(process, name, supply_v).schematic("sampler")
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
    # When it is hot the bootstrap capacitor runs down, so the best of a few instants counts.
    instants = np.geomspace(stop_s / 20, stop_s, 5)
    least_a = min(max(abs(on.at(f"i(vout{k})", time)) for time in instants) for k in range(3))
    leaks = _gate_drive_leaks(circuit, process, supply_v, corner, celsius)
    return {"ohm": float(_PROBE_V / least_a), "off_a": abs(float(off["i(voutx)"][0])), **leaks}


def _gate_drive_leaks(
    circuit: Circuit, process: Process, supply_v: float, corner: ProcessCorner, celsius: float
) -> dict[str, float]:
    """The currents that drain the capacitor half way through its run-down, with the input at the supply.

    `gate_a` goes through one switch's gate, and `boost_a` through the bootstrap's own transistors.
    """
    stored_v = (0.95 - RUN_DOWN / 2) * supply_v
    fets = [each for each in circuit.devices if isinstance(each, Fet)]
    driver = replace(circuit, devices=[each for each in fets if not each.name.startswith("switch")])
    switch = replace(circuit, devices=[replace(fets[0], d="vss", g="gate", s="vss")])
    nets = {"vss": "0", **dict.fromkeys(("vdd", "in", "sample"), "dd")}
    lines = [*flat_copy(driver, process, "x", nets, {}), *flat_copy(switch, process, "y", nets, {})]
    lines += [f"vdd dd 0 {supply_v}", f"vboost high_x low_x {stored_v}", f"vgate gate_y 0 {stored_v}"]
    lines += [f".nodeset v(low_x)={supply_v} v(boost_x)={supply_v + stored_v}", ".option gmin=1e-18", ".op"]
    waves = run_ngspice("\n".join(lines), process, corner=corner, celsius=celsius)
    assert waves["boost_x"][0] > 1.5 * supply_v, "the bootstrap must be on"
    return {f"{name}_a": max(abs(float(waves[f"i(v{name})"][0])), _LEAST_A) for name in ("boost", "gate")}


SWITCHES = Topic(lambda process: process.analog.switches, switch_figures)
SAMPLERS = Topic(lambda process: process.analog.samplers, sampler_figures)
