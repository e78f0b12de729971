"""The pins of any controller."""

from typing import Protocol


class LogicPins(Protocol):
    """A controller's pins. The user's pins are among the inputs and outputs."""

    @property
    def inputs(self) -> tuple[str, ...]: ...
    @property
    def outputs(self) -> tuple[str, ...]: ...
    @property
    def user_inputs(self) -> tuple[str, ...]: ...
    @property
    def user_outputs(self) -> tuple[str, ...]: ...
