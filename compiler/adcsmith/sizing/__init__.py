"""General aids to sizing: the process's tables, corner scaling, and a small circuit solver."""

from adcsmith.core.registries import released_names

__getattr__ = released_names(__name__)
