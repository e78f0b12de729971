"""A recording through a dual-slope converter."""

from adcsmith.core.errors import InputError
from adcsmith.design.code_player import CodePlayer


class SlopePlayer(CodePlayer):
    def refuse_request(self) -> None:
        if self.request.engine == "spice":
            raise InputError("a dual-slope conversion takes ngspice up to hours; use --engine model")
