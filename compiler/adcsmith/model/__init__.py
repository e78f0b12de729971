"""The behavioural model: charge conservation on a capacitance matrix."""

from adcsmith.model.prediction import Prediction

__all__ = ["Prediction"]
