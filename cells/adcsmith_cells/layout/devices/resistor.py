"""A meander of the foundry's precision resistor, inside a substrate ring."""

from klayout.db import Box

from adcsmith_cells.layout.cell import Cell, centred, round_up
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
    kit, front, (pitch_x, pitch_y) = process.resistor, process.front, process.track_pitch
    local, pitch = process.metals[0].name, round_up(kit.width + kit.space, pitch_x)
    drawn = Cell(resistor.name, width=(resistor.strips - 1) * pitch)
    low = kit.head // 2  # which puts the lower heads' middles on a track
    strips, margin = Box(), kit.head - kit.slot[1]
    for number in range(resistor.strips):
        body = Box(number * pitch, low, number * pitch, low + resistor.length).enlarged(kit.width // 2, 0)
        drawn.add(kit.body, body)
        strips += drawn.add(front.poly, body.enlarged(0, kit.head)).box
        for end, y in enumerate((body.bottom - kit.slot[1] // 2, body.top + kit.slot[1] // 2)):
            slot = drawn.add(front.contact.name, centred(number * pitch, y, *kit.slot)).box
            head = drawn.add(local, slot.enlarged((kit.width - kit.slot[0]) // 2, margin)).box
            if number % 2 != end and number + 1 < resistor.strips:
                drawn.add(local, centred(head.center().x + pitch // 2, y, pitch, kit.width))
    for layer, beyond in kit.covers.items():
        drawn.add(layer, strips.enlarged(beyond))
    for net, x in ((resistor.a, 0), (resistor.b, drawn.width)):
        drawn.shapes += via(process, 0, x, 0, net)
        drawn.pins.append(drawn.add(process.metals[1].name, centred(x, 0, *pad_room(process, 1)), net))
    clear = strips.enlarged(kit.space + _RING_CLEARANCE + ring_half_width(process))
    path = Box(clear.left, -round_up(-clear.bottom, pitch_y), clear.right, round_up(clear.top, pitch_y))
    return guarded(drawn, path, "n", "vss", process)
