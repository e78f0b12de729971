"""FastCap's boundary-element solution of a small structure, in a uniform dielectric over a ground plane."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from math import inf

import fastcap2
import numpy as np

from adcsmith_cells.process.stack import Dielectric, Stack
from support.structures import STACK, Shape

PERMITTIVITY = 4.1
UNIFORM = replace(STACK, dielectrics=(Dielectric(inf, PERMITTIVITY),))


def fastcap(
    shapes: Sequence[Shape], panel: float, substrate: bool = True, stack: Stack = STACK
) -> dict[tuple[str, str], float]:
    """Farads by sorted pair of nets. `panel` is the longest panel side in nanometres; edges get finer ones.

    The substrate, `vss`, is a plane made by mirror images. Without it, `vss` is only what `shapes` draws.
    """
    problem = fastcap2.Problem()
    problem.iter_tol, problem.expansion_order = 1e-4, 3
    solids = defaultdict(list)
    for net, layer, left, bottom, right, top in shapes:
        if layer != "marker":
            solids[net].append(((left, right), (bottom, top), stack.heights[layer]))
    images = (False, True) if substrate else (False,)
    for image, (net, boxes) in product(images, solids.items()):
        surface = fastcap2.Surface(name=f"{net}_{image}")
        for quad in _panels(np.array(boxes), panel):
            surface.add_quad(*(tuple(corner * 1e-9) for corner in quad))
        problem.add(surface, flipz=image, outside_perm=PERMITTIVITY)
    matrix, count = np.array(problem.solve()), len(solids)
    maxwell = matrix[:count, :count] - (matrix[:count, count:] if substrate else 0)
    nets = list(solids)
    farads = defaultdict(float)
    for i, a in enumerate(nets):
        farads[min(a, "vss"), max(a, "vss")] += maxwell[i].sum() * substrate
        for j, b in enumerate(nets[:i]):
            farads[min(a, b), max(a, b)] -= maxwell[i, j]
    return dict(farads)


def _panels(boxes: np.ndarray, panel: float):
    """The outer faces of a union of boxes."""
    lines = [np.unique(boxes[:, axis]) for axis in range(3)]
    solid = np.zeros([len(axis) + 1 for axis in lines], int)
    for box in boxes:
        solid[tuple(slice(*np.searchsorted(lines[axis], box[axis]) + 1) for axis in range(3))] = 1
    for normal in range(3):
        u, v = (axis for axis in range(3) if axis != normal)
        for cell in np.argwhere(np.diff(solid, axis=normal)):
            cuts = [_cuts(*lines[axis][cell[axis] - 1 : cell[axis] + 1], panel) for axis in (u, v)]
            for (u0, u1), (v0, v1) in product(*map(pairwise, cuts)):
                quad = np.full((4, 3), float(lines[normal][cell[normal]]))
                quad[:, u], quad[:, v] = (u0, u1, u1, u0), (v0, v0, v1, v1)
                yield quad


def _cuts(low: float, high: float, panel: float) -> np.ndarray:
    count = int(np.ceil(np.pi / 2 * (high - low) / panel))
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
