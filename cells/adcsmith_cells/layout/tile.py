"""A macro in a shuttle's tile: power stripes, tie-offs, decoupling, and wires to the template's pins.

The macro is turned by half a circle, since it has its logic below and the tile has its digital pins above.
"""

from klayout.db import Box, Point, Trans

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, Placement, Shape, centred, round_up
from adcsmith_cells.layout.devices.standard_cell import standard_cell
from adcsmith_cells.layout.route.grid import Grid, pad_room, wide_width
from adcsmith_cells.layout.route.wiring import terminals_of, wire_up
from adcsmith_cells.layout.vias import stitch, via
from adcsmith_cells.netlist import Capacitor, Circuit, Gate, Instance, Link, MimUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.process.shuttle import Template

STRIPE_GAP, ANALOG_LANDING = 500, 3000
BAR_WIDTH, BAR_PITCH, BAR_DEPTH = 700, 1200, 2400
# Tracks around the macro: above it, and on the right and below for each wide wire.
TOP_TRACKS, EDGE_TRACKS, TRACKS_PER_WIDE, STUB_TRACKS = 26, 3, 3, 3
DECOUPLING = MimUnit(20_000, 10_000)
# The gaps keep the plates' metal under the density limit.
DECOUPLING_PITCH = (22_000, 17_000)
DECOUPLING_CLEARANCE = 4000


def room(template: Template, wide_nets: int, process: Process) -> Box:
    """Where the macro may lie, when that many references pass it on their way to the analog pins."""
    pitch_x, pitch_y = process.track_pitch
    lanes = EDGE_TRACKS + TRACKS_PER_WIDE * wide_nets
    stripes_end = _stripes(template, process)[template.power].right
    return Box(
        round_up(stripes_end + process.metals[template.top_level].wide_space, pitch_x),
        (lanes + 3 * EDGE_TRACKS) * pitch_y,
        template.width - lanes * pitch_x,
        template.height - TOP_TRACKS * pitch_y,
    )


def _stripes(template: Template, process: Process) -> dict[str, Box]:
    gap = max(STRIPE_GAP, process.metals[template.top_level].wide_space)
    first = Box(gap, gap, gap + template.stripe, template.height - gap)
    return {template.ground: first, template.power: first.moved(template.stripe + gap, 0)}


