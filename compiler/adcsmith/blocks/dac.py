"""The interface of a converter's DAC."""

from abc import abstractmethod

from adcsmith.core.block import Block


class DacBlock(Block):
    """`evaluate` gives `settling_s`, the time that the slowest step takes to settle well within an LSB."""

    @property
    @abstractmethod
    def capacitance_f(self) -> float:
        """The capacitance that one side of it settles."""
