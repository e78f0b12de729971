"""The transistors' contribution to a converter: noise, offset, charge, delay and energy."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from adcsmith.blocks.cdac.schemes.dac import SIDES
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Source
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.top_plate import TopPlate
from adcsmith.sizing.fets import fet_table, gate_load_f, width_um
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.netlist import Fet, FetSize
from adcsmith_cells.process.model import Process

_CHARGE_ORDER = 5


@dataclass(frozen=True)
class AnalogFigures:
    """The transistors' figures at the typical corner and 27 °C, in SI units. Energies are per conversion.

    The comparator's common mode may move, so its noise, offsets and energy have one value per decision, first
    decision first. It finds `top_p` the higher when `top_p - top_n` exceeds the offset. Each row of
    `comparator_mismatch_v` is the offset from one sigma of an independent cause: a die draws one normal
    number per row and adds the rows up.

    A top plate that sampled `v` holds `sampled_charge(v)` besides the charge on its capacitors and wires.
    While it converts, its devices count as `top_capacitance_f` to ground. `bottom_capacitance_f` is the
    switches' own capacitance on each plate they work: `switches_energy_j` leaves out the charging of it, and
    of the gates that the logic drives.
    """

    comparator_noise_v: tuple[float, ...]
    comparator_offset_v: tuple[float, ...]
    comparator_mismatch_v: tuple[tuple[float, ...], ...]
    comparator_kick_c: tuple[float, ...]
    comparator_amplifying_s: tuple[float, ...]
    comparator_delay_s: float
    comparator_energy_j: tuple[float, ...]
    clock_energy_j: float
    switches_energy_j: float
    static_power_w: float
    bottom_capacitance_f: Mapping[str, float]
    top_capacitance_f: float
    sampled_charge_c: tuple[float, ...]
    sources: Mapping[str, Source]

    def sampled_charge(self, volts: ArrayLike) -> NDArray[np.float64]:
        """The charge in coulombs. `sampled_charge_c` holds the coefficients, constant term first."""
        return np.asarray(np.polynomial.polynomial.polyval(np.asarray(volts), self.sampled_charge_c))


def analog_figures(plan: SarPlan, process: Process, parasitics: Parasitics | None = None) -> AnalogFigures:
    """The plan's analog figures. Without `parasitics`, each block has the wires expected before layout."""
    latch = plan.comparator.figures(parasitics, "comparator/")
    plate = plan.top_plate
    charge = plate.charge_c - (_coupled_charge(plate, parasitics) if parasitics else 0.0)
    done_j = _done_energy(plan, process)
    return AnalogFigures(
        comparator_noise_v=latch.noise_v,
        comparator_offset_v=latch.offset_v,
        comparator_mismatch_v=latch.mismatch_v,
        comparator_kick_c=latch.kick_c,
        comparator_amplifying_s=latch.amplifying_s,
        comparator_delay_s=latch.delay_s,
        comparator_energy_j=tuple(joules + done_j for joules in latch.energy_j),
        clock_energy_j=plan.clock.energy_j * plan.clocks_per_conversion if plan.clock else 0.0,
        switches_energy_j=_bootstraps_energy(plan, process, parasitics),
        static_power_w=_static_power(plan, process),
        bottom_capacitance_f=plan.cdac.switch_loads_f,
        top_capacitance_f=plate.capacitance_f,
        sampled_charge_c=tuple(
            np.polynomial.polynomial.polyfit(plate.levels_v, charge, _CHARGE_ORDER).tolist()
        ),
        sources={
            **{f"comparator_{figure}": source for figure, source in latch.sources.items()},
            "switches_energy_j": "simulated",
            "clock_energy_j": "simulated",
            "static_power_w": "estimated",
            "bottom_capacitance_f": "simulated",
            "top_capacitance_f": "simulated",
            "sampled_charge_c": "simulated",
        },
    )


