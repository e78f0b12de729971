"""A picture of a layout, with a scale bar and a key."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import klayout.db as kdb
import klayout.lay as klay
import matplotlib
from PIL import Image, ImageChops, ImageDraw, ImageFont

from adcsmith.verification.labels import INSTANCE_NAME_PROPERTY
from adcsmith_cells.circuits.tile import CORE
from adcsmith_cells.process import Process

LONGEST_SIDE = 1600
_MARGIN, _FOOTER, _NARROWEST = 32, 64, 1000
_SCALE_TEXT_PX, _SWATCH_PX = 80, 28
_OVERSAMPLING = 2  # wires are often thinner than a pixel
_BACKGROUND, _INK = "#0d1117", "#c9d1d9"
# From the lowest metal up. Upper metals are fainter, so that what they cover shows through.
_METALS = (
    ("#8b7fd6", 0.40),
    ("#3d8bfd", 0.65),
    ("#e559b5", 0.50),
    ("#2dd4bf", 0.55),
    ("#f5b342", 0.42),
    ("#e6edf3", 0.30),
    ("#ff9ecb", 0.25),
)


@dataclass(frozen=True)
class Picture:
    """A picture's size, and each block's left, top, width and height, in pixels."""

    size: tuple[int, int]
    blocks: Mapping[str, tuple[float, float, float, float]]


def render_layout(gds: Path, process: Process, png: Path) -> Picture:
    """Write the layout's picture.

    KLayout draws each layer alone and they are then blended, since its own fills are opaque or stippled.
    """
    view = klay.LayoutView()
    for option, value in (
        ("background-color", "#000000"),
        ("grid-visible", "false"),
        ("text-visible", "false"),
    ):
        view.set_config(option, value)
    layout = view.cellview(view.load_layout(str(gds))).layout()
    view.max_hier()
    cell = view.active_cellview().cell
    box = cell.dbbox()
    scale = (LONGEST_SIDE - 2 * _MARGIN) / max(box.width(), box.height())
    size = (math.ceil(box.width() * scale), math.ceil(box.height() * scale))

    picture = Image.new(
        "RGB", (max(size[0] + 2 * _MARGIN, _NARROWEST), size[1] + 2 * _MARGIN + _FOOTER), _BACKGROUND
    )
    corner = ((picture.width - size[0]) // 2, _MARGIN)
    drawn = [
        (name, colour, opacity)
        for name, colour, opacity in _palette(process)
        if (index := layout.find_layer(*process.layers[name])) is not None and not cell.bbox(index).empty()
    ]
    covers = _coverage(view, [process.layers[name] for name, _, _ in drawn], box, size)
    for (_, colour, opacity), cover in zip(drawn, covers, strict=True):
        picture.paste(colour, corner, ImageChops.multiply(cover, Image.new("L", size, round(255 * opacity))))
    _draw_footer(picture, scale, [(name, colour) for name, colour, _ in drawn])
    picture.save(png, format="PNG")
    to_pixels = kdb.DCplxTrans(scale, 0, True, corner[0] - box.left * scale, corner[1] + box.top * scale)
    blocks = {name: to_pixels * block for name, block in _blocks(cell)}
    return Picture(
        picture.size, {name: (b.left, b.bottom, b.width(), b.height()) for name, b in blocks.items()}
    )


def _blocks(cell: kdb.Cell) -> Iterator[tuple[str, kdb.DBox]]:
    """The named instances; for a tile, those of the macro in it."""
    for instance in cell.each_inst():
        if (name := instance.property(INSTANCE_NAME_PROPERTY)) == CORE:
            yield from ((inner, instance.dcplx_trans * box) for inner, box in _blocks(instance.cell))
        elif name:
            yield str(name), instance.dbbox()


def _palette(process: Process) -> list[tuple[str, str, float]]:
    """Layer, colour and opacity, in drawing order. Cuts and implants would only add clutter."""
    front = process.front
    layers = [(front.well, "#566178", 0.35), (front.tap, "#4d8f5b", 0.7), (front.diffusion, "#46d160", 0.85)]
    layers = list({layer[0]: layer for layer in layers}.values())  # a tap may be on the diffusion's layer
    layers.append((front.poly, "#ff5d52", 0.85))
    for level, metal in enumerate(process.metals):
        layers.append((metal.name, *_METALS[level % len(_METALS)]))
        if level == process.mim.level:
            layers.append((process.mim.plate, "#d2f26b", 0.55))
    return layers


def _coverage(
    view: klay.LayoutView, layers: list[tuple[int, int]], box: kdb.DBox, size: tuple[int, int]
) -> Iterator[Image.Image]:
    """Each layer's coverage of each pixel. One drawing gives three layers, a colour channel each."""
    for first in range(0, len(layers), 3):
        view.clear_layers()
        for channel, layer in enumerate(together := layers[first : first + 3]):
            style = klay.LayerProperties()
            style.source = f"{layer[0]}/{layer[1]}@1"
            style.fill_color = style.frame_color = 0xFF << 8 * channel
            style.dither_pattern, style.transparent = 0, True  # solid, and added to the other channels
            view.insert_layer(view.end_layers(), style)
        pixels = view.get_pixels_with_options(*size, 1, _OVERSAMPLING, 0, box)
        # After the width and the height come four bytes a pixel, the lowest first.
        yield from Image.frombytes("RGBA", size, pixels.to_bytes()[8:]).split()[: len(together)]


def _draw_footer(picture: Image.Image, pixels_per_um: float, key: list[tuple[str, str]]) -> None:
    draw = ImageDraw.Draw(picture)
    font = ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"), 17)
    y = picture.height - (_FOOTER + _MARGIN) // 2
    room = picture.width / 8 / pixels_per_um
    decade = 10.0 ** math.floor(math.log10(room))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= room)
    end = _MARGIN + round(length * pixels_per_um)
    draw.rectangle((_MARGIN, y - 2, end - 1, y + 2), fill=_INK)
    draw.text((end + 10, y), f"{length:g} µm", fill=_INK, font=font, anchor="lm")
    x = float(picture.width - _MARGIN)
    names_px = draw.textlength("".join(name for name, _ in key), font=font)
    spare_px = x - end - _SCALE_TEXT_PX - _SWATCH_PX * len(key)
    if names_px > spare_px:
        font = font.font_variant(size=max(int(font.size * spare_px / names_px), 8))
    for name, colour in reversed(key):
        draw.text((x, y), name, fill=_INK, font=font, anchor="rm")
        x -= draw.textlength(name, font=font) + 17
        draw.rectangle((x, y - 6, x + 12, y + 6), fill=colour)
        x -= 11
