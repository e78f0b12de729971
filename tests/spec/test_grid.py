"""Sweep files: lists and ranges, as points."""

import numpy as np
import pytest

from adcsmith import InputError, load_spec
from adcsmith.spec.grid import load_grid
from support.specs import SPECS, ota, spec

BASE = {"process": "sky130", "resolution": "8", "switching": "merged"}


@pytest.fixture
def grid(tmp_path):
    def grid(text, encoding="utf-8"):
        lines = [f"{key}: {value}" for key, value in BASE.items() if f"\n{key}:" not in f"\n{text}"]
        (tmp_path / "my sweep.yaml").write_text("\n".join([text, *lines]), encoding=encoding)
        return load_grid(tmp_path / "my sweep.yaml")

    return grid


def values(found, key):
    def at(section, name, *rest):
        return at(section[name], *rest) if rest else section.get(name)

    return [at(point.spec.as_dict(), *key.split(".")) for point in found.points]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("resolution: [6, 8 bits]", [6, 8]),
        ("resolution:\n- 6\n- 7", [6, 7]),
        ("resolution: 6..9", [6, 7, 8, 9]),
        ("resolution: 6 TO 12 bits step 3", [6, 9, 12]),
        ("resolution: [6 to 8, 8, 12]", [6, 7, 8, 12]),
        ("resolution: {from: 6, to: 11, step: 2}", [6, 8, 10]),
        ("supply: 1.2 to 1.8 V step 200 mV", [1.2, 1.4, 1.6, 1.8]),
        ("supply: from 1.1 V to 1.4 V, step 0.1", [1.1, 1.2, 1.3, 1.4]),
        ("supply: 1,2 V to 1,8 V step 0,3 V", [1.2, 1.5, 1.8]),
        ("supply: 1.0..1.8 in 3 points", [1.0, 1.4, 1.8]),
        ("sample_rate: 10 kS/s to 1 MS/s in 3 log points", [1e4, 1e5, 1e6]),
        ("sample_rate: {from: 1e4, to: 1e6, points: 3, scale: log}", [1e4, 1e5, 1e6]),
        ("sample_rate: 125 kS/s to 1 MHz times 2", [125e3, 250e3, 500e3, 1e6]),
        ("sample_rate: [1 MS/s, 1000k, 2e6]", [1e6, 2e6]),
        ("switching: [vcm, merged, auto]", ["merged", "auto"]),
        ("fill: [yes, no]", [True, False]),
    ],
)
def test_lists_and_ranges(grid, text, expected):
    key = text.partition(":")[0]
    assert (grid(text).keys, values(grid(text), key)) == ([key], expected)


def test_sections_sweep_whole_or_key_by_key(grid):
    found = grid("dac: [binary, {topology: bridge, unit: [2 fF, 4 fF]}]\ntargets: {area: [null, 0.01 mm2]}")
    assert found.keys == ["dac.topology", "targets.area", "dac.unit"]
    assert list(zip(values(found, "dac.topology"), values(found, "dac.unit"), strict=True))[::2] == [
        ("binary", "auto"),
        ("bridge", 2e-15),
        ("bridge", 4e-15),
    ]
    assert values(found, "targets.area") == [None, 1e-8] * 3
    areas = grid("targets: {area: 5000 µm² to 0.01 mm2 in 2 points}", "utf-16")
    assert values(areas, "targets.area") == [5e-9, 1e-8]


def test_a_value_that_is_always_a_list_or_a_range_stays_whole(grid):
    one = grid("corners: {process: [slow, fast], temperature: 0 to 85}\ntapeout: {title: 6 to 8 bits}")
    assert (one.keys, values(one, "tapeout.title")) == ([], ["6 to 8 bits"])
    assert values(one, "corners.temperature") == [[0, 85]]
    many = grid("corners: {process: [[slow, fast], typical], temperature: [0 to 85, [-40, 27]]}")
    assert values(many, "corners.process")[::2] == [["slow", "fast"], ["typical"]]
    assert values(many, "corners.temperature")[:2] == [[0, 85], [-40, 27]]
    amplifier = ota("two-stage", "1 pF", 60, "1 MHz")
    assert values(load_grid(amplifier | {"band": [1, 100]}), "band") == [[1, 100]]
    assert values(load_grid(amplifier | {"band": ["1 to 100", (2, 50)]}), "band") == [[1, 100], [2, 50]]


def test_python_s_own_sequences_serve():
    found = load_grid(spec(range(6, 8), ("split",), supply=np.linspace(1.2, 1.8, 2)))
    assert [(p.spec.resolution, p.spec.supply) for p in found.points] == [
        (6, 1.2),
        (6, 1.8),
        (7, 1.2),
        (7, 1.8),
    ]


def test_an_invalid_point_keeps_its_reason_and_an_id_outlasts_edits(grid):
    found = grid("switching: [monotonic, merged, mergd]\ninput: single-ended")
    assert [point.refusal and point.refusal.key for point in found.points] == ["input", None, "switching"]
    assert found.points[1].id == grid("resolution: [6, 8]\ninput: single-ended").points[1].id
    assert found.name == found.points[1].spec.name == "my_sweep"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("resolution: []", "list is empty"),
        ("resolution: 10 to 6", "backwards"),
        ("resolution: 6 to ten", "'ten' in this range is not a number"),
        ("resolution: 6 to 8 step 0", "above zero"),
        ("resolution: {from: 6, till: 8}", "a range has 'from', 'to'"),
        ("resolution: [20, 30]", "outside 6 bits to 14 bits"),
        ("supply: 1.2 V to 1.8 V", "needs no step"),
        ("supply: 1.2 V to 1.8 V step 1 fF", "mixes 'V' and 'fF'"),
        ("supply: 1.2 V to 1.8 V in 1 points", "from 2 up"),
        ("sample_rate: 1 kS/s to 1 MS/s step 100", "mixes"),
        ("sample_rate: 1 kS/s to 1e6 in 3 points", "mixes"),
        ("sample_rate: 1e5 to 1 MS/s in 3 points", "backwards"),
        ("sample_rate: 0 to 10 times 2", "above zero"),
        ("sample_rate: 1 to 10 times 1", "above 1"),
        ("seed: 1 to 1e15", "1,000,000,000,000,000 values, and a sweep at most 10,000"),
        ("seed: [1 to 9000, 10000 to 19000]", "at most 10,000 points"),
        ("resolutoin: [6, 7]", "did you mean 'resolution'"),
        ("dac.unit: [1 fF, 2 fF]", "indent it under its section"),
    ],
)
def test_mistakes_name_their_line(grid, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        grid(text)
    assert refusal.value.line == 1


def test_the_limit_is_on_the_product(grid):
    with pytest.raises(InputError, match="5,001 of seed × 2 of resolution are more"):
        grid("seed: 0 to 5000\nresolution: [6, 7]")


def test_the_shipped_sweep_is_valid_and_no_ordinary_spec():
    assert [bool(point.spec) for point in load_grid(SPECS / "sweeps/sar.yaml").points] == [True] * 36
    with pytest.raises(InputError, match="adcsmith sweep"):
        load_spec(SPECS / "sweeps/sar.yaml")


def test_corners_that_are_left_out_and_corners_that_are_only_reported_are_two_points():
    keys = {"process": "sky130", "resolution": 6, "switching": "merged"}
    points = load_grid(keys | {"corners": {"required": [None, False, "no", True]}}).points
    assert [point.spec.corners.required for point in points] == [None, False, True]
    assert len({point.id for point in points}) == 3
