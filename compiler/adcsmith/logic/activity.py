"""An event-driven simulation of a gate netlist, for the energy and the time that its switching takes."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from adcsmith.sizing.cell_tables import TABLE_EDGE_S, CellFigures, transition
from adcsmith_cells.netlist import Gate
from adcsmith_cells.process.logic import LogicCell, LogicLibrary

INPUT_EDGE_S = 0.5e-9


@dataclass
class _Node:
    """A gate as it stands. `target` is where its output is going, and `ticket` names the latest such plan."""

    cell: LogicCell
    figures: CellFigures
    net: str
    inputs: int = 0
    target: int = 0
    ticket: int = 0
    # For a flip-flop: when, since the input was set, it was clocked and its data changed.
    clocked_s: float = -math.inf
    changed_s: float = -math.inf


class Activity:
    """Drive the inputs with `apply`. `joules` gathers the cells' own energy, and `rises` counts edges by net.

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
        self.rises: Counter[str] = Counter()
        self._loads_f = loads_f
        self._nodes: list[_Node] = []
        self._sinks: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._queue: list[tuple[float, int, int, float]] = []
        for index, gate in enumerate(gates):
            cell = library.cells[gate.cell]
            node = _Node(cell, figures[gate.cell], gate.nets[cell.output], target=cell.respond(0, 0, 0))
            self._nodes.append(node)
            heapq.heappush(self._queue, (0.0, index, 0, INPUT_EDGE_S))
            for pin, name in enumerate(cell.inputs):
                self._sinks[gate.nets[name]].append((index, pin))
        self._flip_flops = [node for node in self._nodes if node.cell.function is None]

    def apply(self, net: str, level: int) -> dict[str, float]:
        """Set an input and wait for quiet. Gives the time at which each net that moved finished its edge."""
        for node in self._flip_flops:
            node.clocked_s = node.changed_s = -math.inf
        self._set(net, level, 0.0, INPUT_EDGE_S)
        settled: dict[str, float] = {}
        while self._queue:
            time, index, ticket, edge_s = heapq.heappop(self._queue)
            node = self._nodes[index]
            if ticket == node.ticket and self.levels[node.net] != node.target:
                settled[node.net] = time + edge_s / 2
                self._set(node.net, node.target, time, edge_s)
        return settled

    def _set(self, net: str, level: int, time: float, edge_s: float) -> None:
        if self.levels[net] == level:
            return
        self.levels[net] = level
        self.rises[net] += level
        for index, pin in self._sinks[net]:
            node = self._nodes[index]
            figures, before = node.figures, node.inputs
            self.joules += figures.energy_j[transition(node.cell, before, node.target, pin)]
            node.inputs ^= 1 << pin
            if node.cell.function is None:
                self._time_flip_flop(node, pin, level, time)
            target = node.cell.respond(before, node.inputs, node.target)
            if target != node.target:
                node.target, node.ticket = target, node.ticket + 1
                load_f = self._loads_f[node.net]
                delay_s = figures.delay_s[pin][target] + figures.delay_ohm[target] * load_f
                delay_s += max(figures.delay_per_edge[target] * (edge_s - TABLE_EDGE_S), 0.0)
                own_edge_s = figures.edge_s[target] + figures.edge_ohm[target] * load_f
                heapq.heappush(self._queue, (time + delay_s, index, node.ticket, own_edge_s))

    def _time_flip_flop(self, node: _Node, pin: int, level: int, time: float) -> None:
        if pin == 0 and level:
            node.clocked_s, self.setup_s = time, min(self.setup_s, time - node.changed_s)
        elif pin == 1:
            node.changed_s, self.hold_s = time, min(self.hold_s, time - node.clocked_s)
