import klayout.db as db
import pytest

from adcsmith.extract.resistance import mean_resistance
from support.structures import traced_of

WIRE = [("a", "met1", 0, 0, 100_000, 200)]


def ohms(shapes, feed, loads, folder):
    ports = [(layer, db.Point(x, y)) for layer, x, y in (feed, *loads)]
    return mean_resistance(traced_of(shapes, folder), "a", ports[:1], ports[1:])


def test_a_wire_is_its_squares(tmp_path):
    assert ohms(WIRE, ("met1", 0, 100), [("met1", 100_000, 100)], tmp_path) == pytest.approx(
        500 * 0.125, rel=0.01
    )


def test_loads_spread_along_a_wire_see_a_third_of_it(tmp_path):
    loads = [("met1", x, 100) for x in range(500, 100_000, 1000)]
    assert ohms(WIRE, ("met1", 0, 100), loads, tmp_path) == pytest.approx(500 * 0.125 / 3, rel=0.02)


def test_vias_and_parallel_paths(tmp_path):
    over = [("a", "met2", 0, 0, 100_000, 200), *(("", "via", x, 25, x + 150, 175) for x in (25, 99_825))]
    expected = 1 / (1 / 62.5 + 1 / (62.5 + 2 * 4.5))
    assert ohms(WIRE + over, ("met1", 0, 100), [("met1", 100_000, 100)], tmp_path) == pytest.approx(
        expected, rel=0.02
    )
