"""Arranging finished blocks as a circuit's floorplan says, and wiring them into one macro."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from klayout.db import Box, Trans, Vector

from adcsmith_cells.layout.cell import Cell, Placement, mirrored_at, round_up
from adcsmith_cells.layout.place.room import nearest_place
from adcsmith_cells.layout.place.rows import RAIL_LEVEL
from adcsmith_cells.layout.place.straps import (
    NOISY_GROUND,
    Strap,
    draw_straps,
    join_grounds,
    strap_width,
    with_noisy_ground,
)
from adcsmith_cells.layout.route.grid import Grid
from adcsmith_cells.layout.route.negotiate import QUIET_COST, QUIET_MARGIN
from adcsmith_cells.layout.route.wiring import terminals_of, wire_up
from adcsmith_cells.layout.shield import add_shields
from adcsmith_cells.netlist import (
    Channel,
    Circuit,
    Column,
    Flipped,
    Floorplan,
    Gate,
    Instance,
    Mirror,
    Packed,
    Raised,
    Row,
)
from adcsmith_cells.process.model import Process

# Tracks left between blocks, in x and in y, and what each step of slack adds.
GAP, GAP_PER_SLACK = (4, 4), (2, 4)
EDGE_TRACKS = 2
OVER_ANALOG_COST = 2.0
# Enough to keep the level runs of the noisy blocks' wires on their own side of the quiet ground.
QUIET_SIDE_COST = 0.5


@dataclass
class Arrangement:
    """Blocks by instance name, and the height at which each strap crosses. `taken` is no spare room."""

    width: int
    height: int
    blocks: dict[str, Trans] = field(default_factory=dict)
    straps: list[Strap] = field(default_factory=list)
    taken: list[Box] = field(default_factory=list)

    def include(self, other: "Arrangement", trans: Trans) -> None:
        self.blocks |= {name: trans * inner for name, inner in other.blocks.items()}
        self.straps += [each._replace(y=each.y + trans.disp.y) for each in other.straps]
        self.taken += [trans * box for box in other.taken]


def arrange(plan: Floorplan, cells: Mapping[str, Cell], process: Process, slack: int) -> Arrangement:
    """Blocks that `cells` does not have yet take no room."""
    pitch_x, pitch_y = process.track_pitch
    gap_x, gap_y = ((GAP[axis] + slack * GAP_PER_SLACK[axis]) * process.track_pitch[axis] for axis in (0, 1))
    match plan:
        case str():
            cell = cells.get(plan, Cell(plan))
            return Arrangement(cell.width, cell.height, {plan: Trans()}, taken=[cell.outline])
        case Channel(straps, tracks, shielded, rows):
            below = round_up(rows, 2) * pitch_y
            step = round_up(strap_width(process) + process.metals[RAIL_LEVEL].space, 2 * pitch_y)
            centres = [
                Strap(net, below + index * step + step // 2 - pitch_y // 2, net in shielded)
                for index, net in enumerate(straps)
            ]
            return Arrangement(tracks * pitch_x, below + len(straps) * step, straps=centres)
        case Column(parts, flush):
            arranged = [arrange(part, cells, process, slack) for part in parts]
            whole = Arrangement(max(part.width for part in arranged), -gap_y)
            for part in arranged:
                x = (whole.width - part.width) // ((1 if flush else 2) * pitch_x) * pitch_x
                if not part.blocks:
                    part.taken.append(Box(-x, -gap_y // 2, whole.width - x, part.height))
                whole.include(part, Trans(x, whole.height + gap_y))
                whole.height += gap_y + part.height
            return whole
        case Row(parts):
            whole = Arrangement(-gap_x, 0)
            arranged = [arrange(part, cells, process, slack) for part in parts]
            whole.height = max((part.height for part in arranged), default=0)
            for part in arranged:
                if not part.blocks:
                    part.taken.append(Box(0, 0, part.width, whole.height))
                whole.include(part, Trans(whole.width + gap_x, 0))
                whole.width += gap_x + part.width
            return whole
        case Flipped(inner):
            part = arrange(inner, cells, process, slack)
            whole = Arrangement(part.width, part.height)
            whole.include(part, mirrored_at(part.width))
            return whole
        case Raised(inner, like):
            part = arrange(inner, cells, process, slack)
            whole = Arrangement(part.width, max(part.height, arrange(like, cells, process, slack).height))
            whole.include(part, Trans(0, whole.height - part.height))
            return whole
        case Mirror(left_plan, right_plan, centre_plan):
            left, right = (arrange(half, cells, process, slack) for half in (left_plan, right_plan))
            centre = arrange(centre_plan, cells, process, slack) if centre_plan else Arrangement(0, 0)
            # An odd number of tracks in the middle keeps one on the axis.
            middle = (
                round_up(centre.width - pitch_x, 2 * pitch_x) + pitch_x + (2 if centre_plan else 1) * gap_x
            )
            half = max(left.width, right.width)
            whole = Arrangement(2 * half + middle, max(left.height, right.height, centre.height))
            whole.include(left, Trans(half - left.width, 0))
            # The wires from the halves pass beside the centre's narrower blocks, though not its lowest.
            centre.taken.append(Box(0, centre.height // 3, centre.width, centre.height))
            whole.include(centre, Trans(half + gap_x, 0))
            whole.include(right, mirrored_at(whole.width - half + right.width))
            return whole
        case Packed(inner, spares):
            whole = arrange(inner, cells, process, slack)
            for spare in (each for each in spares if each.block in cells and each.near in cells):
                block, target = (
                    cells[spare.block].outline,
                    whole.blocks[spare.near] * cells[spare.near].outline,
                )
                frame, gap = Box(0, 0, whole.width, whole.height), Vector(gap_x // 2, gap_y // 2)
                place = nearest_place(
                    block, target, frame, whole.taken, gap, process.track_pitch, bool(spare.twin)
                )
                for name, side in ((spare.block, Trans()), (spare.twin, mirrored_at(whole.width))):
                    if name:
                        whole.include(arrange(name, cells, process, slack), side * Trans(place.p1.to_v()))
                whole.height = max(whole.height, place.top)
            return whole


def lay_out_floorplan(circuit: Circuit, cells: Mapping[str, Cell], process: Process, slack: int) -> Cell:
    """`cells` has each instance's layout, by instance name."""
    assert circuit.floorplan is not None
    pitch_x, pitch_y = process.track_pitch
    arranged = arrange(circuit.floorplan, cells, process, slack)
    edge = _edge(process, slack)
    cell = Cell(circuit.name, *outline_size(arranged, process, slack))
    grid = Grid(process, cell.outline)
    pins = draw_straps(cell, [each._replace(y=each.y + edge.disp.y) for each in arranged.straps], process)
    if circuit.noisy:
        noisy = next(pin.box for pin in pins if pin.net == NOISY_GROUND)
        grid.discourage(Box(0, noisy.top, cell.width, cell.height), QUIET_SIDE_COST)
    for instance in circuit.devices:
        assert isinstance(instance, Instance)
        block, trans = cells[instance.name], edge * arranged.blocks[instance.name]
        nets = with_noisy_ground(instance.nets) if instance.name in circuit.noisy else instance.nets
        cell.children.append(Placement(block, trans, instance.name, nets))
        pins += [pin.moved(trans, nets) for pin in block.pins]
        if not any(isinstance(device, Gate) for device in instance.circuit.devices):
            grid.discourage(trans * block.outline.enlarged(-pitch_x, -pitch_y), OVER_ANALOG_COST)
        # The router keeps clear only of the sensitive nets that it draws itself.
        if probes := instance.circuit.probes:
            for shape in (each for each in block.flat_shapes() if each.net in probes):
                grid.discourage(trans * shape.box.enlarged(QUIET_MARGIN), QUIET_COST)
    wire_up(cell, circuit, grid, terminals_of(grid, pins, (*circuit.rails, NOISY_GROUND)))
    join_grounds(cell)
    if circuit.shielded:
        add_shields(cell, circuit.shielded, process)
    cell.pins += [cell.labels[pin] for pin in circuit.pins if pin not in (*circuit.sides, *circuit.rails)]
    return cell


def outline_size(arranged: Arrangement, process: Process, slack: int) -> tuple[int, int]:
    pitch_x, edge = process.track_pitch[0], _edge(process, slack).disp
    return round_up(
        arranged.width + 2 * edge.x - pitch_x, 2 * pitch_x
    ) + pitch_x, arranged.height + 2 * edge.y


def _edge(process: Process, slack: int) -> Trans:
    pitch_x, pitch_y = process.track_pitch
    return Trans((EDGE_TRACKS + slack) * pitch_x, (EDGE_TRACKS + 2 * slack) * pitch_y)
