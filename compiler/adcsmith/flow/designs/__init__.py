"""What differs between kinds of design: the circuit, what is predicted of it, and how it is simulated."""

from adcsmith.flow.designs.base import Design, Figures
from adcsmith.flow.designs.blocks import CapacitorArray, Comparator
from adcsmith.flow.designs.converter import Converter

__all__ = ["KINDS", "Converter", "Design", "Figures"]

KINDS: dict[str, type[Converter | CapacitorArray | Comparator]] = {
    "sar": Converter,
    "capacitor-array": CapacitorArray,
    "comparator": Comparator,
}
