from fractions import Fraction

import numpy as np
import pytest

from adcsmith.core.errors import InputError
from adcsmith.signals.stream import GapFiller, resampled

NAN = np.nan


@pytest.mark.parametrize("ratio", [Fraction(25, 9), Fraction(1, 3), Fraction(2500, 9), Fraction(160, 441)])
def test_a_sine_keeps_its_shape_across_the_blocks(ratio):
    count = int(600_000 / max(ratio, 1))

    def sine(at):
        return 1 + np.sin(0.02 * at)

    got = np.concatenate(list(resampled(np.array_split(sine(np.arange(count)), 7), ratio)))
    assert len(got) == np.ceil(count * ratio)
    error = np.abs(got - sine(np.arange(len(got)) / float(ratio)))
    edge = int(40 * max(ratio, 1))
    assert error[edge:-edge].max() < 2**-14
    assert error.max() < 0.03


@pytest.mark.parametrize("cut", range(9))
def test_short_gaps_are_bridged_wherever_the_blocks_end(cut):
    values, filler = np.array([NAN, 1, NAN, NAN, 4, 5, NAN, NAN]), GapFiller(100)
    assert np.concatenate(list(filler(np.split(values, [cut])))).tolist() == [1, 1, 2, 3, 4, 5, 5, 5]
    assert filler.filled == 5


def test_a_long_gap_is_refused_with_its_time():
    values = np.array([*[0.0] * 50, *[NAN] * 11, 0.0])
    with pytest.raises(InputError, match=r"--seconds 0\.5,"):
        list(GapFiller(100)(np.array_split(values, 20)))
