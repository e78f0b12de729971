"""The PhysioNet recordings that lie beside the checkout, and what is published about them."""

from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
# Reduced mode, wrong codes and peak error, in percent, from a separate implementation of the thesis:
# 10 bits, 5 tracked, the first 20 s of MLII at 1 kS/s, gain 720, range ±1.8 V.
ADAPTIVE_ECG = {
    "100": (86.7, 0.86, 1.76),
    "105": (82.4, 1.44, 1.46),
    "106": (79.9, 1.21, 2.25),
    "115": (85.4, 0.69, 2.05),
    "202": (86.1, 1.13, 1.37),
}


def record(name: str) -> Path:
    """The header of a record such as `ecg/100`; skips the test where it is absent."""
    header = DATA / f"{name}.hea"
    if not header.is_file():
        pytest.skip(f"the PhysioNet record {name} is not in ../shared/data")
    return header
