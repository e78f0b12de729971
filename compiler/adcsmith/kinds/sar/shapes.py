"""The shapes in which a SAR converter may fit a given room."""

import math
from collections.abc import Callable, Iterator

from adcsmith.kinds.sar.knobs import Shape
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith_cells.layout.generate import blocks_of
from adcsmith_cells.netlist import Circuit, Instance
from adcsmith_cells.unit_grid import unit_pitch

# A unit of 0.7 times the planned one has 20 % more mismatch and kT/C noise.
SHRINKS = (1.0, 0.92, 0.85, 0.77, 0.7)


def fitting_shapes(
    sized: Callable[[Shape], tuple[SarPlan, Circuit]], room: tuple[int, int], may_shrink: bool
) -> Iterator[Shape]:
    """Shapes with arrays as wide as the room allows, then with smaller units.

    `sized` makes a shape's design.
    """
    plan, circuit = sized(Shape())
    unit, blocks_area = (
        plan.unit,
        sum(cell.outline.area() for cell in blocks_of(circuit, plan.cdac.process)[0].values()),
    )
    for shrink in SHRINKS if may_shrink else SHRINKS[:1]:
        for stacked in (False, True) if blocks_area * shrink < math.prod(room) else ():
            plan, circuit = sized(Shape(0, stacked, shrink))
            if shrink < 1 and plan.unit == unit and not stacked:
                return
            unit = plan.unit
            if (columns := _most_columns(plan, circuit, stacked, room[0])) >= 2:
                yield Shape(columns, stacked, shrink)


def _most_columns(plan: SarPlan, circuit: Circuit, stacked: bool, width: int) -> int:
    """The most columns that each array may have in a macro of that width."""
    process = plan.cdac.process
    cells, (whole, _) = blocks_of(circuit, process)
    if stacked and not plan.dac.bridges:
        # The row below may be the wider one, so count the arrays' row alone.
        whole = 2 * cells["array_p"].width + 9 * process.track_pitch[0]
    array = next(each for each in circuit.devices if isinstance(each, Instance) and each.name == "array_p")
    return array.circuit.columns + (width - whole) // (2 * unit_pitch(plan.unit, process)[0])
