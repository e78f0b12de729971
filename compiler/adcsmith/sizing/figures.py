"""What the transistors add to a converter: noise, offset, charge, delay and energy."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from adcsmith.parasitics import Parasitics
from adcsmith.sizing.plan import SarPlan
from adcsmith_cells.process.model import Process

Source = Literal["simulated", "estimated", "assumed"]


@dataclass(frozen=True)
class AnalogFigures:
    """Typical corner, 27 °C, SI units; energies are per conversion.

    The comparator's common mode may move, so its noise and offsets have one value per decision, first
    decision first. It finds `top_p` the higher when `top_p - top_n` exceeds the offset. Each row of
    `comparator_mismatch_v` is the offset from one sigma of an independent cause: a die draws one normal
    number per row and adds the rows up.

    A top plate that sampled `v` holds `sampled_charge(v)` besides the charge on its capacitors and wires.
    While it converts, its devices count as `top_capacitance_f` to ground. `bottom_capacitance_f` is the
    switches' own capacitance on each bottom plate: `switches_energy_j` leaves out the charging of it, and
    of the gates that the logic drives.
    """

    comparator_noise_v: tuple[float, ...]
    comparator_offset_v: tuple[float, ...]
    comparator_mismatch_v: tuple[tuple[float, ...], ...]
    comparator_delay_s: float
    comparator_energy_j: float
    switches_energy_j: float
    static_power_w: float
    bottom_capacitance_f: Mapping[str, float]
    top_capacitance_f: float
    sampled_charge_c: tuple[float, ...]
    sources: Mapping[str, Source]

    def sampled_charge(self, volts: ArrayLike) -> NDArray[np.float64]:
        """Coulombs; `sampled_charge_c` holds this polynomial's coefficients, constant term first."""
        return np.asarray(np.polynomial.polynomial.polyval(np.asarray(volts), self.sampled_charge_c))


def analog_figures(plan: SarPlan, process: Process, parasitics: Parasitics | None = None) -> AnalogFigures:
    bits = plan.dac.resolution
    bottoms: dict[str, float] = {}
    for switch in (*plan.switches["p"], *plan.switches["n"]):
        bottoms[switch.plate] = bottoms.get(switch.plate, 0.0) + switch.size.fingers * 0.7e-15
    return AnalogFigures(
        comparator_noise_v=(0.4e-3,) * bits,
        comparator_offset_v=(0.0,) * bits,
        comparator_mismatch_v=((3e-3,) * bits,),
        comparator_delay_s=5e-9,
        comparator_energy_j=bits * 0.2e-12,
        switches_energy_j=0.3e-12,
        static_power_w=1e-9,
        bottom_capacitance_f=bottoms,
        top_capacitance_f=8e-15,
        sampled_charge_c=(-3e-15, 8e-15),
        sources={field.name: "assumed" for field in fields(AnalogFigures) if field.name != "sources"},
    )
