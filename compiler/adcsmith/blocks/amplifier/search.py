"""Finding the lowest-power amplifier that meets its targets, on the tables."""

import math
import random
from collections.abc import Callable, Mapping
from functools import lru_cache

from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS, Duty, log_margin
from adcsmith.blocks.amplifier.estimate import UNSOLVED, Estimate, estimate
from adcsmith.blocks.amplifier.sizes import Freedoms, topology_of
from adcsmith.core.errors import InputError
from adcsmith_cells.process.model import Process

_TRIALS, _HEAT = 2500, 0.25
# The margin that the search keeps on each target, for the tables' error. See `log_margin`.
_MARGINS = {"gain": 0.2, "cmrr": 0.4, "psrr": 0.4, "offset": 0.2, "power": 0.03}
_USUAL_MARGIN = 0.07
# Cost weights, relative to the logarithm of the power. Noise and offset count a little even without a target.
MISS_COST, _AREA_COST, _ERROR_COST = 12.0, 0.45, 0.12
_SMALL_UM2 = 1500.0


@lru_cache(maxsize=8)  # most rounds change something else
def search_sizes(
    duty: Duty, process: Process, extra: tuple[tuple[str, float], ...], start: tuple[tuple[str, int], ...]
) -> tuple[Freedoms, Estimate]:
    """The best amplifier found at the typical corner, and its estimate.

    `extra` is more margin on each target. `start` overrides the initial values of the freedoms.
    """
    margins = dict(extra)
    topology, tried = topology_of(duty), dict[tuple[int, ...], tuple[float, Estimate | None]]()

    def cost(choice: Freedoms, limit: float) -> float:
        if (key := tuple(choice.values())) not in tried:
            try:
                found = estimate(topology.size(choice, duty, process), duty, process)
                tried[key] = _cost(found, duty, margins), found
            except UNSOLVED:
                tried[key] = math.inf, None
        return tried[key][0]

    first = {name: first for name, (first, _, _) in topology.freedoms.items()} | dict(start)
    choice = anneal(cost, first, topology.freedoms, random.Random(0), _TRIALS, _HEAT)
    if (best := tried[tuple(choice.values())][1]) is None:
        raise InputError(
            "no amplifier of this topology works here; try a higher supply or a smaller load", key="supply"
        )
    return choice, best


def anneal(
    cost: Callable[[Freedoms, float], float],
    start: Freedoms,
    freedoms: Mapping[str, tuple[int, int, int]],
    rng: random.Random,
    trials: int,
    heat: float,
) -> Freedoms:
    """The cheapest choice met. `cost` may stop counting once it is above its second argument.

    One to three freedoms move at a time, since the targets tie them together.
    """
    best = current = start
    lowest = present = cost(start, math.inf)
    for trial in range(trials):
        moved = dict(current)
        for name in [*rng.sample(list(current), rng.choice((1, 1, 2, 3))), "excess"][
            : -1 if trial % 3 else None
        ]:
            _, least, most = freedoms[name]
            reach = 1 if name.endswith("length") else rng.choice((1, 1, 2, 8 if name == "excess" else 3))
            moved[name] = min(max(moved[name] + rng.choice((-reach, reach)), least), most)
        if trial % 7 == 0:
            moved = _more_current(current, freedoms, rng.choice((-1, 1, 1)))
        limit = present - heat * (1 - trial / trials) ** 3 * math.log(1 - rng.random())
        if (found := cost(moved, limit)) <= limit:
            current, present = moved, found
            if found < lowest:
                best, lowest = moved, found
    return best


def kept_margin(target: str) -> float:
    return _MARGINS.get(target, _USUAL_MARGIN)


def expense(found: Estimate, area_um2: float) -> float:
    """The cost of an amplifier's power, area, noise and offset."""
    spent = math.log(max(found.figures["power_w"], 1e-15)) + _AREA_COST * math.log(area_um2 + _SMALL_UM2)
    return spent + _ERROR_COST * math.log(found.figures["noise_v"] * found.figures["offset_sigma_v"])


def _more_current(choice: Freedoms, freedoms: Mapping[str, tuple[int, int, int]], way: int) -> dict[str, int]:
    """A move to more or less current in transistors of about the same size.

    More current puts all but the input pair into stronger inversion.
    """
    steps = {name: -way for name in choice if name.endswith("level") and name != "input_level"}
    steps |= {"miller": 2 * way} if "miller" in choice else {"excess": 8 * way}
    return {
        name: min(max(choice[name] + steps.get(name, 0), least), most)
        for name, (_, least, most) in freedoms.items()
    }


def _cost(found: Estimate, duty: Duty, margins: Mapping[str, float]) -> float:
    misses = (
        kept_margin(name)
        + margins.get(name, 0.0)
        - log_margin(AMPLIFIER_GOALS[name], wanted, found.figures[AMPLIFIER_GOALS[name].metric])
        for name, wanted in duty.targets.items()
    )
    # The search trades power for the other targets, so a power target yields to them and is the one reported
    # as missed.
    missed = sum(
        max(miss, 0.0) * (0.15 if name == "power" else 1)
        for name, miss in zip(duty.targets, misses, strict=True)
    )
    if duty.closed_gain > 1:  # the bandwidth is then a filter's corner, and more is no better
        missed += max(
            math.log(found.figures["bandwidth_hz"] / duty.targets["bandwidth"]) - 1.5 * _USUAL_MARGIN, 0.0
        )
    return expense(found, found.area_um2) + MISS_COST * (missed + found.strain)
