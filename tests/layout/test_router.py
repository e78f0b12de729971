import pytest
from klayout.db import Box, Region

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, Shape, centred
from adcsmith_cells.layout.route.grid import Grid
from adcsmith_cells.layout.route.wiring import terminals_of, wire_up
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import PROCESS_NAMES, load_process
from support.layouts import SKY130


def routed(pins, columns, rows, walls=(), **constraints):
    """`pins` gives each net's (column, row) points on the first metal."""
    cell = Cell("test", columns * 460, rows * 340, keepouts=list(walls))
    shapes = [
        cell.add("met1", centred(230 + 460 * column, 170 + 340 * row, 320, 260), net)
        for net, points in pins.items()
        for column, row in points
    ]
    grid = Grid(SKY130, cell.outline)
    wire_up(cell, Circuit("test", (), **constraints), grid, terminals_of(grid, shapes))
    return cell


def metal(cell, net):
    return Region([shape.box for shape in cell.shapes if shape.net == net and shape.layer.startswith("met")])


def test_nets_that_all_cross_keep_their_spacing():
    cell = routed({f"n{i}": [(1, 1 + 2 * i), (18, 15 - 2 * i)] for i in range(8)}, 20, 17)
    for layer in SKY130.metals[1:4]:
        nets = [Region([s.box for s in cell.shapes if s[::2] == (layer.name, f"n{i}")]) for i in range(8)]
        for index, ours in enumerate(nets):
            for theirs in nets[:index]:
                assert (ours.sized(layer.space - 1) & theirs).is_empty()
    assert all(metal(cell, f"n{i}").merged().count() == 1 for i in range(8))


def test_a_net_with_no_way_through_is_an_error_not_an_open():
    walls = [Shape(layer.name, Box(4000, 0, 5000, 4000)) for layer in SKY130.metals]
    with pytest.raises(LayoutError, match="net lonely"):
        routed({"lonely": [(1, 5), (18, 5)]}, 20, 10, walls)


def test_other_wires_go_round_a_sensitive_net():
    pins = {"quiet": [(25, 20), (35, 20)], "clock": [(2, 22), (58, 22)]}
    for sensitive, comes_near in (((), True), (("quiet",), False)):
        cell = routed(pins, 61, 44, sensitive=sensitive)
        assert (metal(cell, "quiet").sized(1500) & metal(cell, "clock")).is_empty() != comes_near


def corner_gap(process, neighbours):
    """A cell and its pins. The cheapest route of net `a` turns corner to corner with the net's fixed metal,
    and up to two other nets stand as near to that gap as the rules allow."""
    (pitch_x, pitch_y), rules = process.track_pitch, process.metals[1]
    cell, space, side = Cell("test", 16 * pitch_x, 12 * pitch_y), rules.space, rules.width
    x, y = 8 * pitch_x + pitch_x // 2, 5 * pitch_y + pitch_y // 2
    ends = ((x - 6 * pitch_x, y), (x, y - 3 * pitch_y))
    pins = [cell.add(rules.name, centred(*end, rules.width, rules.width), "a") for end in ends]
    cell.keepouts.append(Shape(rules.name, Box(0, 0, x - pitch_x, y - pitch_y)))
    square = Box(0, 0, side, side).moved(x + rules.width // 2, y + rules.width // 2)
    gap = 2 * space // 3 // 10 * 10
    cell.add(rules.name, square.moved(gap, gap), "a")
    for number, step in enumerate([(gap - space - side, space), (space, gap - space - side)][:neighbours]):
        cell.add(rules.name, square.moved(*step), f"other{number}")
    return cell, pins


def wired(cell, pins, process):
    grid = Grid(process, cell.outline)
    wire_up(cell, Circuit("test", ()), grid, terminals_of(grid, pins))


def violations(cell, process):
    layers = ((m, Region([s.box for s in cell.shapes if s.layer == m.name])) for m in process.metals)
    return [pair for m, each in layers for pair in each.space_check(m.space) + each.width_check(m.width)]


@pytest.mark.parametrize("neighbours", [0, 1, 2])
@pytest.mark.parametrize("name", PROCESS_NAMES)
def test_a_gap_between_a_net_s_own_corners_is_patched_or_avoided(name, neighbours):
    process = load_process(name)
    cell, pins = corner_gap(process, neighbours)
    wired(cell, pins, process)
    assert violations(cell, process) == []
    ours = Region([shape.box for shape in cell.shapes if shape.net == "a"]).merged()
    assert ours.interacting(Region([pin.box for pin in pins])).count() == 1


def test_a_gap_that_no_route_avoids_is_an_error_not_a_violation():
    cell, pins = corner_gap(SKY130, 2)
    pins[0] = cell.add("met1", pins[0].box + pins[1].box.moved(0, 3 * 340), "a")
    with pytest.raises(LayoutError, match="no legal met1 for net a"):
        wired(cell, pins, SKY130)
