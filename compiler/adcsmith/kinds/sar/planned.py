"""What a SAR converter and its blocks share: the plan, and what limits a target."""

from typing import Any

from adcsmith.blocks.cdac.unit import array_um2, largest_unit_f
from adcsmith.design.base import Achieved, Design, Report, converter_figures
from adcsmith.kinds.sar.sizing.converter import plan_sar
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec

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


class Planned(Design):
    spec: Spec

    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        self.plan = plan_sar(spec, self.process, tuning)
        self.notes = self.plan.notes

    def sizes(self) -> dict[str, Any]:
        return {"unit_f": self.plan.unit.capacitance(self.process), "bridge_f": self.plan.bridge_f}

    def achieved(self, report: Report) -> dict[str, Achieved]:
        return converter_figures(report)

    def limit(self, target: str, report: Report) -> str:
        return _limit(target, report, self)


def _limit(name: str, report: Report, design: Planned) -> str:
    plan, spec = design.plan, design.spec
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
