"""Ordering cells in rows by simulated annealing, for the least wire."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

MOVES_PER_CELL = 3000
# A row crossed costs more than its height: upright wires are scarcer, and need vias.
VERTICAL_WEIGHT = 1.5


class Problem(NamedTuple):
    """Lengths are in sites. Net n has pins `net_start[n]` to `net_start[n + 1]`.

    A pin is at `pin_x` from the left edge of `pin_cell`, or, where that is -1, fixed at (`pin_x`, `pin_y`).
    """

    widths: Ints
    rows: int
    capacity: int
    row_height: float
    net_start: Ints
    net_weight: Floats
    pin_cell: Ints
    pin_x: Floats
    pin_y: Floats


@njit(cache=True)
def _spread(problem: Problem, order: Ints, count: Ints, row: int, x: Floats, y: Floats) -> bool:
    """Space a row's cells evenly; false if they do not fit."""
    used = 0
    for slot in range(count[row]):
        used += problem.widths[order[row, slot]]
    gap = (problem.capacity - used) / max(count[row], 1)
    left = gap / 2
    for slot in range(count[row]):
        cell = order[row, slot]
        x[cell], y[cell] = left, (row + 0.5) * problem.row_height
        left += problem.widths[cell] + gap
    return gap >= 0


@njit(cache=True)
def _wire(problem: Problem, x: Floats, y: Floats, flipped: NDArray[np.bool_]) -> float:
    total = 0.0
    for net in range(len(problem.net_start) - 1):
        left, right, bottom, top = 1e9, -1e9, 1e9, -1e9
        for pin in range(problem.net_start[net], problem.net_start[net + 1]):
            cell, pin_x, pin_y = problem.pin_cell[pin], problem.pin_x[pin], problem.pin_y[pin]
            if cell >= 0:
                pin_x, pin_y = x[cell] + (problem.widths[cell] - pin_x if flipped[cell] else pin_x), y[cell]
            left, right, bottom, top = (
                min(left, pin_x),
                max(right, pin_x),
                min(bottom, pin_y),
                max(top, pin_y),
            )
        total += problem.net_weight[net] * (right - left + VERTICAL_WEIGHT * (top - bottom))
    return total


@njit(cache=True)
def _shift(order: Ints, count: Ints, row: int, slot: int, to_row: int, to_slot: int) -> None:
    cell = order[row, slot]
    count[row] -= 1
    for index in range(slot, count[row]):
        order[row, index] = order[row, index + 1]
    for index in range(count[to_row], to_slot, -1):
        order[to_row, index] = order[to_row, index - 1]
    order[to_row, to_slot] = cell
    count[to_row] += 1


@njit(cache=True)
def anneal(problem: Problem, order: Ints, count: Ints, seed: int) -> NDArray[np.bool_]:
    """Improve `order[row, :count[row]]` in place, and say which cells to flip."""
    np.random.seed(seed)
    cells = len(problem.widths)
    x, y, flipped = np.zeros(cells), np.zeros(cells), np.zeros(cells, dtype=np.bool_)
    for row in range(problem.rows):
        _spread(problem, order, count, row, x, y)
    cost, moves = _wire(problem, x, y, flipped), MOVES_PER_CELL * cells
    hot, cold = problem.capacity / 3, 0.5
    for move in range(moves):
        temperature = hot * (cold / hot) ** (move / moves)
        row, to_row = np.random.randint(problem.rows), np.random.randint(problem.rows)
        if count[row] == 0:
            continue
        slot = np.random.randint(count[row])
        cell, kind = order[row, slot], np.random.random()
        # Moves grow shorter as it cools, so that some are still taken.
        aim = x[cell] + np.random.normal(0.0, 20 + 3 * temperature)
        to_slot = 0
        while to_slot < count[to_row] - 1 and x[order[to_row, to_slot + 1]] < aim:
            to_slot += 1
        for undo in range(2):
            if kind < 0.1:
                flipped[cell] = not flipped[cell]
            elif kind < 0.6 and count[to_row]:
                order[row, slot], order[to_row, to_slot] = order[to_row, to_slot], order[row, slot]
            elif undo:
                _shift(order, count, to_row, to_slot, row, slot)
            else:
                _shift(order, count, row, slot, to_row, to_slot)
            fits = _spread(problem, order, count, row, x, y) & _spread(problem, order, count, to_row, x, y)
            if fits and not undo:
                tried = _wire(problem, x, y, flipped)
                if tried - cost <= -temperature * np.log(1.0 - np.random.random()):
                    cost = tried
                    break
    return flipped