def decoupling_places(inside: Box, macro: Cell, most: int | None = None) -> list[list[Box]]:
    """The plates that fit below the macro, in whole rows of `most` plates in all."""
    (pitch_x, pitch_y), plate = DECOUPLING_PITCH, Box(0, 0, DECOUPLING.width, DECOUPLING.length)
    spare = Box(inside.left, inside.bottom, inside.right, inside.top - macro.height)
    spare = spare.enlarged(-DECOUPLING_CLEARANCE // 2, -DECOUPLING_CLEARANCE)
    rows = [
        [plate.moved(x, y) for x in range(spare.left, spare.right - plate.width() + 1, pitch_x)]
        for y in range(spare.bottom, spare.top - plate.height() + 1, pitch_y)
        if not spare.empty()
    ]
    return rows[: most // len(rows[0])] if rows and most is not None else rows


def lay_out_tile(circuit: Circuit, macro: Cell, process: Process) -> Cell:
    """`circuit.rails` are the references that have a pin of their own."""
    template = circuit.template
    assert template is not None
    (instance,) = (device for device in circuit.devices if isinstance(device, Instance))
    inside, pitch_x = room(template, len(circuit.rails), process), process.track_pitch[0]
    if macro.width > inside.width() or macro.height > inside.height():
        raise LayoutError(f"{macro.name} does not fit a {template.name} tile")
    cell = Cell(circuit.name, template.width, template.height)
    # As near to the digital pins as it can be.
    middle = sum(corners[0] for corners in template.pins.values()) // len(template.pins)
    left = min(max(round_up(middle - macro.width // 2, pitch_x), inside.left), inside.right - macro.width)
    trans = Trans(Trans.R180, left + macro.width, inside.top)
    cell.children.append(Placement(macro, trans, instance.name, instance.nets))
    outline, top = trans * macro.outline, process.metals[template.top_level].name
    cell.keepouts += [Shape(metal.name, outline) for metal in process.metals[1 : process.top_level + 1]]

    stripes = {net: cell.add(top, box, net) for net, box in _stripes(template, process).items()}
    cell.pins += stripes.values()
    ends = []
    for pin in (pin.moved(trans, instance.nets) for pin in macro.pins):
        if pin.net in stripes:
            _join_stripe(cell, process, stripes[pin.net], pin)
        else:
            ends.append(cell.add(pin.layer, _beyond(pin.box, outline, process), pin.net))
    for name, corners in template.pins.items():
        cell.pins.append(cell.add(process.metals[template.level(name)].name, Box(*corners), name))
        if name in instance.nets.values():
            ends.append(_landing(cell, process, cell.pins[-1]))
    _tie_off(cell, process, [device for device in circuit.devices if isinstance(device, Link)], stripes)
    if gates := [device for device in circuit.devices if isinstance(device, Gate)]:
        _add_ballast(
            cell,
            process,
            gates,
            Point(inside.left, inside.top + EDGE_TRACKS * process.track_pitch[1]),
            stripes,
        )
    for device in circuit.devices:
        if isinstance(device, Capacitor):
            _decouple(cell, process, decoupling_places(inside, macro, device.count), device, stripes)

    grid = Grid(process, cell.outline)
    wire_up(cell, circuit, grid, terminals_of(grid, ends, circuit.rails))
    inner = {net: label for net, label in macro.labels.items() if net not in instance.nets}
    for net, label in inner.items():
        cell.labels[net] = cell.add(label.layer, trans * label.box, net)
    return cell


def _beyond(pin: Box, outline: Box, process: Process) -> Box:
    """The macro's pin, carried on past its edge. A strap, which meets both sides, goes on to the right."""
    reach_x, reach_y = (STUB_TRACKS * pitch for pitch in process.track_pitch)
    if pin.right == outline.right:
        return Box(pin.right, pin.bottom, pin.right + reach_x, pin.top)
    if pin.left == outline.left:
        return Box(pin.left - reach_x, pin.bottom, pin.left, pin.top)
    if pin.top == outline.top:
        return Box(pin.left, pin.top, pin.right, pin.top + reach_y)
    return Box(pin.left, pin.bottom - reach_y, pin.right, pin.bottom)


def _join_stripe(cell: Cell, process: Process, stripe: Shape, strap: Shape) -> None:
    """Each supply has its own way to the stripe, so analog and digital share no metal in the tile."""
    run = Box(stripe.box.left, strap.box.bottom, strap.box.right, strap.box.top)
    overlap = cell.add(strap.layer, run, strap.net).box & stripe.box
    first, last = _level(process, strap), _level(process, stripe) - 1
    for level in range(first, last):
        cell.add(process.metals[level + 1].name, overlap, strap.net)
        # A large array of small cuts needs more than their usual space.
        cut = process.cuts[level]
        stitch(
            cell,
            process,
            level,
            overlap,
            strap.net,
            cut.size + 3 * cut.space // (2 * process.grid) * process.grid,
        )
    if first < last:
        cut = process.cuts[last]
        overlap += centred(overlap.center().x, overlap.center().y, 0, cut.size + 2 * cut.above.end)
        cell.add(process.metals[last].name, overlap, strap.net)
    stitch(cell, process, last, overlap, strap.net)


def _level(process: Process, shape: Shape) -> int:
    return [metal.name for metal in process.metals].index(shape.layer)


def _landing(cell: Cell, process: Process, pin: Shape) -> Shape:
    """Metal on the routing grid, joined to a pin of the template."""
    (pitch_x, pitch_y), level = process.track_pitch, _level(process, pin)
    if level > process.top_level:
        pad = cell.add(pin.layer, Box(pin.box.left, 0, pin.box.right, ANALOG_LANDING), pin.net).box
        stitch(cell, process, level - 1, pad, pin.net)
        return cell.add(process.metals[level - 1].name, pad, pin.net)
    x = round_up(pin.box.center().x - pitch_x // 2, pitch_x) + pitch_x // 2
    if pin.box.bottom == 0:
        pad = Box(x, pin.box.top, x, pin.box.top + 2 * pitch_y).enlarged(wide_width(process) // 2)
        return cell.add(pin.layer, pad + Box(pin.box.left, pad.bottom, pin.box.right, pad.top), pin.net)
    y = (cell.height - BAR_DEPTH - 2 * BAR_PITCH) // (2 * pitch_y) * 2 * pitch_y + pitch_y // 2
    cell.add(pin.layer, Box(pin.box.left, y, pin.box.right, pin.box.bottom), pin.net)
    cell.add(pin.layer, centred(x, y, *pad_room(process, level)) + centred(pin.box.left, y, 0, 0), pin.net)
    cell.shapes += via(process, level - 1, x, y, pin.net)
    return cell.add(process.metals[level - 1].name, centred(x, y, *pad_room(process, level - 1)), pin.net)


def _tie_off(cell: Cell, process: Process, links: list[Link], stripes: dict[str, Shape]) -> None:
    """A bar for each rail runs under the pins; each tied pin drops onto its bar through its link."""
    level, side, pins = links[0].level, links[0].side, {pin.net: pin.box for pin in cell.pins}
    top, below = process.metals[level], process.metals[level - 1]
    for place, (rail, stripe) in enumerate(stripes.items()):
        y = cell.height - BAR_DEPTH - place * BAR_PITCH
        tied = [pins[link.pin] for link in links if link.rail == rail]
        for pin in tied:
            cell.add(top.name, Box(pin.left, y, pin.right, pin.bottom))
            cell.add(
                f"{top.name}.res",
                Box(pin.left, pin.bottom - 2 * side, pin.right, pin.bottom - side),
            )
            cell.shapes += via(process, level - 1, pin.center().x, y, rail)
        if tied:
            bar = Box(stripe.box.left, y, max(pin.right for pin in tied) + side, y).enlarged(
                0, BAR_WIDTH // 2
            )
            _join_stripe(cell, process, stripe, Shape(below.name, bar, rail))


def _add_ballast(
    cell: Cell, process: Process, gates: list[Gate], at: Point, stripes: dict[str, Shape]
) -> None:
    """One row of cells, whose rails run on to the stripes."""
    library, x = process.cells, at.x
    for gate in gates:
        drawn, _ = standard_cell(process, gate.cell)
        cell.children.append(Placement(drawn, Trans(x, at.y), gate.name))
        x += drawn.width
    for net, y in ((gates[0].ground, at.y), (gates[0].power, at.y + library.height)):
        rail = Box(at.x, y, x, y).enlarged(0, library.rail_width // 2)
        _join_stripe(cell, process, stripes[net], Shape(process.metals[library.rail_level].name, rail, net))


def _decouple(
    cell: Cell, process: Process, rows: list[list[Box]], bank: Capacitor, stripes: dict[str, Shape]
) -> None:
    mim, width = process.mim, stripes[bank.top].box.width()
    below, above = process.metals[mim.level : mim.level + 2]
    for row in rows:
        span = (row[0] + row[-1]).enlarged(mim.metal_around_plate)
        _join_stripe(cell, process, stripes[bank.bottom], Shape(below.name, span, bank.bottom))
        y = span.center().y
        feed = Box(stripes[bank.top].box.left, y, span.right, y).enlarged(0, width // 2)
        cell.add(above.name, feed, bank.top)
        cell.keepouts.append(Shape(below.name, span.enlarged(mim.bottom_space)))
        for plate in row:
            cell.add(mim.plate, plate, bank.top)
            stitch(cell, process, mim.level, feed & plate.enlarged(-width), bank.top, width, mim.via)
