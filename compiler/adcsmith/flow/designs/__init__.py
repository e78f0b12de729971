"""What differs between kinds of design: the circuit, what is predicted of it, and how it is simulated."""

from collections.abc import Callable

from adcsmith.flow.designs.base import Design, Figures
from adcsmith.flow.designs.blocks import CapacitorArray, Comparator
from adcsmith.flow.designs.converter import Converter
from adcsmith.flow.designs.dual_slope import DualSlope
from adcsmith.flow.designs.front_end import FrontEnd
from adcsmith.flow.designs.ladder import LadderSar
from adcsmith.flow.designs.monitor import Monitor
from adcsmith.flow.designs.ota import Ota
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import AnySpec, Spec

__all__ = ["KINDS", "Converter", "Design", "Figures", "design_of"]

KINDS: dict[str, Callable[..., Design]] = {
    "sar": Converter,
    "capacitor-array": CapacitorArray,
    "comparator": Comparator,
    "ota": Ota,
    "front-end": FrontEnd,
    "dual-slope": DualSlope,
    "apnea-monitor": Monitor,
}


def design_of(spec: AnySpec, tuning: Tuning = UNTUNED) -> Design:
    if isinstance(spec, Spec) and spec.dac.topology == "r2r":
        return LadderSar(spec, tuning)
    return KINDS[spec.kind](spec, tuning)
