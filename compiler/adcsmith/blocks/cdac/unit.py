"""The unit capacitor: how large it must be, and how it is drawn."""

import math

from adcsmith.blocks.cdac.needs import DacNeeds
from adcsmith.blocks.cdac.schemes.dac import Dac, Node
from adcsmith.core.corner import BOLTZMANN, ROOM_KELVIN
from adcsmith.core.errors import InputError
from adcsmith_cells.netlist import MimUnit, MomUnit
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import unit_pitch

Unit = MomUnit | MimUnit

KT = BOLTZMANN * ROOM_KELVIN
MOST_MIM_UNITS = 1024  # on a side

_STEP_NM = 10
_MOM_LENGTHS_NM, _MOST_FINGERS = (2000, 6000), 4
_LARGEST_UNIT_F, _LARGEST_ARRAY_F = 50e-15, 50e-12
_OVERSIZED = 3.0
_NAMES = {"mom": "MOM", "mim": "MiM"}


def units_per_side(dac: Dac, node: Node | None = None) -> int:
    return sum(plate.units for plate in dac.side("p", node))


def top_stray_f(units: int, unit_f: float, process: Process) -> float:
    """The expected stray capacitance on the top plate of a square array."""
    return float(4 * (units**0.5 - 1) * process.fits.edge_stray * unit_f + process.fits.top_wiring_f)


def bottom_stray(unit: Unit, process: Process) -> float:
    """The capacitance from a unit's bottom plate to all but its top plate, in units.

    Inner fingers have no outer edge, so a MOM unit's share falls with their number.
    """
    if isinstance(unit, MimUnit):
        return process.fits.mim_bottom_stray
    return process.mom.bottom_stray * (
        process.fits.mom_floor_share + (1 - process.fits.mom_floor_share) / unit.fingers
    )


def array_um2(dac: Dac, unit: Unit, process: Process) -> float:
    """The approximate area of one side's arrays, with their dummies."""
    counts = [units_per_side(dac, "top"), *((units_per_side(dac, "sub"), 1) if dac.bridges else ())]
    copies = unit.copies if isinstance(unit, MomUnit) else 1
    return math.prod(unit_pitch(unit, process)) * 1e-6 * sum(((copies * n) ** 0.5 + 2) ** 2 for n in counts)


def smallest_unit(kind: str, process: Process) -> Unit:
    side = process.mim.min_width
    return MomUnit(1, _MOM_LENGTHS_NM[0]) if kind == "mom" else MimUnit(side, side)


def largest_unit_f(dac: Dac) -> float:
    return min(_LARGEST_UNIT_F, _LARGEST_ARRAY_F / units_per_side(dac))


def draw_unit(kind: str, farads: float, process: Process) -> Unit:
    """The smallest unit of at least `farads`."""

    def on_grid(nanometres: float, least: int) -> int:
        return max(least, _STEP_NM * math.ceil(nanometres / _STEP_NM - 1e-6))

    if kind == "mim":
        side = on_grid(
            1e3 * (farads / process.mim.farad_per_um2) ** 0.5 - process.mim.growth, process.mim.min_width
        )
        return MimUnit(side, side)
    shortest, longest = _MOM_LENGTHS_NM
    fingers = math.ceil(farads / process.mom.capacitance(1, longest))
    # A power of two, so that the copies fill an array's rows.
    copies = 2 ** max(math.ceil(math.log2(fingers / _MOST_FINGERS)), 0)
    fingers = math.ceil(fingers / copies)
    length = 1e3 * (farads / copies / fingers - process.mom.end_farad) / process.mom.farad_per_um
    return MomUnit(fingers, on_grid(length, shortest), copies)


def draw_exactly(kind: str, farads: float, process: Process) -> tuple[Unit, float]:
    """A single capacitor as near to `farads` as can be drawn, and the capacitance to trim off it."""
    unit = draw_unit(kind, farads, process)
    if isinstance(unit, MomUnit):
        return unit, unit.capacitance(process) - farads
    # A plate cannot be trimmed, but among the nearly square ones there is a close match.
    sides = range(
        max(process.mim.min_width, unit.width - 20 * _STEP_NM), unit.width + 20 * _STEP_NM, _STEP_NM
    )
    plates = (MimUnit(width, length) for width in sides for length in sides)
    return min(plates, key=lambda plate: abs(plate.capacitance(process) - farads)), 0.0


def unit_sigma(needs: DacNeeds, farads: float, process: Process) -> float:
    """A unit's relative mismatch, which falls with the root of the capacitance."""
    of_one_ff = needs.mismatch
    if of_one_ff is None:
        mim = process.mim.mismatch_um * (process.mim.farad_per_um2 * 1e15) ** 0.5
        of_one_ff = process.mom.mismatch_sqrt_ff if needs.capacitor == "mom" else mim
    return float(of_one_ff / (farads * 1e15) ** 0.5)


