"""Extracted netlists in ngspice, driven through their pins."""

import shutil

import pytest

import adcsmith
from support.specs import SPECS, assert_signed_off, label, spec

pytestmark = pytest.mark.skipif(
    not (shutil.which("ngspice") and shutil.which("klayout")), reason="sign-off needs ngspice and klayout"
)

CONVERTERS = [
    spec(6, "conventional", "bridge", input="single-ended"),
    spec(6, "split", "segmented", redundancy=1),
    spec(6, "energy-saving"),
    spec(8, "merged", "bridge"),
    spec(
        6,
        "merged",
        input="single-ended",
        channels=3,
        clock="internal",
        timing="asynchronous",
        sample_rate="1 MS/s",
    ),
    spec(6, "monotonic", clock="internal", timing="asynchronous", sample_rate="1 kS/s"),
    spec(6, "adaptive", tracked_bits=2),
    spec(6, "conventional", timing="asynchronous", supply=1.0, sampling="boosted", sample_rate="20 kS/s"),
]


def signed_off(source, folder):
    report = adcsmith.build(source, folder, signoff=True)
    assert_signed_off(report)
    if "corners" in report:
        assert (report["checks"]["corners"]["status"] == "pass") == (not report["corners"]["failing"])
        assert "offset sigma" in report["checks"]["offset"]["reason"]


def test_a_small_converter_gives_the_model_s_codes(tmp_path):
    signed_off(spec(6, "monotonic", sample_rate="1 MS/s"), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("keys", CONVERTERS, ids=label)
def test_each_scheme_topology_and_timing_converts(keys, tmp_path):
    signed_off(keys, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sar10", "array8", "comparator", "sar10_low_energy"])
def test_shipped_specs_sign_off(name, tmp_path):
    signed_off(SPECS / f"{name}.yaml", tmp_path)