def _done_energy(plan: SarPlan, process: Process) -> float:
    """The energy per decision of the gates that make a self-timed converter's `done`."""

    def switched_f(done: bool) -> float:
        circuit = replace(plan.comparator, done=done).schematic("comparator")
        wires = expected_wires(circuit, process)
        # Of each pair of nets, one moves.
        nets = [net for net in ("won_p", "either_p", "done_n") if net in wires]
        return sum(wires[net] + gate_load_f(circuit, net, plan.supply_v, process) for net in nets)

    return (switched_f(plan.features.self_timed) - switched_f(False)) * plan.supply_v**2


def _coupled_charge(plate: TopPlate, parasitics: Parasitics) -> NDArray[np.float64]:
    """The charge that a bootstrap's wires pull from the top plate as they fall at the end of sampling."""
    volts = plate.levels_v
    falls = {
        "boost": plate.boost_v,
        "high": plate.boost_v - volts[-1],
        "low": volts,
        "enable_n": volts - volts[-1],
    }
    return np.sum(
        [
            parasitics.between(f"top_{side}", f"sampler_{side}/{net}") * fall / len(SIDES)
            for side in SIDES
            for net, fall in falls.items()
        ],
        axis=0,
    )


def _bootstraps_energy(plan: SarPlan, process: Process, parasitics: Parasitics | None) -> float:
    energy = 0.0
    # Of the multiplexer's switches, one on each side works at a time.
    blocks = (
        ("sampler", plan.sampler, SIDES),
        ("switches", plan.cdac.input_driver, plan.input_sides),
        ("channel0", plan.channel_switch, plan.input_sides),
    )
    for block, driver, sides in blocks:
        if driver is None:
            continue
        energy += len(sides) * float(driver.table["energy_j"])
        if parasitics is None:
            continue
        if block == "switches":
            energy -= len(sides) * _unused_rating_j(plan, driver.switch, process)
        for net, expected in expected_wires(driver.schematic("sampler"), process).items():
            for instance in (f"{block}_{side}" for side in sides):
                wire = parasitics.total(f"{instance}/{net}")
                if wire and net in ("high", "low"):
                    # The bootstrap capacitor's ends move together by the input: half a supply on average.
                    wire -= parasitics.between(f"{instance}/high", f"{instance}/low")
                    energy += (wire - expected) * plan.supply_v**2 / 2
                elif wire:
                    energy += (wire - expected) * plan.supply_v**2
    return energy


def _unused_rating_j(plan: SarPlan, rated: FetSize, process: Process) -> float:
    """The energy by which the table overstates a switch matrix's bootstrap.

    A bootstrap is tabulated with the widest switch that it can drive, and a matrix has narrower ones.
    """
    per_um = float(fet_table("n", plan.supply_v, process)["gate_f_per_um"])
    return (width_um(rated) - plan.cdac.boosted_um) * per_um * plan.supply_v**2


def _static_power(plan: SarPlan, process: Process) -> float:
    """The leakage power, as if half of all transistors were off with the whole supply across them."""
    blocks = [replace(plan.comparator, done=False).schematic("comparator")]
    blocks += [plan.sampler.schematic("sampler")] * len(SIDES)
    blocks += [plan.cdac.switch_matrix(side) for side in plan.input_sides]
    if plan.channel_switch:
        blocks += [plan.channel_switch.schematic("channel")] * (
            plan.features.channels * len(plan.input_sides)
        )
    if plan.clock:
        blocks.append(plan.clock.schematic("oscillator"))
    pins = len(plan.references) + plan.features.channels * len(plan.input_sides)
    return pins * plan.protection.leak_a * plan.supply_v + sum(
        width_um(fet.size) * float(fet_table(fet.model.polarity, plan.supply_v, process)["off_a_per_um"])
        for block in blocks
        for fet in block.devices
        if isinstance(fet, Fet)
    ) * (plan.supply_v / 2)
