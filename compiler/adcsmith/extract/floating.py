"""Metal that joins nothing, such as fill: it holds no charge, but passes field on to its neighbours."""

from collections.abc import Collection, Mapping

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import splu

from adcsmith.verification.connectivity import Traced

_FAINTEST_F = 1e-20


def floating_nets(traced: Traced) -> set[str]:
    """Those with neither a device nor a label."""
    held = {net for device in traced.devices for net in device.nets} | {traced.substrate, *traced.nets.labels}
    return set(traced.net_names) - held


def eliminate(
    farads: Mapping[tuple[str, str], float], floating: Collection[str]
) -> dict[tuple[str, str], float]:
    """The same network as seen from the other nets."""
    touching = {pair: value for pair, value in farads.items() if pair[0] in floating or pair[1] in floating}
    kept = {pair: value for pair, value in farads.items() if pair not in touching}
    if not touching:
        return kept
    nets = sorted({net for pair in touching for net in pair}, key=lambda net: (net in floating, net))
    index, count = {net: number for number, net in enumerate(nets)}, sum(net not in floating for net in nets)
    ends = np.array([[index[net] for net in pair] for pair in touching]).T
    graph = coo_array((list(touching.values()), ends), shape=(len(nets),) * 2)
    maxwell = laplacian(graph + graph.T).tocsc()
    across = maxwell[count:, :count].toarray()
    passed = across.T @ splu(maxwell[count:, count:]).solve(across)
    for a, b in np.argwhere(np.triu(passed, 1) > _FAINTEST_F).tolist():
        kept[nets[a], nets[b]] = kept.get((nets[a], nets[b]), 0.0) + float(passed[a, b])
    return dict(sorted(kept.items()))
