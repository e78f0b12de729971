import pytest
from klayout.db import Box, Region

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, Shape, centred
from adcsmith_cells.layout.route.grid import Grid
from adcsmith_cells.layout.route.wiring import terminals_of, wire_up
from adcsmith_cells.netlist import Circuit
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
