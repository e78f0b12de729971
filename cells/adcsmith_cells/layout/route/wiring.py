"""Wiring a placed cell as its circuit asks: pins to the edges, mirrored pairs, wide and sensitive nets."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain

import numpy as np
from klayout.db import Box

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, Shape
from adcsmith_cells.layout.doubling import double_cuts
from adcsmith_cells.layout.route.draw import breaks_rule, draw_net, patches
from adcsmith_cells.layout.route.grid import Grid
from adcsmith_cells.layout.route.negotiate import Net, Router, Terminal
from adcsmith_cells.layout.route.search import Ints
from adcsmith_cells.netlist import Circuit, Side

# Pins on the top and bottom edges leave on the first upright metal, the others on the one above it.
EXIT_LEVEL: dict[Side, int] = {"top": 2, "bottom": 2, "left": 3, "right": 3}
# Signals stay off the top metal: then no gate hangs on a long wire that its driver joins only later.
SIGNAL_LEVELS = (1, 3)
# Where no patch is legal, the nodes cost more than any local detour, and the nets are routed again.
MAX_ROUTINGS, VIOLATION_COST = 4, 50.0


def wire_up(
    cell: Cell,
    circuit: Circuit,
    grid: Grid,
    terminals: Mapping[str, Sequence[Terminal]],
    *,
    exit_x: Mapping[str, int] | None = None,
) -> None:
    """Join and label each net, and add the pins that `circuit.sides` wants, at `exit_x` if given.

    Raises `LayoutError` rather than leave a net open or a patch that breaks a rule.
    """
    top = grid.process.top_level
    nets = {}
    for number, (name, ends) in enumerate(terminals.items()):
        if not all(len(end.nodes) for end in ends):
            raise LayoutError(f"a pin of net {name} is off the routing grid")
        sensitive = name in circuit.sensitive
        levels = (2, top) if sensitive or any(end.wide for end in ends) else SIGNAL_LEVELS
        if name in circuit.antenna_nets:
            levels = (1, max(2, *(grid.locate(end.nodes.min())[0] for end in ends)))
        nets[name] = Net(name, number, list(ends), levels, sensitive)
    if circuit.aloof:
        shunned = _between_pins(grid, [net for net in nets.values() if net.sensitive])
        for name in circuit.aloof:
            nets[name].shunned = shunned
    for name, twin in circuit.mirrored.items():
        if name in nets and twin in nets:
            nets[name].twin = nets[twin]
    exits = {
        name: _exit(grid, cell, nets[name], side, (exit_x or {}).get(name))
        for name, side in circuit.sides.items()
    }
    for name, terminal in exits.items():
        nets[name].terminals.append(terminal)

    fixed: dict[str | None, list[Shape]] = defaultdict(list)
    for shape in cell.flat_shapes():
        fixed[shape.net].append(shape)
    obstacles = [*chain(*fixed.values()), *cell.flat_keepouts()]
    grid.add_obstacles(obstacles, {name: net.number for name, net in nets.items()})
    for _ in range(MAX_ROUTINGS):
        Router(grid).route(list(nets.values()))
        stubs = {name: _stub(grid, cell, nets[name], end, circuit.sides[name]) for name, end in exits.items()}
        wiring, windows = _draw(grid, nets, stubs, fixed, obstacles)
        illegal = _illegal(grid, windows, chain(*fixed.values(), wiring.shapes))
        if not illegal:
            cell.shapes += wiring.shapes
            cell.pins += wiring.pins
            cell.labels |= wiring.labels
            double_cuts(
                cell, grid.process, chain(*fixed.values(), wiring.shapes), circuit.mirrored, cell.outline
            )
            return
        for window in illegal:
            grid.penalise(window.layer, window.box, VIOLATION_COST)
    raise LayoutError(f"no legal {illegal[0].layer} for net {illegal[0].net} at {illegal[0].box} nm")


def _between_pins(grid: Grid, nets: Iterable[Net]) -> Ints:
    """The nodes, on every level, in the box around those nets' pins."""
    points = (grid.locate(end.nodes[0])[1:] for net in nets for end in net.terminals)
    box = sum((Box(x, y, x, y) for x, y in points), Box())
    return np.concatenate([grid.nodes(level, box) for level in range(grid.shape[0])])


