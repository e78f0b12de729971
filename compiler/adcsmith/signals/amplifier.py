"""A front end's amplifier as a filter, between the electrodes and its converter."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy.signal import butter, lfilter, lfilter_zi

from adcsmith.model.prediction import Floats

_HIGHEST_CORNER = 0.45  # of the sample rate; a pole above that is left out


def amplified(
    blocks: Iterable[Floats],
    measured: Mapping[str, float],
    rate_hz: float,
    limit_v: float,
    random: np.random.Generator | None,
) -> Iterator[Floats]:
    """Volts from `vcm`, within `limit_v`. It starts settled on the first sample; with `random`, it has
    its noise."""
    corners = {"highpass": measured["high_pass_hz"], "lowpass": measured["low_pass_hz"]}
    poles = [
        butter(1, hertz, kind, fs=rate_hz)
        for kind, hertz in corners.items()
        if hertz < _HIGHEST_CORNER * rate_hz
    ]
    states: list[Floats] = []
    for block in blocks:
        for number, pole in enumerate(poles):
            if number == len(states):
                states.append(lfilter_zi(*pole) * block[0])
            block, states[number] = lfilter(*pole, block, zi=states[number])
        noise = 0.0 if random is None else measured["noise_v"] * random.standard_normal(len(block))
        yield np.clip(10 ** (measured["gain_db"] / 20) * (block + noise), -limit_v, limit_v)
