"""A multi-finger transistor, without the well and implant that its row provides."""

from klayout.db import Box

from adcsmith_cells.layout.cell import Cell, centred, round_up
from adcsmith_cells.layout.route.grid import pad_room
from adcsmith_cells.layout.vias import cut_boxes, pad_size, strap_width
from adcsmith_cells.netlist import Fet
from adcsmith_cells.process.model import Process

# Straps lie on every other track, so that a via fits on each.
STRAP_TRACKS = 2


def draw_fet(fet: Fet, process: Process, shift: int = 0) -> Cell:
    """The first source strip is at x = `shift` and the gate strap at y = 0, with the channel below it.

    `width` is the x of the first track at or beyond the last strip. Straps begin and end on tracks.
    """
    front, size, (pitch_x, pitch_y) = process.front, fet.size, process.track_pitch
    contact, local = front.contact, process.metals[0].name
    pitch = front.finger_pitch(size.length)
    strips = range(shift, shift + size.fingers * pitch + 1, pitch)
    cell = Cell(fet.name, width=round_up(strips[-1], pitch_x))

    top = -contact.size // 2 - front.poly_contact_to_diffusion
    past_strip = max(
        contact.size // 2 + contact.below.end, front.diffusion_past_gate - (pitch - size.length) // 2
    )
    diffusion = Box(shift - past_strip, top - size.width, strips[-1] + past_strip, top)
    cell.add(front.diffusion, diffusion)

    # The two straps straddle the middle of the channel, which halves the strips' resistance.
    drain_y = -max(STRAP_TRACKS, -diffusion.center().y // pitch_y - 1) * pitch_y
    source_y = drain_y - STRAP_TRACKS * pitch_y
    for net, y, columns in ((fet.s, source_y, strips[::2]), (fet.d, drain_y, strips[1::2])):
        for x in columns:
            column = centred(x, diffusion.center().y, contact.size, 0)
            column.bottom, column.top = (
                diffusion.bottom + contact.below.end,
                diffusion.top - contact.below.end,
            )
            strip = centred(x, y, contact.size, contact.size)
            for box in cut_boxes(contact, column, process.grid):
                cell.add(contact.name, box, net)
                strip += box.enlarged(0, contact.above.end)
            cell.add(local, strip, net)
            _land(cell, process, net, x, y, upright=True)
        _strap(cell, process, net, y, columns)

    gates = range(shift + pitch // 2, strips[-1], pitch)
    contacts = Box()
    for x in gates:
        channel = centred(x, 0, size.length, 0)
        channel.bottom = diffusion.bottom - front.poly_past_diffusion
        cell.add(front.poly, channel, fet.g)
        contacts += cell.add(contact.name, centred(x, 0, contact.size, contact.size), fet.g).box
    around = front.poly_around_contact
    cell.add(
        front.poly, contacts.enlarged(max(around.end, (size.length - contact.size) // 2), around.side), fet.g
    )
    bar = contacts.enlarged(contact.above.end, 0)
    if not _land(cell, process, fet.g, contacts.center().x, 0, length=contacts.width() - contact.size):
        cell.add(local, bar, fet.g)
    if front.poly_opening:
        cell.add(front.poly_opening, contacts.enlarged(front.opening_around_contact))
    _strap(cell, process, fet.g, 0, gates)
    return cell


def _land(
    cell: Cell, process: Process, net: str, x: int, y: int, length: int = 0, upright: bool = False
) -> bool:
    """A pad for a `length` of vias to the straps, unless the metal over a contact is pad enough."""
    cut, local = process.cuts[0], process.metals[0]
    if cut.size + 2 * cut.below.side <= process.front.contact.size:
        return False
    along, across = pad_size(cut, cut.below, horizontal=True)
    least = round_up(-(-local.min_area // across), 2 * process.grid)
    size = (across, along) if upright else (max(along + length, least), across)
    cell.add(local.name, centred(x, y, *size), net)
    return True


def _strap(cell: Cell, process: Process, net: str, y: int, columns: range) -> None:
    """A first-metal pin over the tracks that span `columns`, contacted at each of them."""
    cut, pitch = process.cuts[0], process.track_pitch[0]
    for x in columns:
        cell.add(cut.name, centred(x, y, cut.size, cut.size), net)
    overhang = pad_size(process.cuts[1], process.cuts[1].below, horizontal=True)[0] // 2
    tracks = Box(columns[0] // pitch * pitch, y, round_up(columns[-1], pitch), y)
    if not tracks.width():
        overhang = pad_room(process, 1)[0] // 2
    cell.pins.append(
        cell.add(process.metals[1].name, tracks.enlarged(overhang, strap_width(process) // 2), net)
    )
