"""Where two mirrored nets change sides, with as much capacitance on the one as on the other.

No crossing is its own mirror image, so this one leaves as little as it can to differ. Each net has an upright
riser on either side of the axis, and the router wires those as mirror images. A short link joins a net's two
risers. The links are mirror images but for their height, and lie midway between two supply straps.
"""

from klayout.db import Box, Trans

from adcsmith_cells.layout.cell import Cell, Shape, round_up
from adcsmith_cells.layout.vias import double_via, strap_width
from adcsmith_cells.process.model import Process

LINK_LEVEL, RISER_LEVEL = 1, 2
# The first net's risers, in tracks from the axis. The axis stays free for a net that both halves share, and
# a free track parts the two nets: what lies between them loads both twice.
_RISER_TRACKS = (-3, 1)


def strap_distance(process: Process) -> int:
    """The room that a crossover needs between the centre lines of the straps below and above it."""
    reach = -min(shape.box.bottom for shape in _one_net(process, ""))
    return 2 * (reach + process.metals[LINK_LEVEL].wide_space) + strap_width(process)


def draw_crossover(cell: Cell, process: Process, nets: tuple[str, str], y: int) -> list[Shape]:
    """Draw it on the cell's axis at the height `y`, and return the risers. Those of one net are joined."""
    risers: list[Shape] = []
    extent = Box()
    for net, turn in zip(nets, (Trans.R0, Trans.R180), strict=True):
        trans = Trans(turn, cell.width // 2, y)
        for layer, box, _ in _one_net(process, net):
            extent += cell.add(layer, trans * box, net).box
            if layer == process.metals[RISER_LEVEL].name:
                risers.append(cell.shapes[-1])
    # A level wire here would lie nearer to one link than to the other. An upright one crosses both.
    for level in (LINK_LEVEL, RISER_LEVEL + 1):
        cell.keepouts.append(Shape(process.metals[level].name, extent.enlarged(process.track_pitch[0], 0)))
    return risers


def _one_net(process: Process, net: str) -> list[Shape]:
    """The lower link and its risers, about the origin. The other net's are these, turned by 180°."""
    link, step = process.metals[LINK_LEVEL], 2 * process.grid
    pad = double_via(process, LINK_LEVEL, 0, 0, net, horizontal=False)[0].box
    top = -round_up(link.space, step) // 2
    xs = [tracks * process.track_pitch[0] for tracks in _RISER_TRACKS]
    shapes = [Shape(link.name, Box(xs[0], top - link.width, xs[1], top), net)]
    for x in xs:
        *below, above = double_via(process, LINK_LEVEL, x, top - pad.top, net, horizontal=False)
        shapes += [*below, above._replace(box=above.box + above.box.transformed(Trans(Trans.M0)))]
    return shapes
