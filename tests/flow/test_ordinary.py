"""Ordinary specs over a required range: a prediction must foretell the build. `-s` prints each spec."""

import math
import random

import pytest

import adcsmith
from support.specs import DIFFERENTIAL_ONLY, SCHEMES, label, spec

pytestmark = pytest.mark.slow

COUNT = 40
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


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    """The prediction and the build of each spec that is not refused."""
    pairs = []
    for keys in (ordinary(number) | {"corners": REQUIRED} for number in range(COUNT)):
        try:
            pairs.append((adcsmith.predict(keys), adcsmith.build(keys, tmp_path_factory.mktemp("adc"))))
        except adcsmith.InputError as refusal:
            print(label(keys), refusal)
        else:
            print(label(keys), *(report["verdict"] for report in pairs[-1]))
    return pairs


def test_the_prediction_gives_the_build_s_verdict(reports):
    assert sum(predicted["passed"] != built["passed"] for predicted, built in reports) <= 2


def test_nine_in_ten_pass(reports):
    assert sum(built["passed"] for _, built in reports) >= 0.9 * COUNT


def test_the_predicted_energy_is_within_fifteen_percent(reports):
    predicted_j, built_j = (
        [each["energy_j"]["total"] for each in side] for side in zip(*reports, strict=True)
    )
    assert predicted_j == pytest.approx(built_j, rel=0.15, abs=0)
