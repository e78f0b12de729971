"""The arrays of a converter: how they are divided, their unit, and the bridge between them."""

from adcsmith.blocks.cdac import unit as units
from adcsmith.blocks.cdac.schemes import make_dac
from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.kinds.sar.combinations import msb_choices
from adcsmith.kinds.sar.sizing.budget import Budget
from adcsmith.spec import Spec
from adcsmith_cells.process.model import Process

_SEGMENT_BITS = 3
_PURGE_WIRING_F = 10e-15


def dac_of(spec: Spec, msb_bits: int) -> Dac:
    return make_dac(
        spec.switching,
        spec.resolution,
        topology=spec.dac.topology,
        msb_bits=msb_bits,
        bridge=spec.dac.bridge,
        differential=spec.differential,
        redundancy=spec.redundancy,
        tracked_bits=spec.tracked_bits,
    )


def choose_msb_bits(spec: Spec, budget: Budget, process: Process) -> int:
    """For a bridge: of the splits whose unit can be as large as it needs to be, the one of least area."""
    if not isinstance(spec.dac.msb_bits, str):
        return spec.dac.msb_bits
    if spec.dac.topology != "bridge":
        return _SEGMENT_BITS if spec.dac.topology == "segmented" else 0

    def cost(msb_bits: int) -> tuple[bool, float, float]:
        dac = dac_of(spec, msb_bits)
        needed = max(units.needed_unit_f(spec, dac, budget, process).values())
        farads = automatic_unit_f(spec, dac, budget, process) if spec.dac.unit == "auto" else spec.dac.unit
        unit = units.draw_unit(spec.dac.capacitor, float(farads), process)
        too_many = spec.dac.capacitor == "mim" and units.units_per_side(dac) > units.MOST_MIM_UNITS
        return too_many, max(needed / unit.capacitance(process), 1.001), units.array_um2(dac, unit, process)

    return min(msb_choices(spec), key=cost)


def automatic_unit_f(spec: Spec, dac: Dac, budget: Budget, process: Process) -> float:
    return min(max(units.needed_unit_f(spec, dac, budget, process).values()), units.largest_unit_f(dac))


def expected_sub_stray_f(dac: Dac, unit_f: float) -> float:
    return units.top_stray_f(units.units_per_side(dac, "sub"), unit_f) + _PURGE_WIRING_F


def matched_bridge_f(dac: Dac, unit_f: float, sub_stray_f: float) -> float:
    """The bridge behind which a sub-array's unit weighs exactly 1 / ratio of a main one."""
    return (units.units_per_side(dac, "sub") * unit_f + sub_stray_f) / (dac.bridges[0].ratio - 1)
