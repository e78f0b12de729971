"""Laplace's equation by finite volumes on a graded grid. Arrays of cells are indexed (z, y, x)."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from adcsmith.core.errors import ToolError
from adcsmith.extract.boxes import Floats

VACUUM_F_PER_NM = 8.8541878e-21

Mask = NDArray[np.bool_]

_GROWTH = 1.7
_TOLERANCE = 1e-6
_MAX_ITERATIONS = 2000
_ROW_SUM_SHARE = 0.97  # of the dropped fill-in, put back on the diagonal: halves the iterations


def graded_lines(edges: Iterable[float], finest: float) -> Floats:
    """Grid lines through `edges`; cells grow away from each edge, where the field is sharpest."""
    edges = list(edges)
    lines = [np.array(edges[:1], dtype=float)]
    for low, high in pairwise(edges):
        half = np.log1p((high - low) / 2 / finest * (_GROWTH - 1)) / np.log(_GROWTH)
        rank = np.arange(max(1, round(2 * half)))
        sizes = _GROWTH ** np.minimum(rank, rank[::-1])
        lines.append(low + (high - low) * np.cumsum(sizes) / sizes.sum())
    return np.concatenate(lines)


def induced_charge(lines: tuple[Floats, ...], permittivity: Floats, metal: Mask, driven: Mask) -> Floats:
    """Farads from the `driven` cells to each other `metal` cell. No field leaves the grid's walls.

    `permittivity` is relative, one value for each height.
    """
    dz, dy, dx = np.meshgrid(*map(np.diff, lines), indexing="ij", sparse=True)
    resistivity = ~metal / permittivity[:, None, None]
    links = []
    for axis, (length, area) in enumerate(((dz, dy * dx), (dy, dz * dx), (dx, dz * dy))):
        half = resistivity * length / (2 * area)
        series = half + np.roll(half, -1, axis)
        np.moveaxis(series, axis, 0)[-1] = 0
        links.append(np.divide(1, series, out=np.zeros_like(series), where=series > 0).ravel())
    strides = (metal[0].size, metal.shape[2], 1)

    def inflow(potential: Floats) -> Floats:
        total = np.zeros_like(potential)
        for link, stride in zip(links, strides, strict=True):
            total[:-stride] += link[:-stride] * potential[stride:]
            total[stride:] += link[:-stride] * potential[:-stride]
        return total

    free = ~metal.ravel()
    free_links = np.array([k * (free & np.roll(free, -s)) for k, s in zip(links, strides, strict=True)])
    diagonal = np.where(free, inflow(np.ones(free.size)), 1.0)
    source = inflow(driven.ravel().astype(float)) * free
    # A plane of idle cells at each end spares the inner loops their bounds checks.
    pad = strides[0]
    potential, converged = _conjugate_gradients(
        np.pad(free_links, ((0, 0), (pad, pad))),
        np.pad(diagonal, pad, constant_values=1),
        np.pad(source, pad),
        *strides[:2],
    )
    if not converged:
        raise ToolError("the field solution of a unit capacitor did not converge; please report this layout")
    return inflow(potential[pad:-pad]).reshape(metal.shape) * (metal & ~driven) * VACUUM_F_PER_NM


@njit(cache=True, fastmath=True, nogil=True)
def _conjugate_gradients(
    links: Floats, diagonal: Floats, source: Floats, plane: int, row: int
) -> tuple[Floats, bool]:
    """Preconditioned by a modified incomplete Cholesky factor."""
    gz, gy, gx = links[0], links[1], links[2]
    size = len(source)
    # Unsigned indices tell the compiler that none wraps round from the end.
    offsets: Any = np.array([plane, size - plane, plane, row, 1], np.uint64)
    first, end, sz, sy, sx = offsets
    pivot = np.zeros(size)
    for i in range(first, end):
        remainder = diagonal[i]
        for j, g in ((i - sz, gz[i - sz]), (i - sy, gy[i - sy]), (i - sx, gx[i - sx])):
            remainder -= g * pivot[j] * (g + _ROW_SUM_SHARE * (gz[j] + gy[j] + gx[j] - g))
        pivot[i] = 1 / remainder
    potential, direction, work = np.zeros(size), np.zeros(size), np.zeros(size)
    residual = source.copy()
    goal, previous = -1.0, 1.0
    for _ in range(_MAX_ITERATIONS):
        last = 0.0
        for i in range(first, end):
            known = residual[i] + gz[i - sz] * work[i - sz] + gy[i - sy] * work[i - sy]
            last = pivot[i] * known + pivot[i] * gx[i - sx] * last
            work[i] = last
        product = last = 0.0
        for back in range(first, end):
            i = end - sx - (back - first)
            known = work[i] + pivot[i] * (gz[i] * work[i + sz] + gy[i] * work[i + sy])
            last = known + pivot[i] * gx[i] * last
            work[i] = last
            product += last * residual[i]
        if goal < 0:
            goal = product * _TOLERANCE**2
        if product <= goal:
            return potential, True
        for i in range(first, end):
            direction[i] = work[i] + product / previous * direction[i]
        previous, curvature = product, 0.0
        for i in range(first, end):
            value = diagonal[i] * direction[i]
            value -= gz[i] * direction[i + sz] + gz[i - sz] * direction[i - sz]
            value -= gy[i] * direction[i + sy] + gy[i - sy] * direction[i - sy]
            value -= gx[i] * direction[i + sx] + gx[i - sx] * direction[i - sx]
            work[i] = value
            curvature += value * direction[i]
        for i in range(first, end):
            potential[i] += product / curvature * direction[i]
            residual[i] -= product / curvature * work[i]
    return potential, False
