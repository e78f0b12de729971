"""The interface of a converter's DAC."""

from abc import abstractmethod

from adcsmith.core.block import Block


class DacBlock(Block):
    """A converter's DAC.

    `evaluate` gives `settling_s`, in which its slowest step settles well within an LSB.
    """

    @property
    @abstractmethod
    def capacitance_f(self) -> float:
        """The capacitance that one side of the DAC must settle."""
