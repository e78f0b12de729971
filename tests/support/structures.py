"""Small layouts to extract, as rows of (net, layer, left, bottom, right, top) in nanometres."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import klayout.db as kdb
import numpy as np

from adcsmith.core.parasitics import Parasitics
from adcsmith.extract.coupling import couple
from adcsmith.extract.scene import Scene, build_scene
from adcsmith.verification.connectivity import Traced, trace
from adcsmith_cells.netlist import MomUnit
from adcsmith_cells.process import Process, load_process
from adcsmith_cells.process.stack import Stack
from adcsmith_cells.unit_grid import unit_pitch

PROCESS = load_process("sky130")
STACK: Stack = PROCESS.stack
ROW = 1230

Shape = tuple[str, str, int, int, int, int]


def scene_of(shapes: Iterable[Shape], stack: Stack = STACK, process: Process = PROCESS) -> Scene:
    """The substrate's net is `vss`; shapes on the layer `marker` mark MOM units."""
    regions: dict[str, dict[str, kdb.Region]] = defaultdict(lambda: defaultdict(kdb.Region))
    markers = kdb.Region()
    for net, layer, *box in shapes:
        (markers if layer == "marker" else regions[net][layer]).insert(kdb.Box(*box))
    return build_scene(regions, "vss", markers, process, stack)


def mom_array(
    columns: int,
    rows: int,
    bottom: Callable[[int, int], str],
    length: int = 2500,
    fingers: int = 1,
    process: Process = PROCESS,
) -> list[Shape]:
    """Units on the net `top`, in a ring of dummies on `vss`. The first unit's tile begins at the origin."""
    level = process.mom.level
    floor, mesh, lid = process.metals[level - 1 : level + 2]
    (width, height), half = unit_pitch(MomUnit(fingers, length), process), mesh.width // 2
    step, inside = height // fingers, half + mesh.space
    shapes: list[Shape] = []
    for column in range(-1, columns + 1):
        for row in range(-1, rows + 1):
            real = 0 <= column < columns and 0 <= row < rows
            net = bottom(column, row) if real else "vss"
            x, y = column * width, row * height
            plates = [(metal.name, metal.wide_space // 2) for metal in (floor, lid)]
            for layer, inset in plates + [("marker", half - 50)] * real:
                shapes.append((net, layer, x + inset, y + inset, x + width - inset, y + height - inset))
            for low in range(y, y + height, step):
                shapes.append(
                    (net, mesh.name, x + inside, low + inside, x + width - inside, low + step - inside)
                )
                for cut in process.cuts[level - 1 : level + 1]:
                    corner = (x + (width - cut.size) // 2, low + (step - cut.size) // 2)
                    shapes.append((net, cut.name, *corner, *(each + cut.size for each in corner)))
    left, low = -width - half, -height - half
    right, high = (columns + 1) * width + half, (rows + 1) * height + half
    shapes += [("top", mesh.name, x, low, x + mesh.width, high) for x in range(left, right, width)]
    shapes += [("top", mesh.name, left, y, right, y + mesh.width) for y in range(low, high, step)]
    return shapes


def bare(array: list[Shape], width: int, height: int) -> list[Shape]:
    """A `mom_array` of that size without its ring of dummies."""
    low, high = (-150, -150), (width + 150, height + 150)
    cut = [
        (net, layer, *np.clip(box, low * 2, high * 2).tolist()) for net, layer, *box in array if net != "vss"
    ]
    return [shape for shape in cut if shape[2] < shape[4] and shape[3] < shape[5]]


WIRES: dict[str, list[Shape]] = {
    "wire over substrate": [("a", "met1", 0, 0, 5000, 140)],
    "parallel wires": [("a", "met1", 0, 0, 5000, 140), ("b", "met1", 0, 280, 5000, 420)],
    "distant thick wires": [("a", "met3", 0, 0, 5000, 300), ("b", "met3", 0, 2000, 5000, 2300)],
    "crossing": [("a", "met1", -2000, -70, 2000, 70), ("b", "met2", -70, -2000, 70, 2000)],
    "shield between wires": [
        (net, "met2", 0, y, 4000, y + 140) for net, y in (("a", 0), ("shield", 340), ("b", 680))
    ],
    "shield under a wire": [
        ("a", "met3", 0, -150, 3000, 150),
        ("shield", "met2", -300, -500, 3300, 500),
        ("b", "met1", 0, -70, 3000, 70),
    ],
}


def coupled(shapes: Iterable[Shape], stack: Stack = STACK, process: Process = PROCESS) -> Parasitics:
    return Parasitics(couple(scene_of(shapes, stack, process), process))


def traced_of(shapes: Iterable[Shape], folder: Path) -> Traced:
    """The shapes written as a GDS file and traced, each net labelled."""
    layout = kdb.Layout()
    top, labelled = layout.create_cell("sample"), {""}
    for net, layer, *corners in shapes:
        box, name = kdb.Box(*corners), PROCESS.mom.marker if layer == "marker" else layer
        top.shapes(layout.layer(*PROCESS.layers[name])).insert(box)
        if net not in labelled and f"{layer}.label" in PROCESS.layers:
            labelled.add(net)
            text = kdb.Text(net, kdb.Trans(box.center().x, box.center().y))
            top.shapes(layout.layer(*PROCESS.layers[f"{layer}.label"])).insert(text)
    layout.write(str(folder / "sample.gds"))
    return trace(folder / "sample.gds", PROCESS)


def mim_array(bottoms: Sequence[Sequence[str]], top: str = "top") -> list[Shape]:
    """2 µm plates at a 4 µm pitch, by row, under a comb. Plates on one net are joined only by their name."""
    shapes: list[Shape] = [(top, "met4", -2000, 850, -1700, 4000 * len(bottoms) - 2850)]
    for row, nets in enumerate(bottoms):
        y = 4000 * row
        shapes.append((top, "met4", -2000, y + 850, 4000 * len(nets) - 1000, y + 1150))
        for x, net in zip(range(0, 4000 * len(nets), 4000), nets, strict=True):
            shapes.append((net, "met3", x - 140, y - 140, x + 2140, y + 2140))
            shapes += [
                (top, "capm", x, y, x + 2000, y + 2000),
                (top, "via3", x + 900, y + 900, x + 1100, y + 1100),
            ]
    return shapes


def nfet(fingers: int = 2, width: int = 2000) -> list[Shape]:
    """A transistor on the nets `d`, `g` and `s`, beside a tap on `vss`."""
    right = 290 + 440 * fingers
    shapes: list[Shape] = [
        ("", "diff", 0, 0, right, width),
        ("", "nsdm", -125, -125, right + 125, width + 125),
    ]
    shapes += [("", "poly", x, -130, x + 150, width + 1200) for x in range(290, right, 440)]
    shapes += [
        ("", "poly", 290, width + 900, right, width + 1200),
        ("", "licon", 360, width + 960, 530, width + 1130),
    ]
    shapes += [("g", "li1", 280, width + 960, right, width + 1130)]
    shapes += [("s", "li1", 60, -600, right, -430), ("d", "li1", 60, width + 300, right, width + 470)]
    for strip, x in enumerate(range(60, right, 440)):
        low, high = (0, width + 470) if strip % 2 else (-600, width)
        shapes += [("", "li1", x, low, x + 170, high), ("", "licon", x, 100, x + 170, 270)]
    tap = (-3000, 0, -2500, 500)
    return [
        *shapes,
        ("", "tap", *tap),
        ("", "psdm", *tap),
        ("vss", "li1", *tap),
        ("", "licon", -2850, 150, -2680, 320),
    ]
