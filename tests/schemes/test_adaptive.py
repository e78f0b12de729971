import numpy as np
import pytest
import wfdb
from scipy.signal import resample_poly

from adcsmith.model.tracking import Tracker
from support.recordings import ADAPTIVE_ECG, record


def play(full_codes):
    """Six bits, three tracked: in octal, the first digit is the MSBs. Modes are spelled F and r."""
    codes, modes = Tracker(6, 3).convert(full_codes)
    return codes, "".join("r" if reduced else "F" for reduced in modes)


def test_three_equal_msb_codes_start_reduced_mode():
    assert play([0o13, 0o23, 0o24, 0o23, 0o24, 0o24])[1] == "FFFFrr"
    assert play([0o03] * 5)[1] == "FFFrr"  # what reset left in the register is no conversion


@pytest.mark.parametrize(
    ("before", "lsbs", "stays"),
    [(3, 5, True), (2, 5, False), (4, 2, True), (5, 2, False), (7, 7, False), (0, 0, False)],
)
def test_extrapolation_and_the_guard_end_it(before, lsbs, stays):
    assert play([0o20 + before] * 3 + [0o20 + lsbs] * 2)[1] == "FFFr" + "Fr"[stays]


def test_a_jump_gives_one_code_stuck_at_the_edge_and_three_full_conversions():
    assert play([0o23] * 3 + [0o55] * 5) == ([0o23] * 3 + [0o27] + [0o55] * 4, "FFFrFFFr")
    assert play([0o23] * 3 + [0o05] + [0o23] * 4) == ([0o23] * 3 + [0o20] + [0o23] * 4, "FFFrFFFr")


def test_no_tracked_bits_means_no_reduced_mode():
    assert Tracker(6, 0).convert([9] * 5) == ([9] * 5, [False] * 5)


def test_state_carries_from_call_to_call():
    walk = (np.cumsum(np.random.default_rng(1).integers(-6, 7, 2000)) % 1024).tolist()
    tracker = Tracker(10, 5)
    assert [tracker.step(code) for code in walk] == list(zip(*Tracker(10, 5).convert(walk), strict=True))


@pytest.mark.parametrize("name", ADAPTIVE_ECG)
def test_published_figures_on_real_ecg(name):
    stem = str(record(f"ecg/{name}").with_suffix(""))
    millivolts = wfdb.rdrecord(stem, sampto=20 * 360, channel_names=["MLII"]).p_signal[:, 0]
    full = np.floor((resample_poly(0.72 * millivolts, 25, 9) / 3.6 + 0.5) * 1024).clip(0, 1023).astype(int)
    codes, modes = Tracker(10, 5).convert(full.tolist())
    got = 100 * np.mean(modes), 100 * np.mean(codes != full), 100 * np.abs(codes - full).max() / 1024
    assert got == pytest.approx(ADAPTIVE_ECG[name], abs=0.1)
