"""Gate-level simulation against the model, for every code of every kind of small converter."""

from dataclasses import replace

import numpy as np
import pytest

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes import make_dac
from adcsmith.blocks.sar_logic.features import Features
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.model.tracking import Tracker
from support.closed_loop import convert

EVERY_CODE = np.random.default_rng(1).permutation(64)
SHAPES = {
    "binary": {},
    "bridge": {"topology": "bridge", "msb_bits": 3},
    "segmented": {"topology": "segmented", "msb_bits": 3},
}
each_timing = pytest.mark.parametrize(
    "features",
    [
        Features(),
        Features(delay_cells=5),
        Features(delay_cells=5, burst=True),
        Features(delay_cells=1, quick_cells=8),
    ],
    ids=["clocked", "self-timed", "burst", "quick"],
)


def shares(codes):
    return (np.asarray(codes) + 0.5) / 64 - 0.5


@each_timing
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("scheme", ["conventional", "split", "energy-saving", "monotonic", "merged"])
def test_every_code(scheme, shape, features, tmp_path):
    dac = make_dac(scheme, 6, **SHAPES[shape])
    model = Converter(dac, exact_parasitics(dac, 1e-15), 1.0)
    run = convert(dac, shares(EVERY_CODE), tmp_path, features)
    assert run.codes == model.codes(2 * shares(EVERY_CODE)).tolist() == EVERY_CODE.tolist()
    assert set(run.decisions) == {6}


@each_timing
@pytest.mark.parametrize(
    ("scheme", "keys"),
    [
        ("monotonic", {"redundancy": 3}),
        ("split", {"redundancy": 1, "topology": "segmented", "msb_bits": 2}),
        ("merged", {"redundancy": 2, "differential": False, "topology": "bridge", "msb_bits": 3}),
        ("conventional", {"differential": False}),
    ],
)
def test_redundancy_and_a_single_input(scheme, keys, features, tmp_path):
    run = convert(make_dac(scheme, 6, **keys), shares(EVERY_CODE), tmp_path, features)
    assert run.codes == EVERY_CODE.tolist()
    assert set(run.decisions) == {6 + keys.get("redundancy", 0)}


@each_timing
@pytest.mark.parametrize("tracked", [1, 2, 3, 4])
def test_adaptive_logic_is_the_reference_tracker(tracked, features, tmp_path):
    random = np.random.default_rng(tracked)
    steps = random.integers(-2, 3, 300) * (random.random(300) < 0.5) + 23 * (random.random(300) < 0.04)
    full = [*EVERY_CODE, *(np.cumsum(steps) % 64)]
    codes, reduced = Tracker(6, tracked).convert(full)
    assert 0.1 < np.mean(reduced) < 0.9 and codes != full
    run = convert(
        make_dac("adaptive", 6, tracked_bits=tracked), shares(full), tmp_path, features, seed=tracked
    )
    assert run.codes == codes
    assert run.decisions == [6 - tracked * each for each in reduced]


@each_timing
@pytest.mark.parametrize(
    ("scheme", "channels", "stages"), [("monotonic", 8, 1), ("split", 3, 3), ("merged", 2, 0)]
)
def test_multiplexer_serial_output_and_own_clock(scheme, channels, stages, features, tmp_path):
    codes = EVERY_CODE[:12].tolist()
    features = replace(features, channels=channels, serial=True, divider_stages=stages)
    run = convert(make_dac(scheme, 6), shares(codes), tmp_path, features)
    assert run.codes == run.serial == codes
    assert run.selected == [1 << n % channels for n in range(12)]
    assert run.running_at_end == (stages == 0)
