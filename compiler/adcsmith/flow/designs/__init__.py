"""What differs between kinds of design: the circuit, what is predicted of it, and how it is simulated."""

from importlib import import_module

from adcsmith.flow.designs.base import Design, Figures
from adcsmith.flow.designs.converter import Converter
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import AnySpec, Spec

__all__ = ["Converter", "Design", "Figures", "design_of"]

# The module and the class of each kind. A run imports only its own.
_KINDS = {
    "sar": ("converter", "Converter"),
    "r2r": ("ladder", "LadderSar"),
    "capacitor-array": ("blocks", "CapacitorArray"),
    "comparator": ("blocks", "Comparator"),
    "ota": ("ota", "Ota"),
    "front-end": ("front_end", "FrontEnd"),
    "dual-slope": ("dual_slope", "DualSlope"),
    "apnea-monitor": ("monitor", "Monitor"),
}


def design_of(spec: AnySpec, tuning: Tuning = UNTUNED) -> Design:
    module, name = _KINDS["r2r" if isinstance(spec, Spec) and spec.dac.topology == "r2r" else spec.kind]
    design: Design = getattr(import_module(f"{__name__}.{module}"), name)(spec, tuning)
    return design
