"""From any circuit to its layout."""

import math
from collections.abc import Callable
from dataclasses import replace

from adcsmith_cells.elaborate import elaborate
from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.arrays.array import lay_out_array
from adcsmith_cells.layout.cell import Cell
from adcsmith_cells.layout.decoupling import decoupling_for, with_decoupling
from adcsmith_cells.layout.fill import add_fill, bar_fill
from adcsmith_cells.layout.place.floorplan import arrange, lay_out_floorplan, outline_size
from adcsmith_cells.layout.place.logic import lay_out_logic
from adcsmith_cells.layout.place.rows import lay_out_transistors
from adcsmith_cells.layout.tile import lay_out_tile
from adcsmith_cells.netlist import Capacitor, Circuit, Floorplan, Gate, Instance
from adcsmith_cells.process.model import Process

MAX_SLACK = 6
# Any wider, and its longest wires cost energy and break the antenna rules.
WIDEST_LOGIC = 120_000
# Enough for the blocks of a few rounds, most of which do not change from one to the next.
_REMEMBERED = 24
_recent: dict[tuple[str, str, float], Cell] = {}


def lay_out(circuit: Circuit, process: Process, width: float = math.inf) -> Cell:
    """Place and route a circuit and all below it. Logic, which can take any shape, keeps within `width`.

    Equal circuits share one cell, so do not change it. Raises `NetlistError` for an ill-formed circuit.
    """
    elaborate(circuit, process)
    return _lay_out(circuit, process, width)


def decoupled(circuit: Circuit, process: Process) -> Circuit:
    """The circuit with as many capacitors on its `decoupled` supplies as its layout has room for."""
    if not circuit.decoupled:
        return circuit
    bare = _without_decoupling(circuit)
    added = decoupling_for(lay_out(bare, process), circuit.decoupled, process)
    return replace(circuit, devices=[*bare.devices, *added])


def _without_decoupling(circuit: Circuit) -> Circuit:
    return replace(
        circuit, devices=[each for each in circuit.devices if isinstance(each, Instance)], fill=False
    )


def _lay_out(circuit: Circuit, process: Process, width: float = math.inf) -> Cell:
    key = (process.name, repr(circuit), min(width, WIDEST_LOGIC) if is_logic(circuit) else 0)
    cell = _recent.pop(key, None)
    if cell is None:
        cell = _generate(circuit, process, width)
        if circuit.fill:
            add_fill(cell, process)
    _recent[key] = cell
    if len(_recent) > _REMEMBERED:
        del _recent[next(iter(_recent))]
    return cell


def blocks_of(circuit: Circuit, process: Process) -> tuple[dict[str, Cell], tuple[int, int]]:
    """Its instances' cells, and its own least width and height. Routing may ask for more."""
    assert circuit.floorplan is not None
    elaborate(circuit, process)
    cells = _lay_out_instances(circuit, process)
    return cells, outline_size(arrange(circuit.floorplan, cells, process, 0), process, 0)


def _generate(circuit: Circuit, process: Process, width: float) -> Cell:
    if circuit.template:
        (macro,) = (device.circuit for device in circuit.devices if isinstance(device, Instance))
        return lay_out_tile(circuit, _lay_out(macro, process), process)
    if circuit.decoupled and any(isinstance(device, Capacitor) for device in circuit.devices):
        return with_decoupling(_lay_out(_without_decoupling(circuit), process), circuit.decoupled, process)
    if circuit.floorplan:
        cells = _lay_out_instances(circuit, process)
        return _with_growing_slack(circuit, lambda slack: lay_out_floorplan(circuit, cells, process, slack))
    if circuit.columns:
        return bar_fill(lay_out_array(circuit, process), process)
    if is_logic(circuit):
        return _with_growing_slack(
            circuit, lambda slack: lay_out_logic(circuit, process, slack, min(width, WIDEST_LOGIC))
        )
    return _with_growing_slack(circuit, lambda slack: lay_out_transistors(circuit, process, slack))


def is_logic(circuit: Circuit) -> bool:
    return all(isinstance(device, Gate) for device in circuit.devices)


def _lay_out_instances(circuit: Circuit, process: Process) -> dict[str, Cell]:
    """Logic comes last, to take the width that the other blocks leave."""
    assert circuit.floorplan is not None
    instances = [device for device in circuit.devices if isinstance(device, Instance)]
    cells: dict[str, Cell] = {}
    by_circuit: dict[str, Cell] = {}
    for instance in sorted(instances, key=lambda instance: is_logic(instance.circuit)):
        if instance.circuit.name not in by_circuit:
            width = room_for(instance.name, circuit.floorplan, cells, process)
            by_circuit[instance.circuit.name] = _lay_out(instance.circuit, process, width)
        cells[instance.name] = by_circuit[instance.circuit.name]
    return cells


def room_for(name: str, plan: Floorplan, cells: dict[str, Cell], process: Process) -> float:
    """The width that a block may take without widening the whole, though never under half of the whole."""
    whole = arrange(plan, cells, process, 0).width
    beside = arrange(plan, cells | {name: Cell(name, whole)}, process, 0).width - whole
    return max(whole - beside, whole / 2) or math.inf


def _with_growing_slack(circuit: Circuit, attempt: Callable[[int], Cell]) -> Cell:
    """A net is never left open: the block grows until all of them fit."""
    for slack in range(MAX_SLACK):
        try:
            return attempt(slack)
        except LayoutError as error:
            reason = error
    raise LayoutError(f"{circuit.name} could not be routed even when spread out: {reason}")
