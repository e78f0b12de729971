"""From a recording's blocks to the converter's samples: gaps bridged, and the rate changed."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np
from scipy.signal import firwin, resample_poly

from adcsmith.core.errors import InputError
from adcsmith.model.prediction import Floats

LONGEST_GAP = 10  # samples
_HALF_TAPS = 10
# Keeps the ripple between the filter's phases under a 14-bit step.
_WINDOW = ("kaiser", 10.0)
_OUTPUT_BLOCK = 200_000
_LARGEST_FACTOR = 100_000


def first(blocks: Iterable[Floats], count: int) -> Iterator[Floats]:
    for block in blocks:
        yield block[:count]
        if (count := count - len(block)) <= 0:
            return


class GapFiller:
    """Bridges a few missing values with a straight line, counts them in `filled`, and refuses more."""

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz, self.filled = rate_hz, 0

    def __call__(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        # `held` is the last good value, which has been given out, and the missing ones since.
        held, given, seen = np.zeros(0), 0, 0
        for block in blocks:
            values, seen = np.concatenate([held, block]), seen + len(block)
            good = np.flatnonzero(np.isfinite(values))
            bounds = np.concatenate([[-1], good, [len(values)]])
            if len(wide := np.flatnonzero(np.diff(bounds) > LONGEST_GAP + 1)):
                self._refuse((seen - len(values) + bounds[wide[0]] + 1) / self.rate_hz)
            if len(good):
                self.filled += int(good[-1]) + 1 - len(good)
                yield np.interp(np.arange(given, good[-1] + 1), good, values[good])
                values, given = values[good[-1] :], 1
            held = values
        if len(held) and not given:
            self._refuse(0.0)
        if len(held) > 1:
            self.filled += len(held) - 1
            yield np.full(len(held) - 1, held[0])

    def _refuse(self, start_s: float) -> None:
        remedy = (
            f"Stop before it with --seconds {start_s:.6g}, or" if start_s else "Choose another channel, or"
        )
        raise InputError(
            f"the recording has a gap from {start_s:.6g} s, too long to bridge. {remedy} cut it out."
        )


def rate_ratio(to_hz: float, from_hz: float) -> Fraction:
    ratio = Fraction(to_hz / from_hz)
    if not 1 / _LARGEST_FACTOR <= ratio <= _LARGEST_FACTOR:
        raise InputError(
            f"a recording at {from_hz:g} S/s is too far from the converter's {to_hz:g} S/s; "
            "change the spec's sample_rate, or give --rate"
        )
    return ratio.limit_denominator(math.ceil(_LARGEST_FACTOR / max(float(ratio), 1.0)))


def resampled(blocks: Iterable[Floats], ratio: Fraction) -> Iterator[Floats]:
    """A polyphase filter, block by block. Beyond its ends the signal is taken to stand still."""
    up, down = ratio.numerator, ratio.denominator
    if ratio == 1:
        yield from blocks
        return
    taps = firwin(2 * _HALF_TAPS * max(up, down) + 1, 1 / max(up, down), window=_WINDOW)
    # Both are whole multiples of `down`, so that every block starts on the same phase.
    margin = down * math.ceil((_HALF_TAPS * max(up, down) / up + 1) / down)
    stride = down * max(_OUTPUT_BLOCK // max(up, down), 1)

    def filtered(values: Floats) -> Floats:
        count = math.ceil((len(values) - 2 * margin) * ratio)
        return np.asarray(resample_poly(values, up, down, window=taps)[margin * up // down :][:count])

    waiting = np.zeros(0)
    for block in filter(len, blocks):
        waiting = np.concatenate([waiting if len(waiting) else np.full(margin, block[0]), block])
        while len(waiting) >= stride + 2 * margin:
            yield filtered(waiting[: stride + 2 * margin])
            waiting = waiting[stride:]
    yield filtered(np.append(waiting, np.full(margin, waiting[-1])))
