"""The user's spec: reading it, checking it, and pointing at the line that is wrong."""

from adcsmith.core.registries import released_names
from adcsmith.spec.load import SpecSource, load_spec, located
from adcsmith.spec.model import Document

__all__ = ["Document", "SpecSource", "load_spec", "located"]
__getattr__ = released_names(__name__)
