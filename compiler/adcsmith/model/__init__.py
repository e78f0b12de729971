"""What the converters' models share: search trees, linearity, spectra, Monte Carlo and timing margins."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name not in ("predict_ideal", "predict_sar", "nominal_converter"):
        raise AttributeError(name)
    return getattr(import_module("adcsmith.kinds.sar.model.predict"), name)
