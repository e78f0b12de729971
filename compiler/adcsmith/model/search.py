"""Successive approximation as a walk down a binary tree.

Node 1 is the first decision and node n leads to 2n on a zero, 2n + 1 on a one, so a node's binary digits
after the leading 1 are the decisions so far. Arrays over nodes leave index 0 unused.
"""

import numpy as np
from numpy.typing import NDArray

from adcsmith.model.prediction import Floats

Codes = NDArray[np.int64]


def depths(resolution: int) -> Codes:
    """How many decisions precede each node."""
    return np.concatenate([[0], np.repeat(np.arange(resolution), 2 ** np.arange(resolution))])


def search(thresholds: Floats, inputs: Floats, noise: Floats | None = None) -> Codes:
    """Codes [die, sample] from `thresholds` [die, node]; `noise` [decision, sample] is added to the input."""
    dies, nodes = thresholds.shape
    first = np.arange(dies)[:, None] * nodes
    node = np.ones((dies, len(inputs)), dtype=np.int64)
    for step in range(nodes.bit_length() - 1):
        above = (inputs if noise is None else inputs + noise[step]) >= thresholds.take(node + first)
        node += node
        node += above
    return node - nodes


def transitions(thresholds: Floats) -> Floats:
    """The lowest input that gives at least code k, for k from 1 up: [die, k - 1].

    A decision cannot undo an earlier one, so a threshold outside the interval left by those before it
    collapses onto that interval's end. That is how codes go missing.
    """
    dies, nodes = thresholds.shape
    edges = np.empty((dies, nodes + 1))
    edges[:, 0], edges[:, -1] = -np.inf, np.inf
    for step in range(nodes.bit_length() - 1):
        span = nodes >> step
        level = thresholds[:, 2**step : 2 ** (step + 1)]
        edges[:, span // 2 :: span] = np.clip(level, edges[:, :-1:span], edges[:, span::span])
    return edges[:, 1:-1]
