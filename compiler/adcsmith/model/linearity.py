"""INL and DNL from code transitions."""

import numpy as np

from adcsmith.model.prediction import Floats, Linearity

_NO_WIDTH_LSB = 1e-9


def step_size(edges: Floats) -> Floats:
    """The LSB of the line through the first and last transition; the last axis is kept, with length one."""
    return (edges[..., -1:] - edges[..., :1]) / (edges.shape[-1] - 1)


def inl(edges: Floats) -> Floats:
    return (edges - edges[..., :1]) / step_size(edges) - np.arange(edges.shape[-1])


def missing(dnl: Floats) -> Floats:
    """The number of missing codes."""
    return np.sum(dnl < _NO_WIDTH_LSB - 1, axis=-1)


def linearity(edges: Floats, ideal_lsb: float, ideal_middle: float) -> Linearity:
    """One die's figures; an ideal one has steps of `ideal_lsb`, centred on `ideal_middle`."""
    errors, lsb = inl(edges), float(step_size(edges)[0])
    dnl = np.diff(errors)
    offset = float(edges[0] + edges[-1]) / 2 - ideal_middle
    return Linearity(errors, dnl, int(missing(dnl)), ideal_lsb / lsb - 1, offset / lsb)
