"""Finding the thriftiest amplifier that meets its targets, on the tables."""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from adcsmith.blocks.amplifier.duty import BOUNDS, Duty, Response, slack
from adcsmith.blocks.amplifier.sizes import TOPOLOGIES, Choice, Sized
from adcsmith.core.errors import InputError
from adcsmith.sizing.nodal import Nodal, NoOperatingPoint, Surroundings
from adcsmith_cells.circuits.matching import folds
from adcsmith_cells.circuits.ota import IN_SERIES
from adcsmith_cells.netlist import Circuit, Fet
from adcsmith_cells.process.model import Process

HERTZ = np.geomspace(1e-3, 1e10, 66)
_TRIALS = 2500
# What the search keeps in hand on each target, for what the tables do not know. See `slack`.
_IN_HAND = {"gain": 0.2, "cmrr": 0.4, "psrr": 0.4, "offset": 0.2, "power": 0.03}
_USUALLY_IN_HAND = 0.07
# Beside the logarithm of the power. Noise and offset count a little even without a target.
_MISS_COST, _AREA_COST, _ERROR_COST = 12.0, 0.45, 0.12
_LEAST_DRAIN_V, _SATURATION_MARGIN_V = 0.14, 0.05
_WIDEST_ROW_UM, _ROW_HEIGHT_UM, _FINGER_GAP_UM, _SMALL_UM2 = 160.0, 4.0, 0.5, 1500.0
_WIRE_F, _WIRE_F_PER_UM = 3e-15, 0.35e-15
_MOST_OFFSET_V = 0.01
_GATE_C_PER_UM2, _MOST_GATE_V = 6e-15, 1.2


@dataclass(frozen=True, eq=False)
class Estimate:
    """`strain` is how far the worst transistors are from saturation, and the rows from a sensible width."""

    sized: Sized
    nodal: Nodal
    response: Response
    figures: dict[str, float]
    strain: float
    area_um2: float


def estimate(
    sized: Sized, duty: Duty, process: Process, wires_f: Mapping[str, float] | None = None
) -> Estimate:
    """As a follower at mid-supply. `wires_f` are by net, to ground; by default, those expected."""
    circuit, supply_v = sized.circuit, duty.supply_v
    held = {"vdd": supply_v, "vss": 0.0, "vinp": supply_v / 2} | {
        pin: on * supply_v for pin, on in sized.controls.items()
    }
    wires = dict(wires_f or expected_wires(circuit))
    wires["vout"] += duty.load_f
    around = Surroundings(
        held, {"ibias": sized.bias_a}, {"vinn": "vout"}, {(net, "vss"): f for net, f in wires.items()}
    )
    nodal = Nodal(circuit, around, process, sized.volts)
    transfer = nodal.transfer("vout", HERTZ)
    plus, minus, supply = (transfer.gains[net] for net in ("vinp", "vinn", "vdd"))
    gain = (plus - minus) / 2
    response = Response(
        HERTZ, gain, np.sqrt((transfer.ohms**2 * nodal.noise_a2(HERTZ)).sum(axis=1)) / np.abs(gain)
    )
    amperes = dict(zip((fet.name for fet in nodal.fets), nodal.amperes.tolist(), strict=True))
    if "push" in amperes:
        slews: tuple[float, ...] = (
            amperes["tail"] / sized.capacitor_f,
            2 * amperes["push"] / (wires["vout"] + sized.capacitor_f),
        )
    else:
        slews = (min(amperes["tail"], amperes["source_r"]) / (wires["vout"] + sized.capacitor_f),)
    figures = response.figures(duty, plus + minus, supply) | {
        "slew_rate_v_per_s": 0.8 * min(slews),
        "offset_v": nodal.volts["vout"] - supply_v / 2,
        "offset_sigma_v": float(np.linalg.norm(transfer.ohms[0] * nodal.mismatch_a()) / abs(gain[0])),
        "power_w": supply_v * (nodal.current_from("vdd") + sized.bias_a),
    }
    rows: dict[object, list[Fet]] = {}
    area_um2 = sized.capacitor_f / process.mim.farad_per_um2
    for fet in nodal.fets:
        rows.setdefault((fet.row, fet.model), []).append(fet)
        area_um2 += _span_um(fet) * (fet.size.width / 1e3 + _ROW_HEIGHT_UM)
    widest_um = max(sum(map(_span_um, row)) / folds(row) for row in rows.values())
    working = np.array([not fet.row.startswith(("switches", IN_SERIES)) for fet in nodal.fets]) & (
        nodal.amperes > sized.bias_a / 20
    )
    needed_v = np.maximum(
        2 * nodal.amperes / np.maximum(nodal.gm, 1e-30) + _SATURATION_MARGIN_V, _LEAST_DRAIN_V
    )
    needed_v += [duty.swing_v * (fet.d == "vout") for fet in nodal.fets]
    strain = 5 * float(np.clip(needed_v - nodal.drain_v, 0, 1)[working].sum())
    strain += max(math.log(widest_um / _WIDEST_ROW_UM), 0.0) + 10 * max(
        abs(figures["offset_v"]) - _MOST_OFFSET_V, 0.0
    )
    return Estimate(sized, nodal, response, figures, strain, area_um2)


