"""The user's spec: reading it, checking it, and pointing at the line that is wrong."""

from adcsmith.spec.load import AnySpec, SpecSource, load_spec, located
from adcsmith.spec.model import Spec

__all__ = ["AnySpec", "Spec", "SpecSource", "load_spec", "located"]
