"""The behavioural model: charge conservation on a capacitance matrix. docs/model.md describes it."""

from adcsmith.model.array import ArrayPrediction, predict_array
from adcsmith.model.converter import Converter
from adcsmith.model.predict import (
    ideal_converter,
    nominal_converter,
    parasitics_before_layout,
    predict_ideal,
    predict_sar,
)
from adcsmith.model.prediction import Prediction

__all__ = [
    "ArrayPrediction",
    "Converter",
    "Prediction",
    "ideal_converter",
    "nominal_converter",
    "parasitics_before_layout",
    "predict_array",
    "predict_ideal",
    "predict_sar",
]
