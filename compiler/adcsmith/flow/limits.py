"""What stands between a design and a target that it missed."""

from collections.abc import Mapping
from typing import Any

from adcsmith.flow.designs import Design
from adcsmith.sizing.unit import array_um2, largest_unit_f

_CAUSES = {
    "quantisation": "quantisation, which only more bits lessen",
    "sampling_noise": "kT/C noise",
    "comparator_noise": "the comparator's noise",
    "mismatch": "mismatch",
    "parasitics": "the layout's parasitics and the devices' nonlinear charge",
}
_BLOCKS = {
    "dac": "the DAC",
    "comparator": "the comparator",
    "switches": "the samplers",
    "logic": "the logic",
    "static": "leakage",
}


def limit(name: str, report: Mapping[str, Any], design: Design) -> str:
    plan, spec = design.plan, design.spec
    if report["targets"][name]["got"] is None:
        return "nothing: this design has no such figure"
    if name == "area":
        if spec.kind != "sar":
            return "the block's own size"
        share = 2 * array_um2(plan.dac, plan.unit, design.process) / report["area_um2"]
        cause = "the arrays" if share > 0.5 else "the transistors and logic"
        return f"{cause}; the arrays are {share:.0%} of it"
    if name == "power":
        block = max(_BLOCKS, key=report["energy_j"].__getitem__)
        return f"{_BLOCKS[block]}, with {report['energy_j'][block] / report['energy_j']['total']:.0%} of it"
    if "error_lsb" not in report:
        return _CAUSES["parasitics"]
    errors = dict(report["error_lsb"])
    if name != "enob" and (name != "yield" or spec.targets.enob is None):
        errors = {cause: errors[cause] for cause in ("mismatch", "parasitics")}
    elif report["dynamic"]["enob"] < spec.resolution - 0.1:
        del errors["quantisation"]
    cause = max(errors, key=errors.__getitem__)
    text = f"{_CAUSES[cause]} ({errors[cause]:.2f} LSB rms)"
    if cause in ("mismatch", "sampling_noise"):
        if spec.dac.unit != "auto":
            return f"{text}; the spec fixes dac.unit"
        if plan.unit.capacitance(design.process) > 0.95 * largest_unit_f(plan.dac):
            return f"{text}; the unit is as large as it may be"
    return text
