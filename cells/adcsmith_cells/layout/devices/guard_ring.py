"""A contacted tap ring, with its well when it surrounds p-channel devices."""

from klayout.db import Box

from adcsmith_cells.layout.cell import Cell, Shape, frame
from adcsmith_cells.layout.vias import cut_boxes, stitch, strap_width
from adcsmith_cells.process.analog import Polarity
from adcsmith_cells.process.model import Process


def ring_half_width(process: Process) -> int:
    contact = process.front.contact
    return contact.size // 2 + contact.below.end


def draw_guard_ring(cell: Cell, process: Process, path: Box, guarded: Polarity, net: str) -> None:
    """A ring centred on `path`, up to the local interconnect, around transistors of polarity `guarded`."""
    front, half = process.front, ring_half_width(process)
    contact = front.contact
    implant = front.implant.get("p" if guarded == "n" else "n")
    for box in frame(path.enlarged(half), path.enlarged(-half)):
        cell.add(front.tap, box)
        cell.add(process.metals[0].name, box, net)
        if implant:
            cell.add(implant, box.enlarged(front.implant_around_tap))
        # Corners stay empty: a contact there would lack its enclosure or crowd the next side's.
        corner, edge = 2 * half + contact.space, half - contact.size // 2
        lane = box.enlarged(-corner, -edge) if box.width() > box.height() else box.enlarged(-edge, -corner)
        for hole in cut_boxes(contact, lane, process.grid):
            cell.add(contact.name, hole, net)
    if guarded == "p":
        cell.add(front.well, path.enlarged(half + front.well_around_diffusion))


def strap_ring(cell: Cell, process: Process, path: Box, y: int, net: str) -> Shape:
    """First metal on the ring's top or bottom side. The other sides stay bare, so that wires can cross."""
    strap = Box(path.left, y, path.right, y).enlarged(0, strap_width(process) // 2)
    stitch(cell, process, 0, strap, net)
    return cell.add(process.metals[1].name, strap, net)