def start_up_s(found: Estimate, pad_f: float) -> float:
    """A bound on how long the bias takes to charge its pad and every gate."""
    gates_um2 = sum(fet.size.width * fet.size.length * fet.size.fingers * 1e-6 for fet in found.nodal.fets)
    return (_GATE_C_PER_UM2 * gates_um2 + _MOST_GATE_V * pad_f) / found.sized.bias_a


def expected_wires(circuit: Circuit) -> dict[str, float]:
    wires: dict[str, float] = {}
    for fet in circuit.devices:
        if isinstance(fet, Fet):
            for net in {fet.d, fet.g, fet.s}:
                wires[net] = wires.get(net, 0.0) + _WIRE_F + _WIRE_F_PER_UM * _span_um(fet)
    return wires


def _span_um(fet: Fet) -> float:
    return fet.size.fingers * (fet.size.length / 1e3 + _FINGER_GAP_UM) + 4 * _FINGER_GAP_UM


def size_ota(
    duty: Duty, process: Process, in_hand: Mapping[str, float], start: Choice | None = None
) -> Estimate:
    """`in_hand` is extra slack, by target. Where the targets are out of reach, the nearest amplifier.

    `start` has freedoms that the search should begin from, in place of the usual ones.
    """
    return _search(duty, process, tuple(in_hand.items()), tuple((start or {}).items()))


@lru_cache(maxsize=8)  # most rounds change something else
def _search(
    duty: Duty, process: Process, slacks: tuple[tuple[str, float], ...], start: tuple[tuple[str, int], ...]
) -> Estimate:
    in_hand = dict(slacks)
    topology, tried = TOPOLOGIES[duty.topology], dict[tuple[int, ...], tuple[float, Estimate | None]]()

    def cost(choice: Choice) -> float:
        if (key := tuple(choice.values())) not in tried:
            try:
                found = estimate(topology.size(choice, duty, process), duty, process)
                tried[key] = _cost(found, duty, in_hand), found
            except (NoOperatingPoint, np.linalg.LinAlgError):
                tried[key] = math.inf, None
        return tried[key][0]

    # Annealing, seeded: one to three freedoms move at a time, since the targets tie them together.
    chance = random.Random(0)
    current = {name: first for name, (first, _, _) in topology.freedoms.items()} | dict(start)
    for trial in range(_TRIALS):
        moved = dict(current)
        for name in [*chance.sample(list(current), chance.choice((1, 1, 2, 3))), "excess"][
            : -1 if trial % 3 else None
        ]:
            _, least, most = topology.freedoms[name]
            reach = 1 if name.endswith("length") else chance.choice((1, 1, 2, 8 if name == "excess" else 3))
            moved[name] = min(max(moved[name] + chance.choice((-reach, reach)), least), most)
        if trial % 7 == 0:
            moved = _more_current(current, topology.freedoms, chance.choice((-1, 1, 1)))
        heat = 0.25 * (1 - trial / _TRIALS) ** 3
        if cost(moved) <= cost(current) - heat * math.log(1 - chance.random()):
            current = moved
    if (best := min(tried.values(), key=lambda each: each[0])[1]) is None:
        raise InputError(
            "no amplifier of this topology works here; try a higher supply or a smaller load", key="supply"
        )
    return best


def _more_current(choice: Choice, freedoms: Mapping[str, tuple[int, int, int]], way: int) -> dict[str, int]:
    """In transistors of about the same size, which puts all but the input pair into stronger inversion."""
    steps = {name: -way for name in choice if name.endswith("level") and name != "input_level"}
    steps |= {"miller": 2 * way} if "miller" in choice else {"excess": 8 * way}
    return {
        name: min(max(choice[name] + steps.get(name, 0), least), most)
        for name, (_, least, most) in freedoms.items()
    }


def _cost(found: Estimate, duty: Duty, in_hand: Mapping[str, float]) -> float:
    misses = (
        _IN_HAND.get(name, _USUALLY_IN_HAND)
        + in_hand.get(name, 0.0)
        - slack(BOUNDS[name], wanted, found.figures[BOUNDS[name][0]])
        for name, wanted in duty.targets.items()
    )
    # Power is what the search spends, so a limit on it yields to the others, and is the one that gets named.
    missed = sum(
        max(miss, 0.0) * (0.15 if name == "power" else 1)
        for name, miss in zip(duty.targets, misses, strict=True)
    )
    if duty.closed_gain > 1:  # the bandwidth is then a filter's corner, and more is no better
        missed += max(
            math.log(found.figures["bandwidth_hz"] / duty.targets["bandwidth"]) - 1.5 * _USUALLY_IN_HAND, 0.0
        )
    spent = math.log(max(found.figures["power_w"], 1e-15)) + _AREA_COST * math.log(
        found.area_um2 + _SMALL_UM2
    )
    spent += _ERROR_COST * math.log(found.figures["noise_v"] * found.figures["offset_sigma_v"])
    return spent + _MISS_COST * (missed + found.strain)
