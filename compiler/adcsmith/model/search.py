"""Successive approximation as a walk down a binary tree.

Node 1 is the first decision and node n leads to 2n on a zero, 2n + 1 on a one, so a node's binary digits
after the leading 1 are the decisions so far. Arrays over nodes leave index 0 unused. A *leaf* is all of
a conversion's decisions read as a binary number; without redundant steps it is the code.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from adcsmith.model.prediction import Floats

Codes = NDArray[np.int64]


@cache
def depths(steps: int) -> Codes:
    """The number of decisions before each node. The array is shared: do not change it."""
    return np.concatenate([[0], np.repeat(np.arange(steps), 2 ** np.arange(steps))])


def search(thresholds: Floats, inputs: Floats, noise: Floats | None = None) -> Codes:
    """Leaves [die, sample] from `thresholds` [die, node]; `noise` [decision, sample] adds to the input."""
    dies, nodes = thresholds.shape
    first = np.arange(dies)[:, None] * nodes
    node = np.ones((dies, len(inputs)), dtype=np.int64)
    for step in range(nodes.bit_length() - 1):
        above = (inputs if noise is None else inputs + noise[step]) >= thresholds.take(node + first)
        node += node
        node += above
    return node - nodes


def transitions(thresholds: Floats) -> Floats:
    """The lowest input that gives at least leaf k, for k from 1 up: [die, k - 1].

    A decision cannot undo an earlier one, so a threshold outside the interval left by those before it
    collapses onto that interval's end. That is how codes go missing.
    """
    dies, nodes = thresholds.shape
    edges = np.empty((dies, nodes + 1))
    edges[:, 0], edges[:, -1] = -np.inf, np.inf
    for step in range(nodes.bit_length() - 1):
        span = nodes >> step
        level = thresholds[:, 2**step : 2 ** (step + 1)]
        np.minimum(
            np.maximum(level, edges[:, :-1:span]), edges[:, span::span], out=edges[:, span // 2 :: span]
        )
    return edges[:, 1:-1]


def ends(thresholds: Floats) -> tuple[Floats, Floats]:
    """The first and the last of `transitions`, each [die, 1]: all zeros, or all ones, lie beyond them."""
    leftmost = 2 ** np.arange(thresholds.shape[1].bit_length() - 1)
    first, last = thresholds[:, leftmost], thresholds[:, 2 * leftmost - 1]
    return first.min(axis=1, keepdims=True), last.max(axis=1, keepdims=True)


class Decoder:
    """From leaves to codes: each decision of 1 adds its weight."""

    def __init__(self, weights: Sequence[int]) -> None:
        leaves = np.arange(2 ** len(weights))
        self.codes: Codes = (leaves[:, None] >> np.arange(len(weights))[::-1] & 1) @ np.asarray(weights)
        self._plain = bool(np.array_equal(self.codes, leaves))
        self._order = np.argsort(self.codes[1:-1], kind="stable")
        self._last_of_code = np.cumsum(np.bincount(self.codes[1:-1])[1:]) - 1

    def edges(self, thresholds: Floats) -> Floats:
        """The transitions as a histogram test finds them: [die, code - 1].

        A code is as wide as all its leaves together.
        """
        edges = transitions(thresholds)
        if self._plain:
            return edges
        widths = np.cumsum(np.diff(edges)[:, self._order], axis=1)[:, self._last_of_code]
        return np.hstack([edges[:, :1], edges[:, :1] + widths])
