"""The comparisons with the record allow additions, and find removals and incompatible changes."""

import pytest

from released.surface import broken_parameters, key_types, lost_keys, lost_values, parameters


@pytest.mark.parametrize(
    ("present", "broken"),
    [
        (lambda a, b=1, *, c=None: 0, []),
        (lambda a=0, b=1, c=None, d=2, *more, e=3, **options: 0, []),
        (lambda a, b=1: 0, ["c=None"]),
        (lambda x, b=1, *, c=None: 0, ["a", "x"]),
        (lambda a, b=2, *, c=None: 0, ["b=1"]),
        (lambda a, b, *, c=None: 0, ["b=1"]),
        (lambda a, *, b=1, c=None: 0, ["b=1"]),
        (lambda a, x=0, b=1, *, c=None: 0, ["b=1"]),
        (lambda a, b=1, *, c=None, d: 0, ["d"]),
        (lambda a, /, b=1, *, c=None: 0, ["a", "a/"]),
    ],
)
def test_signatures(present, broken):
    assert broken_parameters(parameters(lambda a, b=1, *, c=None: 0), parameters(present)) == broken


@pytest.mark.parametrize(
    ("present", "lost"),
    [
        ({"a": 2.5, "b": [{"c": "y", "d": 0}], "e": "now known", "f": 0}, []),
        ({"a": 1, "b": [], "e": None}, []),
        ({"b": [{"c": "x"}]}, ["a", "e"]),
        ({"a": "1", "b": [{"c": "x"}], "e": None}, ["a"]),
        ({"a": None, "b": [{"d": "x"}], "e": None}, ["a", "b[].c"]),
        ({"a": 1, "b": {"c": "x"}, "e": None}, ["b", "b[]", "b[].c"]),
    ],
)
def test_report_keys(present, lost):
    assert lost_keys(key_types({"a": 1, "b": [{"c": "x"}], "e": None}), key_types(present)) == lost


@pytest.mark.parametrize(
    ("present", "lost"),
    [
        ({"a": {"b": 1, "x": 0}, "c": ["q", "p", "r"], "d": None}, []),
        ({"a": {"b": 2}, "c": ["p"]}, ["a.b", "c[q]", "d"]),
        ({"a": 1, "c": "p", "d": None}, ["a", "c"]),
    ],
)
def test_values(present, lost):
    assert lost_values({"a": {"b": 1}, "c": ["p", "q"], "d": None}, present) == lost
