"""The short, wide poly resistor in series with a pin, inside a substrate ring."""

from klayout.db import Box

from adcsmith_cells.layout.cell import Cell, centred, round_up
from adcsmith_cells.layout.devices.guard_ring import ring_half_width
from adcsmith_cells.layout.devices.island import guarded
from adcsmith_cells.layout.vias import cut_boxes, stitch, strap_width
from adcsmith_cells.netlist import SUBSTRATE, SeriesResistor
from adcsmith_cells.process.model import Process

# Beyond the precision resistor's space, so that the ring's implant keeps clear of the covers.
_RING_CLEARANCE = 400


def draw_series_resistor(resistor: SeriesResistor, process: Process) -> Cell:
    """An upright body, with `a` at the top. Each head's metal reaches out to the next track."""
    rules, front, (pitch_x, pitch_y) = process.series_resistor, process.front, process.track_pitch
    contact, local, cut = front.contact, process.metals[0].name, process.cuts[0]
    drawn = Cell("resistor", width=round_up(rules.width, 2 * pitch_x))
    body = drawn.add(rules.body, centred(drawn.width // 2, 0, rules.width, rules.length)).box
    depth = rules.contact_rows * (contact.size + contact.space) - contact.space
    poly = metal = body
    for net, way in ((resistor.a, 1), (resistor.b, -1)):
        first = body.top + rules.contact_gap
        lane = Box(body.left, way * first, body.right, way * (first + depth))
        holes = cut_boxes(contact, lane.enlarged(-front.poly_around_contact.end, 0), process.grid)
        for hole in holes:
            drawn.add(contact.name, hole, net)
        if front.poly_opening:
            drawn.add(front.poly_opening, sum(holes, Box()).enlarged(front.opening_around_contact))
        y = way * round_up(first + depth // 2, pitch_y)
        strap = Box(body.left, y, body.right, y).enlarged(0, strap_width(process) // 2)
        metal += drawn.add(local, lane.enlarged(0, cut.below.end) + strap, net).box
        stitch(drawn, process, 0, strap, net)
        drawn.pins.append(drawn.add(process.metals[1].name, strap, net))
        poly += lane.enlarged(0, front.poly_around_contact.end)
    drawn.add(front.poly, poly)
    for layer, beyond in rules.body_covers.items():
        drawn.add(layer, body.enlarged(beyond, 0))
    for layer, beyond in rules.covers.items():
        drawn.add(layer, poly.enlarged(beyond))
    clear = (poly + metal).enlarged(process.resistor.space + _RING_CLEARANCE + ring_half_width(process))
    reach = round_up(clear.top, pitch_y)
    return guarded(drawn, Box(clear.left, -reach, clear.right, reach), "n", SUBSTRATE, process)
