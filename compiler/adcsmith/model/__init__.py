"""The shared parts of the converters' models: search trees, linearity, spectra, Monte Carlo and timing."""

from adcsmith.core.registries import released_names

__getattr__ = released_names(__name__)
