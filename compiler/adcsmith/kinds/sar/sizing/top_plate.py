"""The effects of the sampler and the comparator on a top plate: load, nonlinear charge and leakage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from adcsmith.blocks.comparator.latched import LatchedComparator
from adcsmith.blocks.sampler.role import Sampler
from adcsmith.sizing.tables import levels


@dataclass(frozen=True, eq=False)
class TopPlate:
    """A top plate's devices.

    They add `charge_c` to a sample of each of `levels_v`, with `boost_v` on the switch.
    """

    levels_v: NDArray[np.float64]
    charge_c: NDArray[np.float64]
    boost_v: NDArray[np.float64]
    capacitance_f: float
    leak_a: float
    hot_leak_a: float

    def nonlinear_charge_c(self, differential: bool) -> float:
        """The peak nonlinearity of the charge. With a differential input, even orders cancel."""
        charge = self.charge_c - self.charge_c[::-1] if differential else self.charge_c
        return float(abs(charge - np.linspace(charge[0], charge[-1], len(charge))).max())


def top_plate(comparator: LatchedComparator, sampler: Sampler) -> TopPlate:
    gate, switch, supply_v = comparator.table["charge_c"], sampler.table, sampler.supply_v
    return TopPlate(
        levels_v=levels(supply_v),
        charge_c=gate + switch["charge_c"],
        boost_v=switch["boost_v"],
        capacitance_f=float(gate[-1] / supply_v + switch["off_f"]),
        leak_a=float(switch["leak_a"]),
        hot_leak_a=float(switch["hot_leak_a"]),
    )
