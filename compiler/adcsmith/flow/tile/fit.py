"""Finding the smallest tile that holds a design."""

from collections.abc import Callable, Sequence
from typing import Any

from klayout.db import Box

from adcsmith.core.errors import InputError
from adcsmith.design.base import Design
from adcsmith.design.outcome import Outcome
from adcsmith_cells.layout.generate import blocks_of, lay_out
from adcsmith_cells.process.shuttle import Template


def fit(
    natural: Design[Any], templates: Sequence[Template], room_in: Callable[[Template], Box]
) -> tuple[Template, Design[Any]]:
    """The tile, and the design in a shape that fits it. Raises `InputError` with the room needed."""
    for template in templates:
        room = room_in(template)
        for design in natural.shapes((room.width(), room.height())):
            if _within(blocks_of(design.circuit, design.process)[1], room):
                cell = lay_out(design.circuit, design.process)
                if _within((cell.width, cell.height), room) and _keeps_targets(design, template):
                    return template, design
    width, height = (side * 1e-3 for side in blocks_of(natural.circuit, natural.process)[1])
    remedies = [
        "looser targets",
        *["'tiles: auto'"] * (natural.spec.tapeout.tiles != "auto"),
        *natural.fit_remedies(),
    ]
    raise InputError(
        f"this design needs {width * height * 1e-6:.4f} mm² ({width:.0f} × {height:.0f} µm), and no "
        f"shape of it fits the {room.area() * 1e-12:.4f} mm² "
        f"({room.width() * 1e-3:.0f} × {room.height() * 1e-3:.0f} µm) "
        f"that a {template.name} tile leaves; try {', or '.join(remedies)}"
    )


def _within(size: tuple[int, int], room: Box) -> bool:
    return size[0] <= room.width() and size[1] <= room.height()


def _keeps_targets(design: Design[Any], template: Template) -> bool:
    """Whether a shape keeps its targets. It may give up only accuracy that no target protects."""
    if design.fit_cost(template.name) is None or not design.spec.wanted:
        return True
    return not Outcome(design=design, assessment=design.assess(None)).missed