def _draw(
    grid: Grid,
    nets: Mapping[str, Net],
    stubs: Mapping[str, Shape],
    fixed: Mapping[str | None, list[Shape]],
    obstacles: Iterable[Shape],
) -> tuple[Cell, list[Shape]]:
    """The routed nets' metal, pins and labels, and the windows in which their patches must be checked."""
    wiring, windows = Cell("wiring"), []
    wires = {name: draw_net(grid, net) for name, net in nets.items()}
    around = _by_layer(chain(obstacles, *wires.values()))
    for name, net in nets.items():
        stub = [stubs[name]] if name in stubs else []
        added = patches(grid, net, wires[name], [*fixed.get(name, ()), *stub], around)
        wiring.pins += stub
        wiring.shapes += [*stub, *wires[name], *added.shapes]
        windows += added.windows
        for shape in added.shapes:
            around[shape.layer].append(shape)
        # The label needs metal of this very cell under it, even where the net has no wire here.
        level, x, y = grid.locate(
            max(np.concatenate([net.terminals[0].nodes[:1], *(path.nodes for path in net.paths)]))
        )
        if level:
            metal = grid.process.metals[level]
            wiring.labels[name] = wiring.add(metal.name, Box(x, y, x, y).enlarged(metal.width // 2), name)
    return wiring, windows


def _illegal(grid: Grid, windows: Sequence[Shape], shapes: Iterable[Shape]) -> list[Shape]:
    """The windows at which the finished metal breaks a width or spacing rule."""
    layers, metals = _by_layer(shapes if windows else ()), grid.process.metals
    return [w for w in windows if breaks_rule(metals[grid.levels[w.layer]], layers[w.layer], w.box)]


def _by_layer(shapes: Iterable[Shape]) -> dict[str, list[Shape]]:
    layers = defaultdict(list)
    for shape in shapes:
        layers[shape.layer].append(shape)
    return layers


def terminals_of(grid: Grid, pins: Sequence[Shape], wide: Collection[str] = ()) -> dict[str, list[Terminal]]:
    terminals = defaultdict(list)
    for pin in pins:
        if pin.net:
            is_wide = pin.net in wide and len(grid.nodes_on(pin, wide=True)) > 0
            terminals[pin.net].append(Terminal(grid.nodes_on(pin, is_wide), wide=is_wide))
    return terminals


def _exit(grid: Grid, cell: Cell, net: Net, side: Side, x: int | None) -> Terminal:
    """The nodes along an edge at which a net may leave."""
    pitch_x, pitch_y = grid.process.track_pitch
    level, outline = EXIT_LEVEL[side], cell.outline
    if side in ("left", "right"):
        edge = 0 if side == "left" else cell.width - pitch_x
        return Terminal(grid.nodes(level, Box(edge, 0, edge + pitch_x, cell.height)), joined=False)
    axis = outline.center().x
    if x is not None or net.twin is net:
        outline.left = (axis if x is None else x) // pitch_x * pitch_x
        outline.right = outline.left + pitch_x
    elif net.twin:
        # Of a mirrored pair, the net that lies further left leaves on the left.
        def mean_column(part: Net) -> tuple[float, int]:
            return float(np.mean([np.mean(end.nodes % grid.shape[2]) for end in part.terminals])), part.number

        on_left = mean_column(net) < mean_column(net.twin)
        outline.left, outline.right = (0, axis - pitch_x) if on_left else (axis + pitch_x, cell.width)
    edge = 0 if side == "bottom" else cell.height - pitch_y
    return Terminal(grid.nodes(level, Box(outline.left, edge, outline.right, edge + pitch_y)), joined=False)


def _stub(grid: Grid, cell: Cell, net: Net, exit_: Terminal, side: Side) -> Shape:
    """The metal from a net's last node out to the edge."""
    node = next(path[end] for end in (0, -1) for path, _ in net.paths if path[end] in exit_.nodes)
    level, x, y = grid.locate(node)
    metal = grid.process.metals[level]
    box = Box(x, y, x, y).enlarged(metal.width // 2)
    setattr(box, side, getattr(cell.outline, side))
    return Shape(metal.name, box, net.name)
