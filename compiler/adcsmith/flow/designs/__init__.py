"""What differs between kinds of design: the circuit, what is predicted of it, and how it is simulated."""

from importlib import import_module

from adcsmith.design.base import Design, Figures
from adcsmith.kinds.sar.design import Converter
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import AnySpec, Spec

__all__ = ["Converter", "Design", "Figures", "design_of"]

# The module and the class of each kind. A run imports only its own.
_KINDS = {
    "sar": ("sar", "Converter"),
    "r2r": ("r2r", "LadderSar"),
    "capacitor-array": ("capacitor_array", "CapacitorArray"),
    "comparator": ("capacitor_array", "Comparator"),
    "ota": ("ota", "Ota"),
    "front-end": ("front_end", "FrontEnd"),
    "dual-slope": ("dual_slope", "DualSlope"),
    "apnea-monitor": ("apnea_monitor", "Monitor"),
}


def design_of(spec: AnySpec, tuning: Tuning = UNTUNED) -> Design:
    module, name = _KINDS["r2r" if isinstance(spec, Spec) and spec.dac.topology == "r2r" else spec.kind]
    design: Design = getattr(import_module(f"adcsmith.kinds.{module}.design"), name)(spec, tuning)
    return design
