"""The cause that limits each missed target of a SAR converter."""

from dataclasses import asdict

from adcsmith.blocks.cdac.unit import array_um2, largest_unit_f
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.spec import Spec
from adcsmith.model.prediction import Prediction

CAUSES = {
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


def sar_limit(target: str, spec: Spec, plan: SarPlan, prediction: Prediction, area_um2: float | None) -> str:
    if target == "area" and area_um2:
        share = 2 * array_um2(plan.dac, plan.unit, plan.cdac.process) / area_um2
        cause = "the arrays" if share > 0.5 else "the transistors and logic"
        return f"{cause}; the arrays are {share:.0%} of it"
    if target == "power":
        joules = asdict(prediction.energy)
        block = max(_BLOCKS, key=joules.__getitem__)
        return f"{_BLOCKS[block]}, with {joules[block] / prediction.energy.total:.0%} of it"
    if target == "gain_error":
        return "the strays and the transistors on the top plates, beside the arrays"
    if target == "offset":
        return "the mismatch of the largest comparator that keeps the rate"
    errors = dict(prediction.error_lsb)
    if target != "enob" and (target != "yield" or spec.targets.enob is None):
        errors = {cause: errors[cause] for cause in ("mismatch", "parasitics")}
    elif prediction.dynamic.enob < spec.resolution - 0.1:
        del errors["quantisation"]
    cause = max(errors, key=errors.__getitem__)
    text = f"{CAUSES[cause]} ({errors[cause]:.2f} LSB rms)"
    if cause in ("mismatch", "sampling_noise"):
        if spec.dac.unit != "auto":
            return f"{text}; the spec fixes dac.unit"
        if plan.cdac.unit_f > 0.95 * largest_unit_f(plan.dac):
            return f"{text}; the unit is as large as it may be"
    return text
