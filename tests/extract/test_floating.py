import pytest

from adcsmith.extract.floating import eliminate


def test_floating_plates_are_capacitors_in_series():
    chain = {("a", "f1"): 6e-15, ("f1", "f2"): 3e-15, ("f2", "z"): 2e-15, ("a", "z"): 5e-15}
    assert eliminate(chain, {"f1", "f2"}) == {("a", "z"): pytest.approx(6e-15, abs=1e-21)}


def test_a_floating_star_becomes_its_triangle():
    star = {("a", "f"): 1e-15, ("b", "f"): 2e-15, ("c", "f"): 5e-15}
    triangle = {("a", "b"): 2e-15 / 8, ("a", "c"): 5e-15 / 8, ("b", "c"): 10e-15 / 8}
    assert eliminate(star, {"f"}) == pytest.approx(triangle, abs=1e-21)
