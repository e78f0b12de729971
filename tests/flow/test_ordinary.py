"""Ordinary specs over a required range: a prediction must foretell the build. `-s` prints each spec."""

import math
import random

import pytest

import adcsmith
from support.specs import DIFFERENTIAL_ONLY, SCHEMES, label, spec

REQUIRED = {"required": True, "temperature": [-40, 85]}


def ordinary(number):
    """8 to 12 bits and 100 S/s to 3 MS/s, with one in four above 1 MS/s."""
    draw, scheme = random.Random(number), SCHEMES[number % len(SCHEMES)]
    slowest, fastest = (1e6, 3e6) if number % 4 == 3 else (100, 1e6)
    rate_hz = math.exp(draw.uniform(math.log(slowest), math.log(fastest)))
    single = scheme not in DIFFERENTIAL_ONLY and draw.random() < 0.5
    return spec(
        draw.randint(8, 12),
        scheme,
        process=draw.choice(("sky130", "sg13g2")),
        sample_rate=float(f"{rate_hz:.2g}"),
        input="single-ended" if single else "differential",
    )


@pytest.mark.slow
@pytest.mark.parametrize("keys", map(ordinary, range(40)), ids=label)
def test_the_prediction_gives_the_build_s_verdict(keys, tmp_path):
    keys = keys | {"corners": REQUIRED}
    try:
        predicted = adcsmith.predict(keys)
    except adcsmith.InputError as refusal:
        pytest.skip(f"not applicable: {refusal}")
    assert adcsmith.build(keys, tmp_path)["passed"] == predicted["passed"]
