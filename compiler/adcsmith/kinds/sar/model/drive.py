"""The voltage on every net that moves between the sampling instant and the decisions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from adcsmith.blocks.cdac.schemes.dac import LEVEL, SIDES, Dac, Plate, Rail, Side
from adcsmith.blocks.sar_logic.features import PLAIN, Features
from adcsmith.model.prediction import Floats
from adcsmith.model.search import depths

# A bootstrap's nets: whether each rides on the signal, how far above it, and where it rests afterwards.
_BOOTSTRAP = {
    "boost": (1, 1, 0),
    "high": (1, 1, 1),
    "low": (1, 0, 0),
    "enable_n": (1, 0, 1),
    "hold": (0, 0, 1),
}
_PUMP = {"boost": (0, 2, 0), "high": (0, 2, 1), "low": (0, 1, 0), "hold": (0, 0, 1)}


@dataclass(frozen=True)
class Sampled:
    """A voltage at the sampling instant: `level` supplies, plus `slope` times the input about its middle."""

    level: float
    slope: float = 0.0


@dataclass(frozen=True, eq=False)
class Driven:
    """A driven net's voltage while sampling, and `deciding`, in supplies, at each node of the search tree."""

    sampled: Sampled
    deciding: Floats


def top_plates(dac: Dac) -> dict[str, Sampled]:
    """Every floating net, the comparator's two first."""
    tops = {f"top_{side}": _on_top(dac, side) for side in SIDES}
    return tops | {bridge.sub: Sampled(LEVEL[bridge.rest]) for bridge in dac.bridges}


def driven_nets(dac: Dac, features: Features = PLAIN, pump: bool = False) -> Mapping[str, Driven]:
    """The nets that move in a conversion. The inputs are held constant like the supplies, so they are absent.

    With `pump`, the switches that pass the input are boosted rather than bootstrapped.
    """
    nodes = np.arange(2**dac.steps)

    def step(sampled: Sampled, level: float) -> Driven:
        return Driven(sampled, np.full(len(nodes), float(level)))

    nets = {
        Rail.HIGH.value: step(Sampled(1), 1),
        Rail.MID.value: step(Sampled(0.5), 0.5),
        "sample": step(Sampled(1), 0),
        "compare": step(Sampled(0), 1),
    }
    if dac.samples_on_bottom:
        nets["sample_bottom"] = step(Sampled(1), 0)
    elif not features.self_timed:
        nets["clk"] = step(Sampled(1), 0)
    # The comparator's latch shows the previous decision; before the first, either level is as likely.
    previous = np.where(nodes > 1, nodes & 1, 0.5)
    nets |= {"decision": Driven(Sampled(0.5), previous), "decision_n": Driven(Sampled(0.5), 1 - previous)}
    for side in SIDES:
        for block, signal in (
            (f"sampler_{side}", _on_top(dac, side)),
            (f"switches_{side}", _input(dac, side)),
        ):
            for net, (rides, above, rest) in (
                _PUMP if pump and (signal.slope or not dac.samples_on_bottom) else _BOOTSTRAP
            ).items():
                nets[f"{block}/{net}"] = step(
                    Sampled(rides * signal.level + above, rides * signal.slope), rest
                )
    for plate in dac.plates:
        if plate.switched:
            nets |= _plate_nets(plate, dac)
    return nets


@lru_cache(maxsize=256)
def on_rail(plate: Plate, rail: Rail, steps: int) -> NDArray[np.bool_]:
    """`Plate.rail` for every node of the search tree at once. The array is shared: do not change it."""
    depth, nodes = depths(steps), np.arange(2**steps)
    there = np.full(len(nodes), plate.start is rail)
    for move in plate.moves:
        decision = (nodes >> np.maximum(depth - 1 - move.after, 0)) & 1
        moved = np.where(decision, move.if_one is rail, move.if_zero is rail)
        first = nodes >> np.maximum(depth - len(move.given), 0)
        given = first == int("".join(map(str, (1, *move.given))), 2)
        there = np.where((depth > move.after) & given, moved, there)
    return there


def _plate_nets(plate: Plate, dac: Dac) -> dict[str, Driven]:
    sampled = _input(dac, plate.side) if plate.sampling is Rail.INPUT else Sampled(LEVEL[plate.sampling])
    deciding = np.zeros(2**dac.steps)
    nets = {}
    for rail in plate.rails:
        if rail is Rail.INPUT:
            continue
        there = on_rail(plate, rail, dac.steps)
        deciding += there * LEVEL[rail]
        active_low = rail is Rail.HIGH
        at_sampling = (plate.sampling is rail) != active_low
        nets[plate.control(rail)] = Driven(Sampled(float(at_sampling)), (there != active_low).astype(float))
    return {plate.bottom: Driven(sampled, deciding), **nets}


def _input(dac: Dac, side: Side) -> Sampled:
    if not dac.differential:
        return Sampled(0.5, float(side == "p"))
    return Sampled(0.5, 0.5 if side == "p" else -0.5)


def _on_top(dac: Dac, side: Side) -> Sampled:
    rest = dac.rest(side)
    return _input(dac, side) if rest is Rail.INPUT else Sampled(LEVEL[rest])
