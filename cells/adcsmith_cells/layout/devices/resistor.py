"""The foundry's precision resistor inside a substrate ring: a meander, or a matched row."""

from collections.abc import Sequence
from itertools import product

from klayout.db import Box, Point

from adcsmith_cells.layout.cell import Cell, Shape, centred, round_up
from adcsmith_cells.layout.devices.guard_ring import ring_half_width
from adcsmith_cells.layout.devices.island import guarded
from adcsmith_cells.layout.route.grid import pad_room
from adcsmith_cells.layout.vias import via
from adcsmith_cells.netlist import Resistor
from adcsmith_cells.process.model import Process

# Beyond what its rules ask, so that no well comes near the resistor's implant.
_RING_CLEARANCE = 400


def draw_resistor(resistor: Resistor, process: Process) -> Cell:
    """Upright strips from x = 0, with both pins at the bottom."""
    drawn, pitch = _strips(resistor.strips, resistor.length, process), process.strip_pitch
    for number in range(resistor.strips - 1):
        y = _head_heights(resistor.length, process)[1 - number % 2]
        link = centred(number * pitch + pitch // 2, y, pitch, process.resistor.width)
        drawn.add(process.metals[0].name, link)
    for net, x in ((resistor.a, 0), (resistor.b, drawn.width)):
        drawn.shapes += via(process, 0, x, 0, net)
        drawn.pins.append(drawn.add(process.metals[1].name, centred(x, 0, *pad_room(process, 1)), net))
    return _ringed(drawn, process)


def draw_resistor_row(resistors: Sequence[Resistor], process: Process) -> Cell:
    """Every strip is contacted alike and joined in metal, so that their ratios hold."""
    length, pitch, pitch_y = resistors[0].length, process.strip_pitch, process.track_pitch[1]
    drawn = _strips(sum(each.strips * each.parallel for each in resistors), length, process)
    metal, cut, pad = process.metals[1].name, process.cuts[0], pad_room(process, 1)
    heads = _head_heights(length, process)
    tracks = [round(y / pitch_y) * pitch_y for y in heads]
    if short_heads := process.resistor.slot[1] < 2 * pitch_y + cut.size:
        # No bus fits on such a head, so its metal reaches out to a track beyond it.
        tracks = [heads[0] - pitch_y, round_up(heads[1] + pitch_y // 2, pitch_y)]
    step, first = (cut.size + cut.space) // 2, 0
    end, side = "", 0
    for each, following in zip(resistors, (*resistors[1:], resistors[0]), strict=True):
        # Neighbours in series meet at the same edge.
        turned = each.b == end or (each.a != end and each.a in (following.a, following.b))
        nets = (each.b, each.a) if turned else (each.a, each.b)
        side *= nets[0] == end
        for node in range(each.strips + 1):
            net, y = {0: nets[0], each.strips: nets[1]}.get(node), tracks[(side + node) % 2]
            start, stop = max(node - 1, 0) * each.parallel, min(node + 1, each.strips) * each.parallel
            xs = range((first + start) * pitch, (first + stop) * pitch, pitch)
            for x, offset in product(xs, (-step, step)):
                drawn.add(cut.name, centred(x, y + offset, cut.size, cut.size), net)
            for x in xs if short_heads else ():
                reach = centred(x, y, process.resistor.slot[0], 2 * (step + cut.below.end) + cut.size)
                drawn.add(process.metals[0].name, reach + Point(x, heads[(side + node) % 2]), net)
            bus = Box(xs[0], y, xs[-1], y)
            drawn.add(metal, bus.enlarged(pad[0] // 2, step + cut.size // 2 + cut.above.end), net)
            if net:
                drawn.pins.append(drawn.add(metal, bus.enlarged(pad[0] // 2, pad[1] // 2), net))
        first, end, side = first + each.strips * each.parallel, nets[1], side + each.strips
    # Metal close over some strips and not others would set them apart.
    drawn.keepouts.append(Shape(metal, _extent(drawn, process.resistor.body)))
    return _ringed(drawn, process)


def _head_heights(length: int, process: Process) -> tuple[int, int]:
    rules = process.resistor
    low, off = _body_start(process), rules.slot_gap + rules.slot[1] // 2
    return low - off, low + length + off


def _body_start(process: Process) -> int:
    """It puts the lower heads' middles on a track."""
    rules = process.resistor
    return rules.slot_gap + rules.slot[1] // 2 if rules.slot_gap else rules.head // 2


def _strips(count: int, length: int, process: Process) -> Cell:
    rules, front, pitch = process.resistor, process.front, process.strip_pitch
    drawn = Cell("resistor", width=(count - 1) * pitch)
    low = _body_start(process)
    for x in range(0, count * pitch, pitch):
        body = drawn.add(rules.body, Box(x, low, x, low + length).enlarged(rules.width // 2, 0)).box
        drawn.add(front.poly, body.enlarged(0, rules.head))
        for y in _head_heights(length, process):
            slot = drawn.add(front.contact.name, centred(x, y, *rules.slot)).box
            head = slot.enlarged(
                (rules.width - rules.slot[0]) // 2, rules.head - rules.slot_gap - rules.slot[1]
            )
            drawn.add(process.metals[0].name, head)
    for layer, beyond in rules.body_covers.items():
        drawn.add(layer, _extent(drawn, rules.body).enlarged(beyond, 0))
    for layer, beyond in rules.covers.items():
        drawn.add(layer, _extent(drawn, front.poly).enlarged(beyond))
    return drawn


def _extent(drawn: Cell, layer: str) -> Box:
    return sum((shape.box for shape in drawn.shapes if shape.layer == layer), Box())


def _ringed(drawn: Cell, process: Process) -> Cell:
    pitch_y, room = process.track_pitch[1], process.resistor.space + _RING_CLEARANCE
    local = process.metals[0]
    clear = _extent(drawn, process.front.poly).enlarged(room) + _extent(drawn, local.name).enlarged(
        local.wide_space
    )
    clear.enlarge(ring_half_width(process))
    path = Box(clear.left, -round_up(-clear.bottom, pitch_y), clear.right, round_up(clear.top, pitch_y))
    return guarded(drawn, path, "n", "vss", process)
