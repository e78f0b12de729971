"""Shaping a design for the smallest tile that holds it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from klayout.db import Box

from adcsmith.core.errors import InputError
from adcsmith.design.base import Design
from adcsmith.flow.document import document
from adcsmith.kinds.sar.design import Converter
from adcsmith.sizing.tuning import Shape
from adcsmith_cells.layout.generate import blocks_of, lay_out
from adcsmith_cells.netlist import Instance
from adcsmith_cells.process.shuttle import Template
from adcsmith_cells.unit_grid import unit_pitch

# A unit of 0.7 times the planned one has 20 % more mismatch and kT/C noise.
SHRINKS = (1.0, 0.92, 0.85, 0.77, 0.7)


def fit(
    natural: Design, templates: Sequence[Template], room_in: Callable[[Template], Box]
) -> tuple[Template, Design]:
    """Or an `InputError` that says how much room it needs."""
    for template in templates:
        room = room_in(template)
        for design in _candidates(natural, room) if isinstance(natural, Converter) else [natural]:
            if _within(blocks_of(design.circuit, design.process)[1], room):
                cell = lay_out(design.circuit, design.process)
                if _within((cell.width, cell.height), room) and _keeps_targets(design):
                    return template, design
    width, height = (side * 1e-3 for side in blocks_of(natural.circuit, natural.process)[1])
    remedies = ["looser targets", *["'tiles: auto'"] * (natural.spec.tapeout.tiles != "auto")]
    if isinstance(natural, Converter):
        remedies += ["fewer bits", "a smaller dac.unit"]
        remedies += ["'monotonic' or 'merged' switching"] * natural.plan.dac.samples_on_bottom
        remedies += ["'dac: binary' with MOM capacitors"] * bool(
            natural.plan.dac.bridges or natural.spec.dac.capacitor == "mim"
        )
    raise InputError(
        f"this design needs {width * height * 1e-6:.4f} mm² ({width:.0f} × {height:.0f} µm), and no "
        f"shape of it fits the {room.area() * 1e-12:.4f} mm² "
        f"({room.width() * 1e-3:.0f} × {room.height() * 1e-3:.0f} µm) "
        f"that a {template.name} tile leaves; try {', or '.join(remedies)}"
    )


def _within(size: tuple[int, int], room: Box) -> bool:
    return size[0] <= room.width() and size[1] <= room.height()


def _candidates(natural: Converter, room: Box) -> Iterator[Converter]:
    """Its own shape, then arrays as wide as the room allows, then smaller units too."""
    yield natural
    spec, process, unit = natural.spec, natural.process, natural.plan.unit
    blocks_area = sum(cell.outline.area() for cell in blocks_of(natural.circuit, process)[0].values())
    for shrink in SHRINKS if spec.dac.unit == "auto" else SHRINKS[:1]:
        for stacked in (False, True) if blocks_area * shrink < room.area() else ():
            design = Converter(spec, replace(natural.tuning, shape=Shape(0, stacked, shrink)))
            if shrink < 1 and design.plan.unit == unit and not stacked:
                return
            unit = design.plan.unit
            if (columns := _columns_for(design, room.width())) >= 2:
                yield Converter(spec, replace(natural.tuning, shape=Shape(columns, stacked, shrink)))


def _columns_for(design: Converter, width: int) -> int:
    """The most that each array may have in a macro of that width."""
    cells, (whole, _) = blocks_of(design.circuit, design.process)
    if design.tuning.shape.stacked and not design.plan.dac.bridges:
        # The row below may be the wider one, so count the arrays' row alone.
        whole = 2 * cells["array_p"].width + 9 * design.process.track_pitch[0]
    array = next(
        each for each in design.circuit.devices if isinstance(each, Instance) and each.name == "array_p"
    )
    return array.circuit.columns + (width - whole) // (2 * unit_pitch(design.plan.unit, design.process)[0])


def _keeps_targets(design: Design) -> bool:
    """A smaller unit may spend only the accuracy that no target protects."""
    if design.tuning.shape.shrink == 1 or not design.spec.targets.model_fields_set:
        return True
    return bool(document(design, design.predict(None), {})["passed"])
