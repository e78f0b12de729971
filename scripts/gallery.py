#!/usr/bin/env python
"""Draw again each picture that docs/gallery.md shows, from the spec of the same name."""

import re
import tempfile
from pathlib import Path

from PIL import Image

from adcsmith import load_spec
from adcsmith.design.base import design_of
from adcsmith.flow.examine import draw
from adcsmith.report.picture import render_layout

ROOT = Path(__file__).resolve().parents[1]
LONGEST_SIDE, COLOURS = 900, 64


def main() -> None:
    for name in re.findall(r"\(gallery/(\w+)\.png\)", (ROOT / "docs/gallery.md").read_text(encoding="utf-8")):
        design = design_of(load_spec(next((ROOT / "specs").rglob(f"{name}.yaml"))))
        with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
            draw(design, Path(scratch))
            render_layout(
                Path(scratch, f"{design.circuit.name}.gds"), design.process, Path(scratch, "large.png")
            )
            picture = Image.open(Path(scratch, "large.png"))
            picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.LANCZOS)
        path = ROOT / f"docs/gallery/{name}.png"
        picture.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(path, optimize=True)
        print(path)


if __name__ == "__main__":
    main()
