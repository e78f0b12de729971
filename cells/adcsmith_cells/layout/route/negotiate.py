"""Routing all nets: each takes its cheapest path, and congested nodes cost more until none is shared."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from klayout.db import Box

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.route.grid import Grid
from adcsmith_cells.layout.route.search import PAD, WIDE, WIRE, Ints, find_path, stamp

# Rounds without progress before the cell is found too tight.
MAX_STALLED_ROUNDS = 20
MAX_CROWDING = 30.0
QUIET_MARGIN = 2000
QUIET_COST, _SHUNNED_COST = 8.0, 30.0


@dataclass(frozen=True, eq=False)
class Terminal:
    """Nodes of which one must be reached. When `joined` they are one conductor, and wires may start there."""

    nodes: Ints
    joined: bool = True
    wide: bool = False


class Path(NamedTuple):
    nodes: Ints
    wide: bool


@dataclass(eq=False)
class Net:
    name: str
    number: int
    terminals: list[Terminal]
    levels: tuple[int, int]
    sensitive: bool = False
    twin: "Net | None" = None
    shunned: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))  # nodes that it avoids
    paths: list[Path] = field(default_factory=list)
    claims: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))

    @property
    def wide(self) -> bool:
        """A wide net may still have narrow branches, to pins that are narrow themselves."""
        return any(terminal.wide for terminal in self.terminals)


class Router:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.field = grid, grid.field
        self.plane = grid.shape[1] * grid.shape[2]
        self.best = np.full(len(self.field.history), np.inf, dtype=np.float32)
        self.came_from = np.empty(len(self.field.history), dtype=np.int64)
        self.crowding = 2.0

    def route(self, nets: list[Net]) -> None:
        """Fill in every net's `paths`, or raise LayoutError."""
        ordered = sorted(nets, key=lambda net: (not net.sensitive, not net.wide, net.twin is None))
        leaders = [net for net in ordered if net.twin is None or net.number <= net.twin.number]
        for net in leaders:
            self._reroute(net)
            if net.sensitive:
                self._keep_others_away(net)
        fewest, stalled = len(nets) + 1, 0
        while stalled < MAX_STALLED_ROUNDS:
            contested = {net: nodes for net in ordered if len(nodes := self._contested(net))}
            if not contested:
                return
            fewest, stalled = (len(contested), 0) if len(contested) < fewest else (fewest, stalled + 1)
            self.field.history[np.concatenate(list(contested.values()))] += 0.5
            self.crowding = min(1.2 * self.crowding, MAX_CROWDING)
            for net in leaders:
                if any(part in contested and len(self._contested(part)) for part in _with_twin(net)):
                    self._reroute(net)
        raise LayoutError(f"no room for nets {', '.join(net.name for net in list(contested)[:4])}")

    def _keep_others_away(self, net: Net) -> None:
        for part in _with_twin(net):
            for node in part.claims[:, 1]:
                _, x, y = self.grid.locate(node)
                self.grid.discourage(Box(x, y, x, y).enlarged(QUIET_MARGIN), QUIET_COST)

    def _contested(self, net: Net) -> Ints:
        stamp(self.field, net.claims, -1)
        nodes = net.claims[self.field.pressure[net.claims[:, 0], net.claims[:, 1]] > 0, 1]
        stamp(self.field, net.claims, 1)
        return nodes

    def _lay(self, net: Net, paths: list[Path]) -> None:
        """Replace a net's wires, and the pressure that they put on other nets."""
        stamp(self.field, net.claims, -1)
        net.paths = paths
        claims = [np.empty((0, 2), dtype=np.int64)]
        for path, wide in paths:
            wire, pad = (WIDE, WIDE) if wide else (WIRE, PAD)
            climbs = np.flatnonzero(np.abs(np.diff(path)) == self.plane)
            kinds = np.full(len(path), wire)
            kinds[climbs] = kinds[climbs + 1] = pad
            claims.append(np.column_stack((kinds, path)))
        net.claims = np.concatenate(claims)
        stamp(self.field, net.claims, 1)

    def _reroute(self, net: Net) -> None:
        """Route what a net and its twin have on the left and mirror it, then join whatever is left over."""
        group, usual = _with_twin(net), self.field.avoid[net.shunned]
        self.field.avoid[net.shunned] += _SHUNNED_COST
        pieces = {part: list(part.terminals) for part in group}
        for part in group:
            self._lay(part, [])
        for part in group:
            if twin := part.twin:
                self._route_mirrored(part, twin, pieces)
        for part in group:
            done = part.paths
            self._lay(part, [])
            self._lay(part, done + self._connect(part, pieces[part], None))
        self.field.avoid[net.shunned] = usual

    def _route_mirrored(self, net: Net, twin: Net, pieces: dict[Net, list[Terminal]]) -> None:
        columns = self.field.columns
        halves, ours, theirs = [], [], []
        for terminal in net.terminals:
            left = terminal.nodes[terminal.nodes % columns <= columns // 2]
            for image in twin.terminals:
                if len(shared := left[np.isin(self.grid.mirror(left), image.nodes)]):
                    halves.append(Terminal(shared, terminal.joined, terminal.wide))
                    ours.append(terminal)
                    theirs.append(image)
                    break
        strays = [terminal for terminal in net.terminals if terminal not in ours + theirs]
        if twin is net and strays and halves and not net.wide:
            # A net that both halves share is fed from the axis, so that they see the same wire.
            halves.append(Terminal(self.grid.onto_axis(strays[0].nodes[0]), joined=False))
        elif (
            twin is net
            and halves
            and not net.wide
            and not any(half.nodes[0] % columns == columns // 2 for half in halves)
        ):
            # Its halves meet on the axis too, or the link between them would favour one.
            halves.append(Terminal(self.grid.axis(range(net.levels[0], net.levels[1] + 1)), joined=False))
        if len(halves) < 2:
            return
        before = net.paths
        self._lay(net, [])
        paths = self._connect(net, halves, twin)
        images = [Path(self.grid.mirror(nodes), wide) for nodes, wide in paths]
        self._lay(net, before + paths)
        self._lay(twin, twin.paths + images)
        for part, reached, wires in ((net, ours, paths), (twin, theirs, images)):
            conductors: list[Path | Terminal] = [
                *wires,
                *(terminal for terminal in reached if terminal.joined),
            ]
            # Only the wide part of a wide net is worth joining to.
            wide = any(conductor.wide for conductor in conductors)
            tree = Terminal(
                np.concatenate([each.nodes for each in conductors if each.wide == wide]), True, wide
            )
            pieces[part] = [tree, *(piece for piece in pieces[part] if piece not in reached)]

    def _connect(self, net: Net, terminals: list[Terminal], twin: Net | None) -> list[Path]:
        """Grow a tree from the first terminal, to the nearest other one each time."""
        first, *others = sorted(terminals, key=lambda terminal: not terminal.wide)
        tree = first.nodes
        paths: list[Path] = []
        waiting = {terminal: self._distance(tree, terminal.nodes) for terminal in others}
        while waiting:
            # A pin that may leave anywhere along an edge comes last, to leave where the net is nearest.
            target = min(waiting, key=lambda end: (not end.wide, self._is_edge(end), waiting[end]))
            del waiting[target]
            lowest, highest = net.levels
            heeds_avoid = not (net.sensitive or target.wide)
            rules = (
                net.number,
                twin.number if twin else -1,
                target.wide,
                heeds_avoid,
                lowest + target.wide,
                highest,
            )
            path = find_path(self.field, tree, target.nodes, rules, self.crowding, self.best, self.came_from)
            if not len(path):
                raise LayoutError(f"no way to a pin of net {net.name}")
            grown = np.concatenate((path[path >= self.plane], target.nodes if target.joined else path[:0]))
            tree = np.concatenate((tree, grown)) if paths or first.joined else grown
            paths.append(Path(path, target.wide))
            for terminal, distance in waiting.items():
                waiting[terminal] = min(distance, self._distance(grown, terminal.nodes))
        return paths

    def _is_edge(self, terminal: Terminal) -> bool:
        return not terminal.joined and bool(terminal.nodes[0] >= self.plane)

    def _distance(self, some: Ints, others: Ints) -> int:
        """From the nearest of some nodes to the box around the others, in tracks."""
        total = np.zeros(len(some), dtype=np.int64)
        for ours, theirs in zip(
            *(np.divmod(n % self.plane, self.field.columns) for n in (some, others)), strict=True
        ):
            total += np.maximum(np.maximum(theirs.min() - ours, ours - theirs.max()), 0)
        return int(total.min())


def _with_twin(net: Net) -> list[Net]:
    return [net] if net.twin in (None, net) else [net, net.twin]  # type: ignore[list-item]
