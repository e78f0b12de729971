"""From any controller's RTL to gates, and those gates' energy and timing."""

from adcsmith.core.registries import released_names

__getattr__ = released_names(__name__)
