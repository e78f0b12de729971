import numpy as np
import pytest
from scipy.constants import epsilon_0

from adcsmith.extract.field import graded_lines, induced_charge
from adcsmith.extract.units import FINEST_NM, solve_units
from support.fastcap import UNIFORM, fastcap
from support.structures import PROCESS, ROW, bare, coupled, mom_array, scene_of


def own_net(column, row):
    return f"b{column}{row}"


def unit_farads(shapes, finest=FINEST_NM):
    """Each net's capacitance to `top`, from the field solutions alone."""
    scene = scene_of(shapes)
    fields = solve_units(scene, PROCESS, finest)
    to_top = (fields.pairs == scene.nets.index("top")).any(axis=1)
    return {
        net: fields.farads[to_top & (fields.pairs == number).any(axis=1)].sum()
        for number, net in enumerate(scene.nets)
        if net.startswith("b")
    }


def tracks(net, columns, rows, length=2500):
    """A met1 wire under each row of plates."""
    return [(net, "met1", 0, y + 545, columns * (length + 900), y + 685) for y in range(0, rows * ROW, ROW)]


def test_plates_with_two_films_give_the_series_formula():
    lines = (np.array([-1, 0, 40, 100, 250, 400, 401.0]), *[graded_lines([0, 1000], 50)] * 2)
    metal = np.zeros([len(axis) - 1 for axis in lines], bool)
    metal[[0, -1]] = True
    driven = metal.copy()
    driven[-1] = False
    charge = induced_charge(lines, np.array([1, 7, 7, 4, 4, 1.0]), metal, driven)
    assert charge.sum() / (epsilon_0 * 1e-12 / (100e-9 / 7 + 300e-9 / 4)) == pytest.approx(1, rel=1e-5)


def test_the_grid_is_converged():
    shapes = mom_array(1, 1, own_net)
    coarse, used, fine = (unit_farads(shapes, FINEST_NM * scale)["b00"] for scale in (2, 1, 0.4))
    assert abs(used - fine) < abs(coarse - fine) / 2
    assert used / fine == pytest.approx(1, rel=0.006)


@pytest.mark.slow
def test_a_unit_among_its_neighbours_agrees_with_a_fine_fastcap_mesh():
    shapes = mom_array(1, 1, own_net, length=1500)
    reference = fastcap(shapes, 250, substrate=False)["b00", "top"]
    assert coupled(shapes, UNIFORM).between("b00", "top") / reference == pytest.approx(1, rel=0.02)


@pytest.mark.slow
def test_an_array_s_edge_and_corner_agree_with_fastcap():
    """Three units by two, without dummies beyond them: the ends of a row are corners, its middle an edge."""
    nets = {(0, 0): "corner", (1, 0): "edge"}
    whole = mom_array(3, 2, lambda column, row: nets.get((column, row), "rest"), length=1500)
    shapes = bare(whole, 3 * 2400, 2 * ROW)
    coarse, fine = (fastcap(shapes, panel) for panel in (400, 250))
    extracted = coupled(shapes, UNIFORM)
    for unit in ("corner", "edge"):
        print(unit, coarse[unit, "top"], fine[unit, "top"], extracted.between(unit, "top"))
        assert coarse[unit, "top"] / fine[unit, "top"] == pytest.approx(1, rel=0.02)
        assert extracted.between(unit, "top") / fine[unit, "top"] == pytest.approx(1, rel=0.05)


def test_equal_units_are_equal_at_corners_edges_and_inside():
    values = np.array(list(unit_farads(mom_array(4, 4, own_net) + tracks("track", 4, 2)).values()))
    assert len(values) == 16
    assert values / values[0] == pytest.approx(1, rel=1e-9)


def test_a_damaged_unit_is_extracted_as_drawn():
    whole = mom_array(3, 3, own_net)
    shortened = [(*s[:4], s[4] - 1000, s[5]) if s[:2] == ("b11", "met3") else s for s in whole]
    before, after = unit_farads(whole), unit_farads(shortened)
    # The lost sidewalls alone, as parallel plates; the plate and lid take up some of their field.
    sidewalls = 2 * 4.1 * epsilon_0 * 1e-6 * 845 / 300
    assert 0.5 * sidewalls < before["b11"] - after["b11"] < 1.2 * sidewalls
    assert after["b00"] / before["b00"] == pytest.approx(1, rel=1e-9)


def test_marking_units_changes_the_method_but_not_the_answer():
    marked = mom_array(2, 2, own_net) + tracks("track", 2, 2)
    solved, walked = coupled(marked), coupled(s for s in marked if s[1] != "marker")
    for a, b, error in (
        ("top", "b00", 0.04),
        ("top", "vss", 0.03),
        ("b00", "b01", 0.1),
        ("b00", "track", 0.1),
    ):
        assert solved.between(a, b) / walked.between(a, b) == pytest.approx(1, rel=error)
    assert solved.between("top", "track") < 2e-3 * 4 * solved.between("top", "b00")


def test_field_through_the_slots_agrees_with_plain_walks():
    sheet = [("sheet", "met1", 0, 0, 2 * 3400, 2 * ROW)]
    marked = mom_array(2, 2, own_net) + sheet
    solved, walked = coupled(marked), coupled(s for s in marked if s[1] != "marker")
    assert solved.between("top", "sheet") / walked.between("top", "sheet") == pytest.approx(1, rel=0.2)


@pytest.mark.parametrize(("fingers", "length"), [(1, 1500), (1, 4000), (1, 8000), (3, 2500)])
def test_the_estimate_before_layout_follows_the_field(fingers, length):
    solved = unit_farads(mom_array(1, 1, own_net, length, fingers))["b00"]
    assert PROCESS.mom.capacitance(fingers, length) / solved == pytest.approx(1, rel=0.005 * fingers)


def test_the_estimated_bottom_stray_follows_the_extraction():
    parasitics = coupled(mom_array(3, 3, own_net) + tracks("track", 3, 3))
    stray = parasitics.total("b11") / parasitics.between("b11", "top") - 1
    assert PROCESS.mom.bottom_stray == pytest.approx(stray, rel=0.05)
