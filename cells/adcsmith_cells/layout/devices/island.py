"""A row of like transistors inside one guard ring."""

from collections.abc import Sequence

from klayout.db import Box, Trans

from adcsmith_cells.layout.cell import Cell, mirrored_at, round_up
from adcsmith_cells.layout.devices.fet import STRAP_TRACKS, draw_fet
from adcsmith_cells.layout.devices.guard_ring import draw_guard_ring, ring_half_width, strap_ring
from adcsmith_cells.netlist import Fet
from adcsmith_cells.process.analog import Polarity
from adcsmith_cells.process.model import Process


def draw_island(fets: Sequence[Fet], process: Process, spare_tracks: int, inset: int = 0) -> Cell:
    """The outline leaves room for wells and implants, so islands may abut.

    Twins mirror about the middle, and stand `inset` further from it than they must.
    """
    front, pitch_y = process.front, process.track_pitch[1]
    model, bulk = fets[0].model, fets[0].b
    row = _abut(fets, process, spare_tracks, inset)

    def extent(layer: str) -> Box:
        return sum((shape.box for shape in row.shapes if shape.layer == layer), Box())

    diffusion, half = extent(front.diffusion), ring_half_width(process)
    if implant := front.implant.get(model.polarity):
        row.add(implant, diffusion.enlarged(front.implant_around_diffusion))
    if model.marker:
        row.add(model.marker, diffusion.enlarged(front.marker_around_gate))

    clear = diffusion.enlarged(front.diffusion_space + half)
    lowest_strap = extent(process.metals[1].name).bottom
    bottom = -round_up(-min(clear.bottom, lowest_strap - pitch_y), pitch_y)
    path = Box(clear.left, bottom, clear.right, STRAP_TRACKS * pitch_y)
    return guarded(row, path, model.polarity, bulk, process)


def guarded(row: Cell, path: Box, polarity: Polarity, bulk: str, process: Process) -> Cell:
    """`row`, whose origin is on a track, inside a ring along `path`."""
    front, (pitch_x, pitch_y), half = process.front, process.track_pitch, ring_half_width(process)
    draw_guard_ring(row, process, path, polarity, bulk)
    row.pins += [strap_ring(row, process, path, y, bulk) for y in (path.bottom, path.top)]

    if polarity == "p":
        margin = half + front.well_around_diffusion + front.well_space // 2
    else:
        margin = half + front.implant_around_tap + front.implant_space // 2
    # Tracks lie half a pitch inside the outline.
    outer = path.enlarged(margin)
    left = round_up(max(-outer.left, outer.right - row.width) - pitch_x // 2, pitch_x) + pitch_x // 2
    below = round_up(-outer.bottom - pitch_y // 2, pitch_y) + pitch_y // 2
    island = Cell("island", row.width + 2 * left, round_up(below + outer.top, pitch_y))
    island.absorb(row, Trans(left, below))
    return island


def left_of_axis(fets: Sequence[Fet]) -> list[Fet]:
    """A row's transistors without the second of any twins. Those named first are nearest the middle."""
    index = {fet.name: position for position, fet in enumerate(fets)}
    return [fet for fet in fets if fet.twin is None or index[fet.name] < index[fet.twin]]


def centre_from_axis(fet: Fet, process: Process, spare_tracks: int) -> int:
    """From a row's axis to the middle of one of its innermost twins, without an inset."""
    pitch, length = process.track_pitch[0], fet.size.fingers * process.front.finger_pitch(fet.size.length)
    return _to_axis(process, spare_tracks) + round_up(length, pitch) - length // 2


def _gap(process: Process, spare_tracks: int) -> int:
    return (2 + spare_tracks) * process.track_pitch[0]


def _to_axis(process: Process, spare_tracks: int) -> int:
    """Half the gap between the innermost twins. An even gap puts a track on the axis."""
    return round_up(_gap(process, spare_tracks), 2 * process.track_pitch[0]) // 2


def _abut(fets: Sequence[Fet], process: Process, spare_tracks: int, inset: int) -> Cell:
    """Transistors side by side from x = 0."""
    pitch, gap, left = process.track_pitch[0], _gap(process, spare_tracks), left_of_axis(fets)
    twins = {fet.twin: fet for fet in fets if fet.twin}
    # An inset is whole tracks, less a shift of the transistors under their straps.
    shift = -inset % pitch
    row, x, spots = Cell("row"), 0, []
    for fet in left[::-1] if twins else left:
        drawn = draw_fet(fet, process, shift)
        row.absorb(drawn, Trans(x, 0))
        spots.append((fet.name, x))
        x += drawn.width + gap
    row.width = x - gap
    if twins:
        length = left[0].size.fingers * process.front.finger_pitch(left[0].size.length)
        middle = spots[-1][1] + shift + length // 2
        row.width = 2 * (middle + centre_from_axis(left[0], process, spare_tracks) + inset)
        for name, x in spots:
            row.absorb(draw_fet(twins[name], process, shift), mirrored_at(row.width - x))
    return row
