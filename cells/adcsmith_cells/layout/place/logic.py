"""Placing a gate netlist in rows, with taps, fill and a power grid."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from klayout.db import Box, Trans

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, Placement, round_up
from adcsmith_cells.layout.devices.standard_cell import may_abut, standard_cell
from adcsmith_cells.layout.place.anneal import Problem, anneal
from adcsmith_cells.layout.place.logic_ring import draw_logic_ring, ring_distance, ring_reach
from adcsmith_cells.layout.route.grid import Grid, wide_width
from adcsmith_cells.layout.route.negotiate import Terminal
from adcsmith_cells.layout.route.wiring import wire_up
from adcsmith_cells.layout.vias import stitch
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process.library import cell_sites
from adcsmith_cells.process.model import Process

UTILISATION, UTILISATION_PER_SLACK = 0.85, 0.08
WIDEST_ASPECT = 12
STRAP_PITCH = 45_000
MARGIN_TRACKS = (2, 4)


def lay_out_logic(circuit: Circuit, process: Process, slack: int, width: float) -> Cell:
    """A block no wider than `width`, and as flat as that allows. Pins keep the order of `circuit.sides`."""
    library = process.cells
    gates = [device for device in circuit.devices if isinstance(device, Gate)]
    widths = [_footprint(process, gate.cell) for gate in gates]
    # The cells stand so that the tracks of their pins are the router's.
    shift = [
        pitch // 2 - first for pitch, first in zip(process.track_pitch, library.first_track, strict=True)
    ]
    to_ring = ring_distance(process, (gate.cell for gate in gates))
    margin_x, margin_y = (
        max(
            round_up(to_ring[axis] + ring_reach(process) + abs(shift[axis]), pitch),
            MARGIN_TRACKS[axis] * pitch,
        )
        for axis, pitch in enumerate(process.track_pitch)
    )

    # A tap goes into the first gap after this many sites, which keeps every device within reach of one.
    tap_every = 2 * (process.front.tap_reach - library.height) // library.site - max(widths)
    needed = sum(widths) / (UTILISATION - slack * UTILISATION_PER_SLACK)
    widest = min(
        (width - 2 * margin_x) / library.site,
        math.sqrt(needed * library.height / library.site * WIDEST_ASPECT),
    )
    rows = math.ceil(needed / widest)
    sites = max(math.ceil(needed / rows), 2 * max(widths)) | 1
    cell = Cell(circuit.name, sites * library.site + 2 * margin_x, rows * library.height + 2 * margin_y)
    core = cell.outline.enlarged(-margin_x, -margin_y).moved(*shift)
    capacity = sites - (sites // tap_every + 2) * _tap_sites(process)

    exit_x: dict[str, int] = {}
    for side in ("top", "bottom"):
        pins = [pin for pin, its_side in circuit.sides.items() if its_side == side]
        exit_x |= {
            pin: core.left + (2 * i + 1) * core.width() // (2 * len(pins)) for i, pin in enumerate(pins)
        }
    order, count = _first_fit(widths, rows, capacity)
    flipped = anneal(_problem(circuit, gates, process, core, capacity, exit_x), order, count, slack)

    grid = Grid(process, cell.outline)
    terminals: dict[str, list[Terminal]] = defaultdict(list)
    for row in range(rows):
        members = order[row, : count[row]].tolist()
        x, y = core.left, core.bottom + row * library.height
        for name, index in _fill_row(
            process, [(gates[i].cell, i) for i in members], sites, capacity, tap_every
        ):
            drawn, access = standard_cell(process, name)
            trans = Trans(Trans.M0, x, y + library.height) if row % 2 else Trans(x, y)
            x += drawn.width
            if index is None:
                cell.children.append(Placement(drawn, trans))
                continue
            gate = gates[index]
            trans = trans * Trans(Trans.M90, drawn.width, 0) if flipped[index] else trans
            cell.children.append(Placement(drawn, trans, gate.name, gate.nets))
            for pin, net in gate.nets.items():
                cell.shapes += [shape.moved(trans, gate.nets) for shape in access[pin].patch]
                nodes = [
                    grid.nodes(access[pin].level, trans * Box(point, point)) for point in access[pin].points
                ]
                terminals[net].append(Terminal(np.concatenate(nodes), joined=access[pin].level > 0))
    ring = core.enlarged(*to_ring)
    draw_logic_ring(cell, process, core, ring, gates[0].ground)
    _power_grid(cell, process, core, ring, gates[0].ground, gates[0].power)
    # The user's pins stay in order; the others leave where they can, as the parent has a channel for them.
    ordered = {pin: x for pin, x in exit_x.items() if circuit.sides[pin] == "bottom"}
    wire_up(cell, circuit, grid, terminals, exit_x=ordered)
    return cell


def _tap_sites(process: Process) -> int:
    return cell_sites(process.cells, process.cells.tap) if process.cells.tap else 0


def _footprint(process: Process, cell: str) -> int:
    return cell_sites(process.cells, cell) + (0 if may_abut(process, cell) else 2)


def _first_fit(widths: list[int], rows: int, capacity: int) -> tuple[np.ndarray, np.ndarray]:
    """A legal start: widest cells first, each into the emptiest row."""
    order, count, used = (
        np.zeros((rows, len(widths) + 1), dtype=np.int64),
        np.zeros(rows, dtype=np.int64),
        [0] * rows,
    )
    for index in sorted(range(len(widths)), key=lambda index: -widths[index]):
        row = used.index(min(used))
        order[row, count[row]] = index
        count[row] += 1
        used[row] += widths[index]
    if max(used) > capacity:
        raise LayoutError("the cells do not fit their rows")
    return order, count


def _problem(
    circuit: Circuit, gates: list[Gate], process: Process, core: Box, capacity: int, exit_x: dict[str, int]
) -> Problem:
    library = process.cells
    nets: dict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for index, gate in enumerate(gates):
        access = standard_cell(process, gate.cell)[1]
        for pin, net in gate.nets.items():
            nets[net].append((index, access[pin].points[0].x / library.site, 0.0))
    for net, x in exit_x.items():
        y = core.height() / library.site if circuit.sides[net] == "top" else 0.0
        nets[net].append((-1, (x - core.left) / core.width() * capacity, y))
    cells, xs, ys = zip(*(pin for pins in nets.values() for pin in pins), strict=True)
    return Problem(
        widths=np.array([_footprint(process, gate.cell) for gate in gates]),
        rows=core.height() // library.height,
        capacity=capacity,
        row_height=library.height / library.site,
        net_start=np.cumsum([0, *map(len, nets.values())]),
        net_weight=np.array([max(circuit.net_weights.get(net, 1.0), 1.0) ** 0.5 for net in nets]),
        pin_cell=np.array(cells),
        pin_x=np.array(xs),
        pin_y=np.array(ys),
    )


def _fill_row(
    process: Process, members: list[tuple[str, int]], sites: int, capacity: int, tap_every: int
) -> Iterator[tuple[str, int | None]]:
    """A whole row from left to right: each gate with its index, and the taps and fill between."""
    library = process.cells
    spare = capacity - sum(_footprint(process, name) for name, _ in members)
    used = last_tap = 0

    def put(name: str, index: int | None = None) -> tuple[str, int | None]:
        nonlocal used, last_tap
        used += cell_sites(library, name)
        last_tap = used if name == library.tap else last_tap
        return name, index

    def fill(until: int) -> Iterator[tuple[str, int | None]]:
        while used < until:
            if library.tap and used - last_tap >= tap_every:
                yield put(library.tap)
                continue
            yield put(next(name for name in library.fills if cell_sites(library, name) <= until - used))

    end_taps = [library.tap] if library.tap else []
    yield from map(put, end_taps)
    for position, (name, index) in enumerate(members):
        yield from fill(
            used + spare * (position + 1) // (len(members) + 1) - spare * position // (len(members) + 1)
        )
        if library.tap and used - last_tap >= tap_every:
            yield put(library.tap)
        spacer = 0 if may_abut(process, name) else 1
        yield from (put(library.fills[-1]) for _ in range(spacer))
        yield put(name, index)
        yield from (put(library.fills[-1]) for _ in range(spacer))
    yield from fill(sites - _tap_sites(process))
    yield from map(put, end_taps)


def _power_grid(cell: Cell, process: Process, core: Box, ring: Box, ground: str, power: str) -> None:
    """Pairs of upright straps on the top metal, each stitched to every rail of its net.

    The ground straps feed the top and the bottom of the guard `ring` too.
    """
    library, pitch_x, width = process.cells, process.track_pitch[0], wide_width(process)
    top = process.metals[process.top_level]
    pairs = math.ceil(core.width() / STRAP_PITCH)
    apart = round_up(width + top.space, pitch_x) + pitch_x
    for pair in range(pairs):
        left = (
            round_up(core.left + (2 * pair + 1) * core.width() // (2 * pairs) - apart, pitch_x) + pitch_x // 2
        )
        for parity, net in enumerate((ground, power)):
            strap = Box(left, core.bottom, left, core.top).moved(parity * apart, 0).enlarged(width // 2)
            strap.top = cell.height
            cell.pins.append(cell.add(top.name, strap, net))
            cell.labels[net] = cell.pins[-1]
            rails = list(range(core.bottom + parity * library.height, core.top + 1, 2 * library.height))
            if net == ground:
                rails.append(ring.top)
                # Below the rows, a stack of vias would stand in the way of the pins.
                tie = Box(strap.left, ring.bottom, strap.right, core.bottom)
                cell.add(process.metals[library.rail_level].name, tie, net)
            for y in rails:
                landing = Box(
                    strap.left, y - library.rail_width // 2, strap.right, y + library.rail_width // 2
                )
                for level in range(library.rail_level, process.top_level):
                    cell.add(process.metals[level].name, landing, net)
                    stitch(cell, process, level, landing, net)
