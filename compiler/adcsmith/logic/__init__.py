"""From any controller's RTL to gates, and what those gates cost."""

from adcsmith.core.registries import released_names

__getattr__ = released_names(__name__)
