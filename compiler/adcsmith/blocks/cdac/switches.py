"""Sizing the reference switches for settling, and the input switches for tracking."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from adcsmith.blocks.cdac.schemes.dac import LEVEL, Dac, Plate, Rail, Side
from adcsmith.blocks.sampler.role import RESISTANCE_MARGIN, SETTLED_LSB, Sampler, Tracking
from adcsmith.core.block import TooSlow
from adcsmith.core.corner import Corner
from adcsmith.sizing.fets import fet_table, width_um
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.sampler import ResetSwitch
from adcsmith_cells.circuits.switch_matrix import Switch
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process.model import Process

# Half the supply leaves little above a regular threshold. `mid_flavour` may find a lower one still.
FLAVOURS = {Rail.HIGH: "p", Rail.LOW: "n", Rail.MID: "n_low"}
_RESET_FLAVOURS = FLAVOURS | {Rail.HIGH: "p_high"}  # a regular one would drain the sub-array

_MOST_FINGERS = 48
# A bootstrap in a switch matrix drives a long wire besides its gates.
_BOOST_WIRE_AS_UM = 10.0


@lru_cache(maxsize=256)
def mid_flavour(corners: tuple[Corner, ...], supply_v: float, process: Process) -> str:
    """The flavour of the switches to `vcm`: the one with the least gate for its conductance, at its worst.

    A long gate has a low threshold, which on a cold, low supply outweighs its length.
    """

    def cost(flavour: str) -> float:
        table, row = fet_table(flavour, supply_v, process), f"switch:{flavour}"
        worst = max(Scaling(process, supply_v, corner).of(row, "ohm") for corner in corners)
        return float(worst * table["ohm_um"] * (table["gate_f_per_um"] + table["drain_f_per_um"]))

    return min((name for name in process.analog.switches if _passes_mid(name, process)), key=cost)


def reset_switch(rest: Rail, process: Process) -> ResetSwitch:
    """The minimum-size reset switch of a sub-array.

    It need not settle: whatever the sub-array holds when sampling ends is its starting point.
    """
    flavour = _RESET_FLAVOURS[rest]
    return ResetSwitch(flavour, FetSize(process.analog.switch_width, process.fets[flavour].min_length))


def plate_lsbs(plate: Plate, dac: Dac) -> float:
    """The weight of a full-supply swing of the plate in LSB, at most."""
    ratio = dac.bridges[0].ratio if dac.bridges and plate.node == "top" else 1
    return plate.units * ratio * (1 if dac.differential else 2)


def reference_switch(
    plate: Plate,
    rail: Rail,
    flavour: str,
    lsbs: float,
    plate_f: float,
    time_s: float,
    supply_v: float,
    process: Process,
) -> Switch | None:
    """The switch that slews, then settles, its plate within `time_s`. None if no size does."""
    drain_f_per_um = float(fet_table(flavour, supply_v, process)["drain_f_per_um"])
    ohm_um = RESISTANCE_MARGIN * _settling_ohm_um(flavour, lsbs, supply_v, process)
    bearable_f_per_um = time_s / ohm_um - drain_f_per_um
    if bearable_f_per_um <= 0:
        return None
    size = _fingered(plate_f / bearable_f_per_um, flavour, process)
    return Switch(plate.bottom, rail.value, plate.control(rail), flavour, size) if size else None


def balanced(
    own: list[Switch],
    rails: tuple[Rail, Rail],
    plate_f: float,
    quick_s: float,
    supply_v: float,
    process: Process,
) -> list[Switch]:
    """One plate's switches, with the one to the first of `rails` as strong as the one to the second.

    Otherwise the comparator's kick would move a plate more on one rail than on the other. That stops
    mattering once the plate's time constant is down to `quick_s`.
    """
    by_rail = {switch.source: switch for switch in own}
    if not set(rails) <= by_rail.keys():
        return own
    weak, strong = (by_rail[rail] for rail in rails)
    weak_ohm_um, strong_ohm_um = (
        float(fet_table(each.fet, supply_v, process)["ohm_um"]) for each in (weak, strong)
    )
    wanted_um = weak_ohm_um / max(strong_ohm_um / width_um(strong.size), quick_s / plate_f)
    size = _fingered(wanted_um, weak.fet, process) if wanted_um > width_um(weak.size) else None
    return [replace(switch, size=size) if switch is weak and size else switch for switch in own]


def quickened(switch: Switch, plate_f: float, tau_s: float, supply_v: float, process: Process) -> Switch:
    """The switch, widened until its plate's time constant is `tau_s`, or as far as it can be."""
    ohm_um = float(fet_table(switch.fet, supply_v, process)["ohm_um"])
    wanted_um = min(ohm_um * plate_f / tau_s, _MOST_FINGERS * process.analog.widest_finger // 1000)
    size = _fingered(wanted_um, switch.fet, process)
    return replace(switch, size=size) if size and wanted_um > width_um(switch.size) else switch


def settling_s(switch: Switch, plate_f: float, lsbs: float, supply_v: float, process: Process) -> float:
    """The time for a switch to slew and settle its plate at the slow corner, with no margin."""
    drain_f_per_um = float(fet_table(switch.fet, supply_v, process)["drain_f_per_um"])
    return _settling_ohm_um(switch.fet, lsbs, supply_v, process) * (
        plate_f / width_um(switch.size) + drain_f_per_um
    )


def _settling_ohm_um(flavour: str, lsbs: float, supply_v: float, process: Process) -> float:
    """The time to slew and settle, per farad of load and times the switch's width in µm."""
    table = fet_table(flavour, supply_v, process)
    # A plate only slews to `vcm` while sampling; between decisions it just passes the others' charge.
    slew_v = 0.0 if _passes_mid(flavour, process) else supply_v
    return float(slew_v / table["saturated_a_per_um"] + table["ohm_um"] * math.log(lsbs / SETTLED_LSB))


def input_switches(
    dac: Dac, side: Side, unit_f: float, drivers: Iterable[Sampler], needs: Tracking
) -> tuple[dict[str, list[Switch]], Sampler]:
    """The switches that sample onto bottom plates, and the first of `drivers` that serves them all."""
    plates = [plate for plate in dac.side(side) if Rail.INPUT in plate.rails]
    for driver in drivers:
        switches = {}
        for plate in plates:
            if size := _fingered(
                driver.needed_width_um(_plate_f(plate, unit_f, driver.process), needs), "n", driver.process
            ):
                switches[plate.bottom] = [
                    Switch(plate.bottom, Rail.INPUT.value, gate, fet, size)
                    for gate, fet in driver.gate_nets.items()
                ]
        load_um = _boost_load_um(boosted for boosted, *_ in switches.values())
        if len(switches) == len(plates) and load_um <= width_um(driver.switch):
            return switches, driver
    raise TooSlow("the sampling switches")


def _passes_mid(flavour: str, process: Process) -> bool:
    return process.analog.switches[flavour] == LEVEL[Rail.MID]


def _boost_load_um(switches: Iterable[Switch]) -> float:
    return _BOOST_WIRE_AS_UM + sum(width_um(switch.size) for switch in switches)


def _plate_f(plate: Plate, unit_f: float, process: Process) -> float:
    """The load on a plate's switch. `unit_f` includes a unit's strays to the substrate and its neighbours."""
    return plate.units * unit_f + process.fits.bottom_wire_f


def _fingered(wanted_um: float, flavour: str, process: Process) -> FetSize | None:
    analog = process.analog
    if wanted_um * 1e3 > _MOST_FINGERS * analog.widest_finger:
        return None
    # Fingers of two thirds of the widest keep a row low; only the largest switches need more.
    fingers = min(math.ceil(wanted_um * 1.5e3 / analog.widest_finger), _MOST_FINGERS)
    width = max(analog.switch_width, 20 * math.ceil(wanted_um * 1e3 / fingers / 20))
    return FetSize(width, process.fets[flavour].min_length, fingers)
