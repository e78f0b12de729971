"""An event-driven simulation of a gate netlist, for the energy and the time that its switching takes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush

from adcsmith.sizing.cell_tables import TABLE_EDGE_S, CellFigures, transition
from adcsmith_cells.netlist import Gate
from adcsmith_cells.process.logic import LogicCell, LogicLibrary

INPUT_EDGE_S = 0.5e-9
_CLOCK, _DATA = 0, 1

# By a cell's state: its next state when one input flips, the energy of that, and whether the output follows.
_Flips = list[tuple[int, float, bool]]


@dataclass(slots=True)
class _Node:
    """A gate's present state. Times are indexed by the new level of its output.

    `state` is twice its inputs plus the level to which its output is going; `ticket` names the latest such
    plan.
    """

    index: int
    net: str
    state: int
    delay_per_edge: list[float]
    edge_s: list[float]
    ticket: int = 0
    # For a flip-flop: when, since the input was set, it was clocked and its data changed.
    clocked_s: float = -math.inf
    changed_s: float = -math.inf


class Activity:
    """A gate-level simulation, driven with `apply`. `joules` sums the cells' energy; `rises` counts edges.

    Delays are inertial: a pulse shorter than a gate's delay does not pass it. `setup_s` and `hold_s` are the
    least times seen between a flip-flop's clock and a change of its data that the same input caused.
    """

    def __init__(
        self,
        gates: Iterable[Gate],
        library: LogicLibrary,
        figures: Mapping[str, CellFigures],
        loads_f: Mapping[str, float],
    ) -> None:
        self.levels: dict[str, int] = defaultdict(int)
        self.joules = 0.0
        self.setup_s = self.hold_s = math.inf
        self.rises: dict[str, int] = defaultdict(int)
        self._nodes: list[_Node] = []
        self._flip_flops: list[_Node] = []
        # By net: each gate that reads it, with that input's flips and delays, and its number on a flip-flop.
        self._sinks: dict[str, list[tuple[_Node, _Flips, list[float], int | None]]] = defaultdict(list)
        self._queue: list[tuple[float, int, int]] = []
        flips: dict[str, list[_Flips]] = {}
        for index, gate in enumerate(gates):
            cell, table = library.cells[gate.cell], figures[gate.cell]
            net, stores = gate.nets[cell.output], cell.function is None
            edge_s = _loaded(table.edge_s, table.edge_ohm, loads_f[net])
            node = _Node(index, net, cell.respond(0, 0, 0), table.delay_per_edge, edge_s)
            self._nodes.append(node)
            self._flip_flops += [node] * stores
            self._queue.append((0.0, index, 0))
            if gate.cell not in flips:
                flips[gate.cell] = [_flips(cell, table, pin) for pin in range(len(cell.inputs))]
            for pin, name in enumerate(cell.inputs):
                delay_s = _loaded(table.delay_s[pin], table.delay_ohm, loads_f[net])
                sink = (node, flips[gate.cell][pin], delay_s, pin if stores else None)
                self._sinks[gate.nets[name]].append(sink)

    def apply(self, net: str, level: int) -> dict[str, float]:
        """Set an input, run until the gates settle, and return when each net that moved finished its edge."""
        for node in self._flip_flops:
            node.clocked_s = node.changed_s = -math.inf
        levels, nodes, queue = self.levels, self._nodes, self._queue
        if levels[net] != level:
            self._set(net, level, 0.0, INPUT_EDGE_S)
        settled: dict[str, float] = {}
        while queue:
            time, index, ticket = heappop(queue)
            node = nodes[index]
            if ticket == node.ticket and levels[node.net] != (level := node.state & 1):
                # At power-up, an output starts like an input.
                edge_s = node.edge_s[level] if ticket else INPUT_EDGE_S
                settled[node.net] = time + edge_s / 2
                self._set(node.net, level, time, edge_s)
        return settled

    def _set(self, net: str, level: int, time: float, edge_s: float) -> None:
        self.levels[net] = level
        self.rises[net] += level
        joules = self.joules
        for node, flips, delay_s, pin in self._sinks[net]:
            node.state, energy_j, follows = flips[node.state]
            joules += energy_j
            if pin is not None:
                self._time_flip_flop(node, pin, level, time)
            if follows:
                target = node.state & 1
                node.ticket += 1
                slowed_s = node.delay_per_edge[target] * (edge_s - TABLE_EDGE_S)
                taken_s = delay_s[target] + slowed_s if slowed_s > 0 else delay_s[target]
                heappush(self._queue, (time + taken_s, node.index, node.ticket))
        self.joules = joules

    def _time_flip_flop(self, node: _Node, pin: int, level: int, time: float) -> None:
        if pin == _CLOCK and level:
            node.clocked_s, self.setup_s = time, min(self.setup_s, time - node.changed_s)
        elif pin == _DATA:
            node.changed_s, self.hold_s = time, min(self.hold_s, time - node.clocked_s)


def _loaded(times_s: list[float], ohms: list[float], load_f: float) -> list[float]:
    return [times_s[level] + ohms[level] * load_f for level in (0, 1)]


def _flips(cell: LogicCell, figures: CellFigures, pin: int) -> _Flips:
    return [
        (after, figures.energy_j[transition(cell, state >> 1, state & 1, pin)], bool((state ^ after) & 1))
        for state, after in enumerate(_next_states(cell, pin))
    ]


@cache
def _next_states(cell: LogicCell, pin: int) -> list[int]:
    states = []
    for before in range(2 ** len(cell.inputs)):
        after = before ^ 1 << pin
        if cell.function is None:
            states += [2 * after + cell.respond(before, after, output) for output in (0, 1)]
        else:
            states += [2 * after + _truth_table(cell)[after]] * 2
    return states


@cache
def _truth_table(cell: LogicCell) -> list[int]:
    return [cell.respond(0, inputs, 0) for inputs in range(2 ** len(cell.inputs))]
