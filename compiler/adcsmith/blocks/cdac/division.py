"""The arrays of a converter: how they are divided, their unit, and the bridge between them."""

from adcsmith.blocks.cdac import unit as units
from adcsmith.blocks.cdac.needs import DacNeeds
from adcsmith.blocks.cdac.schemes import make_dac
from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith_cells.process.model import Process

_SEGMENT_BITS = 3


def dac_of(needs: DacNeeds, msb_bits: int) -> Dac:
    return make_dac(
        needs.switching,
        needs.resolution,
        topology=needs.topology,
        msb_bits=msb_bits,
        bridge=needs.bridge,
        differential=needs.differential,
        redundancy=needs.redundancy,
        tracked_bits=needs.tracked_bits,
    )


def choose_msb_bits(needs: DacNeeds, process: Process) -> int:
    """The value of `msb_bits`.

    For a bridge on `auto`, the least-area split whose unit can be large enough.
    """
    if not isinstance(needs.msb_bits, str):
        return needs.msb_bits
    if needs.topology != "bridge":
        return _SEGMENT_BITS if needs.topology == "segmented" else 0

    def cost(msb_bits: int) -> tuple[bool, float, float]:
        dac = dac_of(needs, msb_bits)
        needed = max(units.needed_unit_f(needs, dac, process).values())
        farads = automatic_unit_f(needs, dac, process) if needs.unit == "auto" else needs.unit
        unit = units.draw_unit(needs.capacitor, float(farads), process)
        too_many = needs.capacitor == "mim" and units.units_per_side(dac) > units.MOST_MIM_UNITS
        return too_many, max(needed / unit.capacitance(process), 1.001), units.array_um2(dac, unit, process)

    return min(needs.msb_choices, key=cost)


def automatic_unit_f(needs: DacNeeds, dac: Dac, process: Process) -> float:
    return min(max(units.needed_unit_f(needs, dac, process).values()), units.largest_unit_f(dac))


def expected_sub_stray_f(dac: Dac, unit_f: float, process: Process) -> float:
    return units.top_stray_f(units.units_per_side(dac, "sub"), unit_f, process) + process.fits.reset_wiring_f


def matched_bridge_f(dac: Dac, unit_f: float, sub_stray_f: float) -> float:
    """The bridge capacitance with which a sub-array's unit weighs exactly 1 / ratio of a main one."""
    return (units.units_per_side(dac, "sub") * unit_f + sub_stray_f) / (dac.bridges[0].ratio - 1)


def drawn_bridge_f(needs: DacNeeds, dac: Dac, unit_f: float, process: Process) -> float:
    """The bridge to draw first, given the wiring that is expected across it. Zero if there is none."""
    if not dac.bridges:
        return 0.0
    matched_f = matched_bridge_f(dac, unit_f, expected_sub_stray_f(dac, unit_f, process))
    return max(
        matched_f - process.fits.bridge_wiring_f,
        units.smallest_unit(needs.capacitor, process).capacitance(process),
    )
