"""What the sampler and the comparator do to a top plate: they load it, bend it and drain it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from adcsmith.blocks.cdac.switches import sampler_table
from adcsmith.blocks.comparator.latched import comparator_table
from adcsmith.sizing.tables import levels
from adcsmith_cells.circuits.comparator import ComparatorSize
from adcsmith_cells.circuits.sampler import BootstrapSize
from adcsmith_cells.process.model import Process


@dataclass(frozen=True, eq=False)
class TopPlate:
    """`charge_c` is what the devices add to a sample of each of `levels_v`, with `boost_v` on the switch."""

    levels_v: NDArray[np.float64]
    charge_c: NDArray[np.float64]
    boost_v: NDArray[np.float64]
    capacitance_f: float
    leak_a: float
    hot_leak_a: float

    def bow_c(self, differential: bool) -> float:
        """The worst departure from a straight line. With a differential input, even orders cancel."""
        charge = self.charge_c - self.charge_c[::-1] if differential else self.charge_c
        return float(abs(charge - np.linspace(charge[0], charge[-1], len(charge))).max())


def top_plate(
    comparator: ComparatorSize, sampler: BootstrapSize, supply_v: float, process: Process
) -> TopPlate:
    gate = comparator_table(comparator, supply_v, process)["charge_c"]
    switch = sampler_table(sampler, supply_v, process)
    return TopPlate(
        levels_v=levels(supply_v),
        charge_c=gate + switch["charge_c"],
        boost_v=switch["boost_v"],
        capacitance_f=float(gate[-1] / supply_v + switch["off_f"]),
        leak_a=float(switch["leak_a"]),
        hot_leak_a=float(switch["hot_leak_a"]),
    )
