"""Charge conservation on a capacitance matrix. It knows nothing of converters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from adcsmith.core.parasitics import Parasitics
from adcsmith.model.prediction import Floats


@dataclass(frozen=True, eq=False)
class Network:
    """The Maxwell matrix of `floating` then `driven` nets, one per die. Every other net is constant.

    Voltages and charges are changes from the instant at which the floating nets were released.
    """

    floating: tuple[str, ...]
    driven: tuple[str, ...]
    maxwell: Floats

    @classmethod
    def of(cls, parasitics: Parasitics, floating: Sequence[str], driven: Sequence[str]) -> "Network":
        index = {net: i for i, net in enumerate((*floating, *driven))}
        maxwell = np.zeros((1, len(index), len(index)))
        for pair, farads in parasitics.farads.items():
            _stamp(maxwell, index, pair, farads)
        return cls(tuple(floating), tuple(driven), maxwell)

    def with_dies(self, errors: Mapping[tuple[str, str], Floats]) -> "Network":
        """Copies of the nominal die; `errors` holds, for some capacitors, the farads added on each.

        They have only the floating nets' rows, which is all that voltages need, and so give no `charges`.
        """
        index = {net: i for i, net in enumerate((*self.floating, *self.driven))}
        maxwell = np.repeat(self.maxwell[:, : len(self.floating)], len(next(iter(errors.values()))), axis=0)
        for pair, farads in errors.items():
            _stamp(maxwell, index, pair, farads)
        return replace(self, maxwell=maxwell)

    def elastance(self) -> Floats:
        """Volts on each floating net per coulomb added to each: [die, floating, floating]."""
        count = len(self.floating)
        return np.asarray(np.linalg.inv(self.maxwell[:, :count, :count]), dtype=float)

    def transfer(self) -> Floats:
        """Volts on each floating net per volt on each driven one: [die, floating, driven]."""
        count = len(self.floating)
        return -self.elastance() @ self.maxwell[:, :count, count:]

    def voltages(self, steps: Floats) -> Floats:
        """The steps of all nets when the driven ones move by `steps` [state, driven]: [die, state, net]."""
        floating = steps @ self.transfer().transpose(0, 2, 1)
        return np.concatenate([floating, np.broadcast_to(steps, (len(floating), *steps.shape))], axis=2)

    def charges(self, steps: Floats) -> Floats:
        """The charge that each driven net takes for those steps: [die, state, driven]."""
        return self.voltages(steps) @ self.maxwell[:, :, len(self.floating) :]


def _stamp(maxwell: Floats, index: Mapping[str, int], pair: tuple[str, str], farads: float | Floats) -> None:
    ends = [index[net] for net in pair if net in index]
    for row in (end for end in ends if end < maxwell.shape[1]):
        for column in ends:
            maxwell[:, row, column] += farads if row == column else -farads
