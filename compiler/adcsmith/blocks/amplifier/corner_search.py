"""Resizing an amplifier until it meets its targets at its worst corners too."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS, Duty, log_margin
from adcsmith.blocks.amplifier.estimate import UNSOLVED, Estimate, estimate, estimate_at
from adcsmith.blocks.amplifier.role import AmplifierKnobs
from adcsmith.blocks.amplifier.search import MISS_COST, anneal, expense, kept_margin
from adcsmith.blocks.amplifier.sizes import Freedoms, topology_of
from adcsmith.blocks.amplifier.slewing import with_stepped_slew
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith_cells.process.model import Process

_STAGE_TRIALS, _HEAT, _WORTH_A_STAGE, _MOST_IDLE_STAGES = 250, 0.12, 0.1, 3
# The margin for the tables' error yields to the targets themselves.
_MARGIN_SHARE = 0.4
# At a corner, a transistor may near its linear region if the targets still hold.
_CORNER_STRAIN_SHARE = 0.1
# The tables' error was measured on one circuit, so a correction pays for each change but that of its current.
_CHANGE_COST = 0.25

Key = tuple[tuple[str, int], ...]
# By target, the miss in the units of `log_margin`, which is negative if it is met. Also `strain`.
Misses = Mapping[str, float]


class CornerSearch:
    """A search on the worst case, which keeps the margins of `knobs` and stays near their `start`."""

    def __init__(self, duty: Duty, process: Process, knobs: AmplifierKnobs) -> None:
        self._duty, self._process, self._knobs = duty, process, knobs
        self._typical: dict[Key, Estimate | None] = {}
        self._known: dict[tuple[Key, Corner, bool], Misses] = {}
        self._watched: list[Corner] = []
        self._rng = random.Random(0)

    def estimate(self, choice: Freedoms) -> Estimate | None:
        """The typical estimate, or None without an operating point."""
        if (key := tuple(choice.items())) not in self._typical:
            duty, process = self._duty, self._process
            try:
                self._typical[key] = estimate(topology_of(duty).size(choice, duty, process), duty, process)
            except UNSOLVED:
                self._typical[key] = None
        return self._typical[key]

    def works(self, choice: Freedoms, corner: Corner) -> bool:
        misses = self._misses(choice, corner)
        return all(misses[name] <= 0 for name in self._duty.targets)

    def covers(self, choice: Freedoms, corners: Sequence[Corner]) -> bool:
        return all(self.works(choice, each) for each in (TYPICAL, *corners))

    def improved(self, start: Freedoms, corners: Sequence[Corner], stages: int) -> Freedoms:
        """The best choice found from `start` in at most that many stages.

        A stage anneals on the few corners that have been the worst for some target. All are tried after it.
        """
        best, least = start, self._cost(start, corners)
        if not self._penalty(self._worst(start, corners), strained=False):
            return start
        self._watched, idle = [], 0
        self._watch(start, corners)
        for _ in range(stages):
            found = anneal(
                self._watched_cost, best, topology_of(self._duty).freedoms, self._rng, _STAGE_TRIALS, _HEAT
            )
            surprised = self._watch(found, corners)
            cost = self._cost(found, corners)
            idle = 0 if surprised or cost < least - _WORTH_A_STAGE else idle + 1
            if cost < least:
                best, least = found, cost
            if idle >= (1 if self.covers(best, corners) else _MOST_IDLE_STAGES):
                break
        return best

    def _watch(self, choice: Freedoms, corners: Sequence[Corner]) -> bool:
        """Watch the worst corner of each target that lacks its margin. Returns whether any is new."""
        before = len(self._watched)
        for name in self._duty.targets:
            worst = max(corners, key=lambda each: self._misses(choice, each)[name])
            if worst not in self._watched and self._misses(choice, worst)[name] + kept_margin(name) > 0:
                self._watched.append(worst)
        return len(self._watched) > before

    def _watched_cost(self, choice: Freedoms, limit: float) -> float:
        """The cost at the watched corners, or a part of it that is already above `limit`."""
        # A step takes four more operating points, so it waits until all else has passed.
        for stepping, count in product((False, True), range(len(self._watched) + 1)):
            if (cost := self._cost(choice, self._watched[:count], stepping)) > limit:
                if count:  # the next move is likely to fail at the same corner
                    self._watched.insert(0, self._watched.pop(count - 1))
                break
        return cost

    def _cost(self, choice: Freedoms, corners: Iterable[Corner], stepping: bool = True) -> float:
        if (found := self.estimate(choice)) is None:
            return math.inf
        drawn = self._knobs.start or choice
        changes = sum(choice[name] != drawn[name] for name in choice if name != "excess")
        # By the outline, since headroom is easily bought with one very wide row.
        spent = expense(found, found.outline_um2) + _CHANGE_COST * changes
        return spent + self._penalty(self._worst(choice, corners, stepping))

    def _penalty(self, misses: Misses, strained: bool = True) -> float:
        missed = sum(
            max(misses[name], 0.0) + _MARGIN_SHARE * max(misses[name] + kept_margin(name), 0.0)
            for name in self._duty.targets
        )
        return MISS_COST * (missed + strained * misses["strain"])

    def _worst(self, choice: Freedoms, corners: Iterable[Corner], stepping: bool = True) -> Misses:
        each = [self._misses(choice, corner, stepping) for corner in (TYPICAL, *corners)]
        return {name: max(misses[name] for misses in each) for name in each[0]}

    def _misses(self, choice: Freedoms, corner: Corner, stepping: bool = True) -> Misses:
        stepping &= "slew_rate" in self._duty.targets
        if (key := (tuple(choice.items()), corner, stepping)) not in self._known:
            self._known[key] = self._evaluated(self.estimate(choice), corner, stepping)
        return self._known[key]

    def _evaluated(self, typical: Estimate | None, corner: Corner, stepping: bool) -> Misses:
        targets, found = self._duty.targets, typical
        if typical and corner != TYPICAL:
            found = estimate_at(corner, typical, self._duty, self._process)
        if typical is None or found is None:
            return dict.fromkeys((*targets, "strain"), math.inf)
        if stepping:
            found = with_stepped_slew(found, self._duty, self._process)
        # As in a build, mismatch counts at the typical corner only.
        figures = found.figures | {"offset_sigma_v": typical.figures["offset_sigma_v"]}
        margins, share = (
            (self._knobs.margins, 1.0)
            if corner == TYPICAL
            else (self._knobs.corner_margins, _CORNER_STRAIN_SHARE)
        )
        return {"strain": share * found.strain} | {
            name: margins.get(name, 0.0)
            - log_margin(AMPLIFIER_GOALS[name], wanted, figures[AMPLIFIER_GOALS[name].metric])
            for name, wanted in targets.items()
        }