def needed_unit_f(needs: DacNeeds, dac: Dac, process: Process) -> dict[str, float]:
    """The least capacitance of a unit, by cause."""
    # The worst transition swaps half of all the LSB's worth of units for the other half.
    dnl_of_one_ff = unit_sigma(needs, 1e-15, process) * 2 ** ((dac.resolution - 1) / 2)
    if dac.bridges:
        dnl_of_one_ff *= dac.bridges[0].ratio ** 0.5
    if dac.samples_on_bottom and not dac.differential:
        dnl_of_one_ff *= 2**0.5  # there is no second array to average with
    for_bridge = {}
    if dac.bridges:
        least_f = (
            smallest_unit(needs.capacitor, process).capacitance(process) + process.fits.most_bridge_wiring_f
        )
        sub_f = least_f * (dac.bridges[0].ratio - 1) - process.fits.top_wiring_f
        for_bridge["the smallest bridge that can be drawn"] = sub_f / units_per_side(dac, "sub")
    return for_bridge | {
        "kT/C noise": 2 * KT / needs.sampling_noise_v**2 / units_per_side(dac, "top"),
        "matching": 1e-15 * (dnl_of_one_ff / needs.dnl_sigma_lsb) ** 2,
    }


def check_unit(needs: DacNeeds, dac: Dac, process: Process) -> None:
    """Refuse an array that cannot, or should not, be drawn."""
    kind = needs.capacitor
    smallest = smallest_unit(kind, process)
    least = smallest.capacitance(process)
    if kind == "mim" and units_per_side(dac) > MOST_MIM_UNITS:
        raise InputError(
            f"{dac.resolution} bits of MiM would take {_mim_size(smallest, dac, process)}, "
            f"since the smallest MiM unit is {least * 1e15:.3g} fF; "
            f"use 'capacitor: mom', 'topology: bridge', or fewer bits",
            key="dac.capacitor",
        )
    if isinstance(needs.unit, str):
        return
    # Limits are rounded inwards, so that the value named is itself valid.
    low, high = math.ceil(least * 1e17 - 1e-6) / 100, math.floor(largest_unit_f(dac) * 1e16 + 1e-6) / 10
    asked = f"{needs.unit * 1e15:g} fF"
    if needs.unit < least * (1 - 1e-6):
        problem, nearest = f"{asked} is below the smallest {_NAMES[kind]} unit that can be drawn", low
    elif needs.unit > largest_unit_f(dac) * (1 + 1e-6):
        total = needs.unit * units_per_side(dac)
        problem, nearest = f"{asked} is too large a unit: each array would hold {total * 1e12:.4g} pF", high
    else:
        return
    raise InputError(f"{problem}; the nearest valid value is {nearest:g} fF, or write 'auto'", key="dac.unit")


def unit_notes(
    needs: DacNeeds, dac: Dac, unit: Unit, causes: dict[str, float], process: Process
) -> list[str]:
    farads = unit.capacitance(process)
    cause, needed = max(causes.items(), key=lambda need: need[1])
    sigma = f"{unit_sigma(needs, farads, process):.2%}"
    notes = []
    if farads < needed * 0.999:
        notes.append(
            f"The unit of {farads * 1e15:.3g} fF is below the {needed * 1e15:.3g} fF that {cause} asks for."
        )
    if needs.mismatch is not None:
        notes.append(f"A unit's mismatch of {sigma} follows from the spec's dac.mismatch.")
    elif isinstance(unit, MomUnit):
        notes.append(
            f"MOM mismatch is assumed, as the kit has none: {process.mom.mismatch_sqrt_ff:.2%} for 1 fF, "
            f"so {sigma} for this unit. Set dac.mismatch if you have a measured figure."
        )
    if isinstance(unit, MimUnit):
        mim = process.mim
        worse = mim.worse_mismatch_um * (mim.farad_per_um2 * 1e15) ** 0.5
        notes.append(
            f"There are two figures for the MiM's mismatch: {mim.mismatch_um * 100:.2g} %·µm, the default "
            f"here, and {mim.worse_mismatch_um * 100:.2g} %·µm in {mim.worse_mismatch_origin}. "
            f"To design for the worse, set dac.mismatch to {worse * 100:.2g} %."
        )
        if needs.unit == "auto" and farads > _OVERSIZED * needed:
            notes.append(
                f"The smallest MiM unit is {farads / needed:.0f} times what is needed, and the arrays take "
                f"{_mim_size(unit, dac, process)}. 'capacitor: mom' is smaller and takes less energy."
            )
    return notes


def _mim_size(unit: Unit, dac: Dac, process: Process) -> str:
    count = 2 * units_per_side(dac)
    pitch_nm = unit.length + 2 * process.mim.metal_around_plate + process.mim.bottom_space
    picofarads, square_mm = count * unit.capacitance(process) * 1e12, count * pitch_nm**2 * 1e-12
    return f"{picofarads:.3g} pF and at least {square_mm:.2g} mm²"
