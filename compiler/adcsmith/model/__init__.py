"""What the converters' models share: search trees, linearity, spectra, Monte Carlo and timing margins."""

from adcsmith.core.registries import released_names

__getattr__ = released_names(__name__)
