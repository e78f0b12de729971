"""A shuttle's rules for a tile, checked on the GDS that was written."""

import re
from collections.abc import Collection, Iterator

import klayout.db as db

from adcsmith.core.checks import Check, Finding
from adcsmith.verification.artwork import to_um
from adcsmith.verification.connectivity import Traced, as_wired
from adcsmith_cells.process.masks import drawn
from adcsmith_cells.process.shuttle import Shuttle, Template


def check_tile(
    traced: Traced, shuttle: Shuttle, template: Template, analog: Collection[str], outputs: Collection[str]
) -> Check:
    """`analog` are the pins that the submission declares; each of `outputs` needs a driver or a rail."""
    findings = [*_frame(traced, template), *_pins(traced, shuttle, template)]
    return Check.of(findings or list(_wiring(traced, template, analog, outputs)))


def _own_shapes(traced: Traced, layer: str) -> db.Region:
    return db.Region(traced.top.shapes(traced.artwork.layer_index(layer))).merged()


def _frame(traced: Traced, template: Template) -> Iterator[Finding]:
    process, outline = traced.process, db.Box(0, 0, template.width, template.height)
    if not (_own_shapes(traced, process.boundary) ^ db.Region(outline)).is_empty():
        yield Finding("boundary", f"the boundary is not that of a {template.name} tile")
    if traced.top.bbox() != outline:
        yield Finding("boundary", "shapes lie outside the tile")
    for metal in process.metals[template.top_level + 1 :]:
        for layer in (metal.name, metal.pin, metal.label):
            if not (box := traced.top.bbox(traced.artwork.layer_index(layer))).empty():
                yield Finding("layer", f"{layer} is the shuttle's own", to_um(box.center()))
    for cell in traced.layout.each_cell():
        if re.search("[#/]", cell.name):
            yield Finding("name", f"a cell may not be called {cell.name}")
        kinds = db.Shapes.SRegions
        if any(
            not shape.area()
            for layer in traced.layout.layer_indexes()
            for shape in cell.shapes(layer).each(kinds)
        ):
            yield Finding("area", f"{cell.name} holds a shape without area")


def _pins(traced: Traced, shuttle: Shuttle, template: Template) -> Iterator[Finding]:
    metals, labels = traced.process.metals, traced.nets.labels
    shapes = {
        level: _own_shapes(traced, metals[level].pin)
        for level in (template.digital_level, template.top_level)
    }
    for level, own in shapes.items():
        if not (bare := own - traced.artwork[drawn(metals[level].name)]).is_empty():
            yield Finding("pin", "a pin shape has no metal under it", to_um(bare.bbox().center()))

    def shape_of(pin: str) -> db.Box:
        label, level = labels.get(pin), template.level(pin)
        if not label or label.layer != metals[level].name:
            return db.Box()
        return next((shape.bbox() for shape in shapes[level].each() if shape.inside(label.at)), db.Box())

    for pin, corners in template.pins.items():
        if shape_of(pin) != db.Box(*corners):
            yield Finding("pin", f"{pin} is not where the template has it", to_um(db.Box(*corners).center()))
    for rail in (template.power, template.ground):
        stripe = shape_of(rail)
        short_by = max(stripe.bottom, template.height - stripe.top)
        if stripe.empty() or stripe.width() < shuttle.stripe_width or short_by > shuttle.stripe_reach:
            yield Finding(
                "stripe",
                f"{rail} is no stripe of {metals[template.top_level].name} from the bottom to the top",
            )
    for pin in set(traced.pins) - {*template.pins, template.power, template.ground}:
        yield Finding("pin", f"the template has no pin {pin}", traced.nets.place(pin))


def _wiring(
    traced: Traced, template: Template, analog: Collection[str], outputs: Collection[str]
) -> Iterator[Finding]:
    metal, wired = traced.process.metals[template.digital_level].name, as_wired(traced)
    used = {net for device in traced.devices for net in device.nets}
    sources = {device.nets[end] for device in wired.devices if device.kind == "fet" for end in (0, 2)}
    for pin, corners in template.pins.items():
        middle = db.Box(*corners).center()
        if corners[1] == 0 and (pin in used) != (pin in analog):
            fault = "wired but not declared" if pin in used else "declared but not wired"
            yield Finding("analog", f"{pin} is {fault}", to_um(middle))
        if pin in outputs and wired.nets.at(metal, middle) not in sources:
            yield Finding("output", f"{pin} is neither driven nor tied", to_um(middle))
