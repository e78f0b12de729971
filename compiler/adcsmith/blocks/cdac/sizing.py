"""Sizing a capacitor DAC's switches around a given unit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

from adcsmith.blocks.cdac import switches as sizes
from adcsmith.blocks.cdac.block import CapacitorDac
from adcsmith.blocks.cdac.estimate import estimated_parasitics
from adcsmith.blocks.cdac.needs import DacKnobs, DacNeeds
from adcsmith.blocks.cdac.schemes.dac import SIDES, Dac, Rail, Side
from adcsmith.blocks.cdac.unit import Unit, bottom_stray, unit_sigma
from adcsmith.blocks.sampler.role import Sampler, Tracking, tabulated_samplers
from adcsmith.core.block import TooSlow
from adcsmith.core.corner import Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith_cells.circuits.switch_matrix import Switch
from adcsmith_cells.process import Process


@dataclass(frozen=True)
class Drive:
    """The switches' requirements. A plate has `settle_s` to settle on each rail, and kickback lasts `kick_s`.

    With `absorbing`, the switches to `vcm` are made quicker than that.

    `flavours` are those of the switches to each rail. Plates that sample do so through a sampler of the
    topology `sampling`, which is on for `sample_s` at each corner.
    """

    supply_v: float
    flavours: Mapping[Rail, str]
    settle_s: Mapping[Rail, float]
    kick_s: float
    sampling: str
    tracking: Tracking
    sample_s: Mapping[Corner, float]
    absorbing: bool = False


def loaded_unit_f(unit: Unit, process: Process) -> float:
    """A unit's capacitance as its switch sees it, with the strays of its bottom plate and track."""
    return unit.capacitance(process) * (1 + process.fits.track_factor * bottom_stray(unit, process))


def size_dac(
    needs: DacNeeds, scheme: Dac, unit: Unit, drive: Drive, knobs: DacKnobs, process: Process
) -> CapacitorDac:
    """The DAC with its switches, but with no bridge yet. Raises `TooSlow`."""
    loaded_f = loaded_unit_f(unit, process)
    settle_s = {rail: time_s / knobs.speed_factor for rail, time_s in drive.settle_s.items()}
    expected = estimated_parasitics(scheme, unit.capacitance(process), bottom_stray(unit, process), process)
    quick = replace(drive, settle_s=settle_s)
    sized = {side: _matrix(scheme, side, loaded_f, expected, quick, process) for side in SIDES}
    switches = {side: _balanced(scheme, own, loaded_f, drive, process) for side, (own, _) in sized.items()}
    sigma = unit_sigma(needs, unit.capacitance(process), process)
    driver = sized["p"][1]
    dac = CapacitorDac(scheme, unit, sigma, switches, driver, process, drive.supply_v, knobs)
    return replace(dac, input_driver=driver.lasting(drive.sample_s, dac.boosted_um)) if driver else dac


def _matrix(
    scheme: Dac, side: Side, unit_f: float, expected: Parasitics, drive: Drive, process: Process
) -> tuple[list[Switch], Sampler | None]:
    inputs: Mapping[str, list[Switch]] = {}
    driver = None
    if any(Rail.INPUT in plate.rails for plate in scheme.side(side)):
        drivers = tabulated_samplers(drive.sampling, drive.supply_v, process)
        inputs, driver = sizes.input_switches(scheme, side, unit_f, drivers, drive.tracking)
    switches = []
    for plate in (plate for plate in scheme.side(side) if plate.switched):
        lsbs, plate_f = sizes.plate_lsbs(plate, scheme), expected.total(plate.bottom)
        for rail in plate.rails:
            if rail is Rail.INPUT:
                switches += inputs[plate.bottom]
            elif switch := sizes.reference_switch(
                plate,
                rail,
                drive.flavours[rail],
                lsbs,
                plate_f,
                drive.settle_s[rail],
                drive.supply_v,
                process,
            ):
                switches.append(switch)
            else:
                raise TooSlow("the switches to vcm" if rail is Rail.MID else "the reference switches")
    return switches, driver


def _balanced(
    scheme: Dac, switches: list[Switch], unit_f: float, drive: Drive, process: Process
) -> tuple[Switch, ...]:
    units_of = {plate.bottom: plate.units for plate in scheme.plates}
    # Differential arrays leave `vcm` together, but a single-ended array's idle twin does not follow.
    # A switch to `vcm` that is sized for the cold may be the strongest of all at room temperature.
    pairs = [(Rail.HIGH, Rail.LOW)]
    if not scheme.differential:
        pairs = [(Rail.LOW, Rail.MID), *pairs, (Rail.MID, Rail.LOW)]
    balanced: list[Switch] = []
    for plate, group in groupby(switches, key=lambda switch: switch.plate):
        given = (units_of[plate] * unit_f, drive.kick_s, drive.supply_v, process)
        own = [
            sizes.quickened(each, *given) if drive.absorbing and each.source == Rail.MID else each
            for each in group
        ]
        for rails in pairs:
            own = sizes.balanced(own, rails, *given)
        balanced += own
    return tuple(balanced)
