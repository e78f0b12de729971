"""The sine test of many dies at once, without converting each sample on each die.

The dies get the same signal and noise, and their thresholds lie close together, so most decisions go the same
way on all of them. Only the others, the *forks*, are taken die by die. A sample's code is that of its lowest
possible leaf plus a fixed step for each fork at which the die goes up. Any sum over the samples is therefore
a matrix product with the forks' outcomes, and SNDR needs only a few such sums.
"""

import numpy as np

from adcsmith.model import spectrum
from adcsmith.model.prediction import Floats
from adcsmith.model.search import Codes, search

# Per sample. With more, as when mismatch is many LSB, converting every sample is quicker.
MOST_FORKS = 8
_CHUNK = 2**15  # outcomes at a time: few enough to stay in the processor's cache


def sine_sndr_db(thresholds: Floats, inputs: Floats, noise: Floats, codes: Codes) -> Floats:
    """Each die's SNDR, as from the spectrum of `codes[search(thresholds, inputs, noise)]`."""
    by_node, noisy = np.ascontiguousarray(thresholds.T), inputs + noise
    nodes, dies = by_node.shape
    lowest, highest = by_node.min(axis=1), by_node.max(axis=1)
    # Each sample has one path that goes down at every fork, and each fork starts another that went up at it.
    samples, node = np.arange(len(inputs)), np.ones(len(inputs), dtype=np.int64)
    levels = []
    for volts in noisy:
        value = volts[samples]
        above = value >= highest[node]
        forks = np.flatnonzero((value >= lowest[node]) != above)
        levels.append((forks, node[forks], value[forks]))
        samples = np.concatenate([samples, samples[forks]])
        node = np.concatenate([2 * node + above, 2 * node[forks] + 1])
        if len(samples) > (1 + MOST_FORKS) * len(inputs):
            return np.array(
                [spectrum.sndr_of(codes[search(die[None], inputs, noise)])[0] for die in thresholds]
            )
    paths, at, value = (np.concatenate(each) for each in zip(*levels, strict=True))

    # A path that left at a fork is taken if the die went up there, and down at the path's earlier forks.
    first = len(inputs)
    taken = np.ones((len(samples), dies), dtype=bool)
    rows = max(_CHUNK // dies, 1)
    for start in range(0, len(at), rows):
        part = slice(start, start + rows)
        np.greater_equal(value[part, None], by_node[at[part]], out=taken[first:][part])
    staying, start = taken.copy(), first
    for forks, _, _ in levels:
        new = slice(start, start + len(forks))
        taken[new] &= staying[forks]
        staying[new] = taken[new]
        staying[forks] ^= taken[new]
        start = new.stop

    # The sums are of the residue after the lowest codes' own sine, which keeps their precision.
    code = codes[node - nodes]
    basis = spectrum.BASIS
    fit = basis @ code[:first]
    rest = code - (fit @ basis)[samples]
    terms = np.vstack([basis[:, samples] * rest, rest**2])
    steps = terms[:, first:] - terms[:, paths]
    sums = np.repeat(terms[:, :first].sum(axis=1, keepdims=True), dies, axis=1)
    for start in range(0, len(at), rows):
        part = slice(start, start + rows)
        sums += steps[:, part] @ taken[first:][part].astype(float)
    signal = np.sum((fit[1:, None] + sums[1:-1]) ** 2, axis=0)
    return 10 * np.log10(signal / (sums[-1] - np.sum(sums[:-1] ** 2, axis=0)))
