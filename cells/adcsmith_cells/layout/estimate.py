"""About how much room a circuit will take: its floorplan, filled with blocks that are not drawn."""

import math
from collections import defaultdict

from adcsmith_cells.layout.cell import Cell
from adcsmith_cells.layout.generate import WIDEST_LOGIC, is_logic, room_for
from adcsmith_cells.layout.place.floorplan import arrange, outline_size
from adcsmith_cells.layout.place.logic import WIDEST_ASPECT
from adcsmith_cells.netlist import Capacitor, Circuit, Fet, Gate, Instance, MimUnit, Resistor, SeriesResistor
from adcsmith_cells.process.library import cell_sites
from adcsmith_cells.process.model import Process
from adcsmith_cells.unit_grid import SHIELD, unit_pitch

# A block's area over that of its parts, as the placers and the router achieve it.
_TRANSISTORS, _PASSIVES, _LOGIC = 1.6, 1.2, 1.8
# In tracks, across and up: a guard ring with its well, and an array's wall.
_RING, _WALL = (4, 10), (10, 8)
_TRACKS_PER_BUS = 2.4
# What routing and a build's later rounds add: the mean over the shipped specs.
_GROWTH = 1.16

Size = tuple[float, float]


def estimated_area_um2(circuit: Circuit, process: Process) -> float:
    return _GROWTH * math.prod(_size(circuit, process, math.inf)) * 1e-6


def _size(circuit: Circuit, process: Process, room: float) -> Size:
    if circuit.floorplan:
        cells: dict[str, Cell] = {}
        blocks = [each for each in circuit.devices if isinstance(each, Instance)]
        for block in sorted(blocks, key=lambda each: is_logic(each.circuit)):
            left = (
                room_for(block.name, circuit.floorplan, cells, process) if is_logic(block.circuit) else room
            )
            width, height = _size(block.circuit, process, left)
            cells[block.name] = Cell(block.name, round(width), round(height))
        return outline_size(arrange(circuit.floorplan, cells, process, 0), process, 0)
    if circuit.columns:
        return _array(circuit, process)
    if is_logic(circuit):
        library = process.cells
        sites = sum(cell_sites(library, each.cell) for each in circuit.devices if isinstance(each, Gate))
        area = _LOGIC * sites * library.site * library.height
        width = min(room, WIDEST_LOGIC, math.sqrt(area * WIDEST_ASPECT))
    else:
        area = _TRANSISTORS * _islands(circuit, process) + _PASSIVES * _passives(circuit, process)
        width = math.sqrt(area * circuit.aspect)
    return width, area / width


def _array(circuit: Circuit, process: Process) -> Size:
    plates = [each for each in circuit.devices if isinstance(each, Capacitor) and each.top != SHIELD]
    (pitch_x, pitch_y), (track_x, track_y) = unit_pitch(plates[0].unit, process), process.track_pitch
    rows = math.ceil(sum(plate.count for plate in plates) / circuit.columns)
    rows += 2 * isinstance(plates[0].unit, MimUnit)  # a MOM array's dummy rows are one finger high
    return (
        (circuit.columns + 2) * pitch_x + _WALL[0] * track_x,
        rows * pitch_y + (_WALL[1] + _TRACKS_PER_BUS * len(plates)) * track_y,
    )


def _islands(circuit: Circuit, process: Process) -> float:
    front, (track_x, track_y) = process.front, process.track_pitch
    rows: dict[object, list[Fet]] = defaultdict(list)
    for fet in (each for each in circuit.devices if isinstance(each, Fet)):
        rows[fet.row, fet.model, fet.b].append(fet)

    def tracks(fet: Fet) -> int:
        finger = fet.size.length + front.contact.size + 2 * front.contact_to_gate
        return fet.size.fingers * math.ceil(finger / track_x) + 2

    return sum(
        (sum(map(tracks, fets)) + _RING[0]) * track_x * (max(f.size.width for f in fets) + _RING[1] * track_y)
        for fets in rows.values()
    )


def _passives(circuit: Circuit, process: Process) -> float:
    area, ring = 0.0, _RING[1] * process.track_pitch[1]
    for each in circuit.devices:
        if isinstance(each, Capacitor) and isinstance(each.unit, MimUnit):
            area += each.count * math.prod(unit_pitch(each.unit, process))
        elif isinstance(each, Resistor):
            area += each.strips * each.parallel * process.strip_pitch * (each.length + ring)
        elif isinstance(each, SeriesResistor):
            area += (process.series_resistor.width + ring) * (process.series_resistor.length + ring)
    return area
