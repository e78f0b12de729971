"""The resistance of a net as one number: from where it is fed to all that it feeds."""

from collections.abc import Collection, Sequence
from itertools import combinations

import klayout.db as db
import klayout.pex as pex
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import spsolve

from adcsmith.verification.artwork import UM_PER_UNIT, point_on
from adcsmith.verification.connectivity import Traced

Port = tuple[str, db.Point]

_MOST_LOADS = 128
_LEAST_OHM = 1e-4  # stands in for a port's own, perfect connection


def extract_resistance(traced: Traced, supplies: Collection[str]) -> dict[str, float]:
    """Ohms from each of the pins `supplies` to its devices, and from each plate to its transistors.

    It is the mean drop per ampere when all loads draw alike, contacts to the local interconnect included.
    """
    process, plates = traced.process, _plate_ports(traced)
    contact, first = process.cuts[0].name, process.metals[1].name
    ohms = {}
    for net in dict.fromkeys((*supplies, *plates)):
        contacts = [(first, point_on(cut)) for cut in traced.geometry(contact).get(net, db.Region()).each()]
        label = traced.nets.labels.get(net)
        if net in supplies and label and (loads := contacts or plates.get(net)):
            ohms[net] = mean_resistance(traced, net, [(label.layer, label.at)], loads)
        elif contacts and net in plates:
            ohms[net] = mean_resistance(traced, net, contacts, plates[net])
        if net in ohms and contacts:
            ohms[net] += process.wiring.cut_ohm[contact] / len(contacts)
    return ohms


def lead_resistance(traced: Traced, net: str) -> float:
    """From the transistors on a net to its resistor, or between the two of its resistors furthest apart."""
    process, first = traced.process, traced.process.metals[1].name
    cuts = [point_on(cut) for cut in traced.geometry(process.cuts[0].name)[net].each()]
    local = traced.geometry(process.metals[0].name)[net]
    heads: dict[frozenset[str], list[Port]] = {}
    for device in traced.devices:
        if device.kind == "resistor" and net in device.nets[:2]:
            # A short head's cuts lie beyond it, on its metal.
            metal = local.interacting(db.Region(device.box.enlarged(0, process.resistor.head))).bbox()
            heads.setdefault(frozenset(device.nets), []).extend(
                (first, at) for at in cuts if metal.contains(at)
            )
    groups = list(heads.values())
    if len(groups) == 1:
        groups.append([(first, at) for at in cuts if (first, at) not in groups[0]])
    feeds, loads = max(combinations(groups, 2), key=lambda pair: pair[0][0][1].distance(pair[1][0][1]))
    return mean_resistance(traced, net, feeds, loads)


def _plate_ports(traced: Traced) -> dict[str, list[Port]]:
    """Both plates of every capacitor whose nets are labelled in the top cell."""
    metals, mom, mim = traced.process.metals, traced.process.mom.level, traced.process.mim.level
    named = {net for net, label in traced.nets.labels.items() if not label.depth}
    ports: dict[str, list[Port]] = {}
    for device in traced.devices:
        if device.kind in ("mom", "mim") and named.issuperset(device.nets) and len(set(device.nets)) == 2:
            centre = device.box.center()
            if device.kind == "mom":
                ends = [(metals[mom].name, device.box.p1), (metals[mom - 1].name, centre)]
            else:
                ends = [(metals[mim + 1].name, centre), (metals[mim].name, centre)]
            for net, port in zip(device.nets, ends, strict=True):
                ports.setdefault(net, []).append(port)
    return ports


def mean_resistance(traced: Traced, net: str, feeds: Sequence[Port], loads: Sequence[Port]) -> float:
    """With the `feeds` joined, and a fair sample of the `loads` drawing equal currents."""
    loads = [loads[index] for index in np.random.default_rng(0).permutation(len(loads))[:_MOST_LOADS]]
    ends, siemens, at_port = _network(traced, net, [*feeds, *loads])
    size = 1 + max(int(ends.max(initial=0)), *at_port)
    graph = coo_array((siemens, ends.T), shape=(size, size))
    fed, drawing = at_port[: len(feeds)], np.array(at_port[len(feeds) :])
    # A load that is fed only through the local interconnect is not in this network.
    part = connected_components(graph, directed=False)[1]
    free = np.isin(part, part[fed])
    amperes = np.bincount(drawing[free[drawing]], minlength=size) / max(free[drawing].sum(), 1)
    free[fed] = False
    if not free.any():
        return 0.0
    matrix = laplacian(graph + graph.T).tocsr()[free][:, free]
    ohms = amperes[free] @ np.atleast_1d(spsolve(matrix.tocsc(), amperes[free]))
    # KLayout's resistors come in an order that differs from run to run, and so do the last digits.
    return float(f"{ohms:.6g}")


def _network(traced: Traced, net: str, ports: Sequence[Port]) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """The two nodes and the conductance of each resistor, and the node of each port."""
    process, wiring = traced.process, traced.process.wiring
    names = [*(metal.name for metal in process.metals[1:]), *(cut.name for cut in process.cuts[1:])]
    tech = pex.RExtractorTech()
    tech.skip_simplify = True
    for metal in process.metals[1:]:
        conductor = pex.RExtractorTechConductor()
        conductor.layer, conductor.resistance = names.index(metal.name), wiring.sheet_ohm[metal.name]
        tech.add_conductor(conductor)
    for level, cut in enumerate(process.cuts[1:]):
        via = pex.RExtractorTechVia()
        via.cut_layer, via.bottom_conductor, via.top_conductor = names.index(cut.name), level, level + 1
        via.resistance = wiring.cut_ohm[cut.name] * (cut.size * UM_PER_UNIT) ** 2
        tech.add_via(via)
    shapes = {index: traced.geometry(name).get(net, db.Region()) for index, name in enumerate(names)}
    points: dict[int, list[db.Point]] = {}
    keys = []
    for layer, point in ports:
        on_layer = points.setdefault(names.index(layer), [])
        keys.append((names.index(layer), len(on_layer)))
        on_layer.append(point)
    network = pex.RNetExtractor(UM_PER_UNIT).extract(tech, shapes, points, {})

    numbers: dict[object, int] = {key: number for number, key in enumerate(keys)}

    def number(node: pex.RNode) -> int:
        is_port = node.type() == pex.RNodeType.VertexPort
        return numbers.setdefault(
            (node.layer(), node.port_index()) if is_port else node.object_id(), len(numbers)
        )

    rows = [(number(each.a()), number(each.b()), each.resistance()) for each in network.each_element()]
    table = np.array(rows).reshape(-1, 3)
    return table[:, :2].astype(int), 1 / np.maximum(table[:, 2], _LEAST_OHM), list(range(len(keys)))
