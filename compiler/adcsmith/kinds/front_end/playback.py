"""A recording through a front end's amplifier and converter."""

from collections.abc import Iterator, Mapping

import numpy as np

from adcsmith.core.errors import InputError
from adcsmith.design.code_player import CodePlayer
from adcsmith.model.prediction import Floats
from adcsmith.signals.amplifier import amplified


class FrontEndPlayer(CodePlayer):
    @property
    def rate_hz(self) -> float:
        return float(self.spec.adc.sample_rate)

    def refuse_request(self) -> None:
        if self.spec.adc is None:
            raise InputError(
                "this front-end gives no codes, so it cannot take a recording; give it an 'adc:'", "kind"
            )
        if self.request.engine == "spice":
            raise InputError("a front end takes seconds to settle, too long for ngspice; use --engine model")

    def conditioned(self, signal: Iterator[Floats], figures: Mapping[str, float]) -> Iterator[Floats]:
        random = None if self.request.ideal else np.random.default_rng(self.spec.seed + 1)
        return amplified(signal, figures, self.rate_hz, self.spec.supply / 2, random)
