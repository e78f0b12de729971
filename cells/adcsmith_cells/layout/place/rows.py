"""Placing a transistor circuit: islands stacked into columns, under straps for its supplies."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
from klayout.db import Box, Trans

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.cell import Cell, Shape, round_up
from adcsmith_cells.layout.devices.crossover import draw_crossover
from adcsmith_cells.layout.devices.mim import draw_mim
from adcsmith_cells.layout.devices.resistor import draw_resistor, draw_resistor_row
from adcsmith_cells.layout.devices.series_resistor import draw_series_resistor
from adcsmith_cells.layout.place.symmetry import draw_islands, open_crossings, ring_straps
from adcsmith_cells.layout.route.grid import Grid, wide_width
from adcsmith_cells.layout.route.negotiate import Terminal
from adcsmith_cells.layout.route.wiring import terminals_of, wire_up
from adcsmith_cells.netlist import Capacitor, Circuit, Fet, MimUnit, Resistor, SeriesResistor
from adcsmith_cells.process.model import Process

RAIL_LEVEL = 3
# Spreading a block out widens only the gaps between its islands, so from here on straps may lie in those.
_SLACK_FOR_FREE_STRAPS = 4
# The area, in nm², that a placement may spend to save a nanometre of wire.
WIRE_WEIGHT = 1500

Spots = list[tuple[Cell, Trans]]


def lay_out_transistors(circuit: Circuit, process: Process, slack: int) -> Cell:
    """`slack` is the number of extra tracks left for wires, between devices and between rows."""
    pitch_x, pitch_y = process.track_pitch
    parts = _parts(circuit, process, slack // 2)
    gap = (slack * pitch_x, (1 + slack) * pitch_y)
    crossings = open_crossings(circuit, parts, process, gap[1]) if circuit.crossovers else {}
    # A symmetric circuit is one column; any other is broken into the columns that suit it best.
    breaks = product(
        (False,) if circuit.mirrored or circuit.one_column else (False, True), repeat=len(parts) - 1
    )
    candidates = (_stack(parts, choice, gap, process) for choice in breaks)
    spots, width, height = min(
        candidates, key=lambda candidate: _cost(candidate[0], candidate[1], candidate[2], circuit.aspect)
    )

    cell = Cell(circuit.name, width, height)
    for part, trans in spots:
        cell.absorb(part, trans)
    device_pins, cell.pins = cell.pins, []
    risers = []
    for nets, below in crossings.items():
        (lower, at), (upper, upper_at) = spots[below : below + 2]
        y = (at.disp.y + ring_straps(lower)[1] + upper_at.disp.y + ring_straps(upper)[0]) // 2
        risers += draw_crossover(cell, process, nets, y)
    # No strap runs over the transistors that a sensitive net reaches.
    spots = [
        spot
        for spot in spots
        if not any(pin.net in circuit.sensitive for pin in spot[0].pins) or spot[0].keepouts
    ]
    for net in circuit.rails:
        cell.pins.append(
            cell.add(*_rail(cell, process, spots, [pin for pin in device_pins if pin.net == net], slack), net)
        )
    grid = Grid(process, cell.outline)
    terminals = terminals_of(grid, cell.pins + device_pins)
    for net, ends in terminals_of(grid, risers).items():
        terminals[net].append(Terminal(np.concatenate([end.nodes for end in ends])))
    wire_up(cell, circuit, grid, terminals)
    return cell


def _parts(circuit: Circuit, process: Process, spare_tracks: int) -> list[Cell]:
    islands: dict[object, list[Fet]] = defaultdict(list)
    matched: dict[str, list[Resistor]] = defaultdict(list)
    passives = []
    for device in circuit.devices:
        if isinstance(device, Fet) and (device.twin is not None) == bool(circuit.mirrored):
            islands[device.row, device.model, device.b].append(device)
        elif isinstance(device, Capacitor) and isinstance(device.unit, MimUnit) and not circuit.mirrored:
            banks = 1 if math.isqrt(device.count) ** 2 == device.count else device.count
            passives += [
                draw_mim(device.unit, process, device.top, device.bottom, device.count // banks)
            ] * banks
        elif isinstance(device, Resistor) and device.row and not circuit.mirrored:
            matched[device.row].append(device)
        elif isinstance(device, Resistor) and not circuit.mirrored:
            passives.append(draw_resistor(device, process))
        elif isinstance(device, SeriesResistor) and not circuit.mirrored:
            passives.append(draw_series_resistor(device, process))
        else:
            raise LayoutError(f"{circuit.name}: {device.name} cannot be placed among these transistors")
    passives += [draw_resistor_row(resistors, process) for resistors in matched.values()]
    return draw_islands(list(islands.values()), process, spare_tracks) + passives


def _stack(
    parts: list[Cell], breaks: tuple[bool, ...], gap: tuple[int, int], process: Process
) -> tuple[Spots, int, int]:
    """Parts centred in columns from right to left, a new column at each break; also the outline's size."""
    pitch_x, pitch_y = process.track_pitch
    columns = [[parts[0]]]
    for part, starts_column in zip(parts[1:], breaks, strict=True):
        if starts_column:
            columns.insert(0, [])
        columns[0].append(part)
    spots, x, height = [], gap[0] + pitch_x, 0
    for column in columns:
        width, y = max(part.width for part in column), gap[1]
        for part in column:
            spots.append((part, Trans(x + (width - part.width) // (2 * pitch_x) * pitch_x, y)))
            y += part.height + gap[1]
        x, height = x + width + gap[0], max(height, y)
    # An odd number of columns has one on the axis; an even number of rows keeps the coarse tracks aligned.
    return spots, round_up(x, 2 * pitch_x) + pitch_x, round_up(height, 2 * pitch_y)


def _cost(spots: Spots, width: int, height: int, aspect: float) -> float:
    spans: dict[str | None, Box] = defaultdict(Box)
    for part, trans in spots:
        for pin in part.pins:
            spans[pin.net] += trans * pin.box.center()
    wire = sum(span.width() + span.height() for span in spans.values())
    return width * height * math.cosh(math.log(width / height / aspect) / 2) + WIRE_WEIGHT * wire


def _rail(cell: Cell, process: Process, spots: Spots, served: list[Shape], slack: int) -> tuple[str, Box]:
    """A wide strap across the islands, as near the pins it serves as other straps and capacitors allow."""
    metal, pitch_y = process.metals[RAIL_LEVEL], process.track_pitch[1]
    islands = [trans * part.outline for part, trans in spots if not part.keepouts]
    if slack >= _SLACK_FOR_FREE_STRAPS:
        islands = [cell.outline.enlarged(-2 * process.track_pitch[0], 0)]
    taken = [trans * part.outline for part, trans in spots if part.keepouts] + [pin.box for pin in cell.pins]
    taken += [keepout.box for keepout in cell.keepouts if keepout.layer == metal.name]
    options = []
    for y in range(2 * pitch_y + pitch_y // 2, cell.height - pitch_y, 2 * pitch_y):
        span = sum((box for box in islands if box.bottom <= y <= box.top), Box())
        rail = (
            Box(span.left, y, span.right, y).enlarged(0, wide_width(process) // 2)
            if not span.empty()
            else span
        )
        if not span.empty() and not any(rail.enlarged(0, metal.space).overlaps(box) for box in taken):
            options.append(rail)
    if not options:
        raise LayoutError(f"{cell.name}: no room for a supply strap")

    def detour(rail: Box) -> int:
        points = [pin.box.center() for pin in served]
        return sum(abs(p.y - rail.center().y) + max(rail.left - p.x, p.x - rail.right, 0) for p in points)

    return metal.name, min(options, key=detour)
