"""For each sky130 rule, a drawing that just obeys it when `d` is 0 and breaks it when `d` is one grid step.

The figures are typed in from the PDK's published rules, not read from the table under test.
"""

from collections.abc import Iterator

from support.drawing import Shape, box, polygon, square

Case = tuple[str, list[Shape]]

# Layer: the width rule, the space rule, and their values.
LINES = {
    "nwell": ("nwell.1", 840, "nwell.2a", 1270),
    "diff": ("difftap.1", 150, "difftap.3", 270),
    "tap": ("difftap.1", 150, "difftap.3", 270),
    "nsdm": ("nsd.1", 380, "nsd.2", 380),
    "psdm": ("psd.1", 380, "psd.2", 380),
    "hvtp": ("hvtp.1", 380, "hvtp.2", 380),
    "lvtn": ("lvtn.1a", 380, "lvtn.2", 380),
    "poly": ("poly.1a", 150, "poly.2", 210),
    "npc": ("npc.1", 270, "npc.2", 270),
    "li1": ("li.1", 170, "li.3", 170),
    "met1": ("m1.1", 140, "m1.2", 140),
    "met2": ("m2.1", 140, "m2.2", 140),
    "met3": ("m3.1", 300, "m3.2", 300),
    "met4": ("m4.1", 300, "m4.2", 300),
    "met5": ("m5.1", 1600, "m5.2", 1600),
    "capm": ("capm.1", 1000, "capm.2a", 840),
    "urpm": ("urpm.1a", 1270, "urpm.2", 840),
}
AREAS = {
    "li1": ("li.6", 170, 330),
    "met1": ("m1.6", 200, 415),
    "met2": ("m2.6", 260, 260),
    "met3": ("m3.6", 400, 600),
    "met4": ("m4.4a", 400, 600),
    "met5": ("m5.4", 2000, 2000),
}
HOLES = {"met1": 350, "met2": 350, "met3": 500, "met4": 500, "met5": 350}  # by 400
WIDE = {"met1": ("m1.3ab", 280), "met2": ("m2.3ab", 280), "met3": ("m3.3cd", 400), "met4": ("m4.5ab", 400)}
CUTS = {
    "licon": ("licon.1", 170, "licon.2", 170),
    "mcon": ("ct.1", 170, "ct.2", 190),
    "via": ("via.1a", 150, "via.2", 170),
    "via2": ("via2.1a", 200, "via2.2", 200),
    "via3": ("via3.1", 200, "via3.2", 200),
    "via4": ("via4.1", 800, "via4.2", 800),
}
AROUND = (
    ("licon.5a", "licon", "diff", 40),
    ("licon.8", "licon", "poly", 50),
    ("li.5", "licon", "li1", 0),
    ("ct.4", "mcon", "li1", 0),
    ("m1.4", "mcon", "met1", 30),
    ("via.4a", "via", "met1", 55),
    ("m2.4", "via", "met2", 55),
    ("via2.4", "via2", "met2", 40),
    ("m3.4", "via2", "met3", 65),
    ("via3.4", "via3", "met3", 60),
    ("m4.3", "via3", "met4", 65),
    ("via4.4", "via4", "met4", 190),
    ("m5.3", "via4", "met5", 310),
    ("capm.4", "via3", "capm", 140),
)
ENDS = (
    ("licon.5c", "licon", "diff", 40, 60),
    ("licon.7", "licon", "tap", 0, 120),
    ("licon.8a", "licon", "poly", 50, 80),
    ("li.5", "licon", "li1", 0, 80),
    ("m1.5", "mcon", "met1", 30, 60),
    ("via.5a", "via", "met1", 55, 85),
    ("m2.5", "via", "met2", 55, 85),
    ("via2.5", "via2", "met2", 40, 85),
    ("via3.5", "via3", "met3", 60, 90),
)
# Rule, the layers on each side of a gap, and the gap.
GAPS = (
    ("difftap.9", "diff nsdm", "nwell", 340),
    ("difftap.11", "tap psdm", "nwell", 130),
    ("nsd.7", "diff psdm nwell", "nsdm", 130),
    ("nsd.7", "tap psdm", "nsdm", 130),
    ("psd.7", "diff nsdm", "psdm", 130),
    ("psd.7", "tap nsdm nwell", "psdm", 130),
    ("hvtp.4", "diff poly psdm nwell", "hvtp", 180),
    ("lvtn.3a", "diff poly", "lvtn", 180),
    ("lvtn.9", "lvtn", "hvtp", 380),
    ("poly.4", "poly", "diff", 75),
    ("poly.5", "poly", "tap", 55),
    ("npc.4", "npc", "diff poly", 90),
    ("licon.5b", "licon tap", "diff", 60),
    ("licon.9", "licon poly", "psdm", 110),
    ("licon.11", "licon diff", "diff poly", 55),
    ("licon.11a", "licon diff", "diff poly areaid.sc", 50),
    ("licon.13", "licon diff", "npc", 90),
    ("licon.14", "licon poly", "tap", 190),
    ("urpm.6", "urpm", "nsdm", 200),
    ("urpm.7", "urpm", "poly", 200),
    ("urpm.nwell", "urpm", "nwell", 700),
    ("poly.9", "poly urpm", "poly urpm", 480),
    ("poly.9", "poly urpm", "tap", 480),
    ("capm.5", "capm", "via3", 140),
    ("capm.8", "capm", "via2", 140),
    ("capm.11", "capm", "met3", 1340),
    ("capm.2b", "capm met3", "met3", 1340),
    ("capm.2b", "capm met3", "capm met3", 1480),
)
# Rule, the inner layers, the layer around them, and by how much.
COVERS = (
    ("difftap.8", "diff psdm", "nwell", 180),
    ("difftap.10", "tap nsdm", "nwell", 180),
    ("nsd.5a", "diff", "nsdm", 125),
    ("nsd.5b", "tap nwell", "nsdm", 125),
    ("psd.5a", "diff nwell", "psdm", 125),
    ("psd.5b", "tap", "psdm", 125),
    ("hvtp.3", "diff poly psdm nwell", "hvtp", 180),
    ("lvtn.4b", "diff poly", "lvtn", 180),
    ("licon.15", "licon poly", "npc", 100),
    ("capm.3", "capm", "met3", 140),
    ("urpm.3", "poly", "urpm", 200),
    ("urpm.4", "poly urpm", "psdm", 110),
    ("urpm.5", "poly urpm", "npc", 95),
)
RIGHT_ANGLED = ("diff", "tap", "poly", "li1", *CUTS)
MITRED = ("nwell", "nsdm", "psdm", "npc", "hvtp", "lvtn", "capm", "capacitor", *HOLES)


def cases(d: int) -> list[Case]:
    return [*_wiring(d), *_pairs(d), *_transistors(d), *_presence(d), *_geometry(d)]


def _wiring(d: int) -> Iterator[Case]:
    for layer, (width_rule, width, space_rule, space) in LINES.items():
        yield width_rule, box(layer, 0, 0, width - d, 3000)
        yield space_rule, box(layer, -2000, 0, 0, 3000) + box(layer, space - d, 0, 4000, 3000)
    yield "licon.1b", box("licon urpm", 0, 0, 190 - d, 2100)
    yield "licon.1c", box("licon urpm", 0, 0, 190, 2000 - d)
    yield "li.7", box("li1.res", 0, 0, 290 - d, 1000)
    for layer, (rule, width, height) in AREAS.items():
        yield rule, box(layer, 0, 0, width, height - d)
        yield "pin", box(layer, 0, 0, 2000, 2000) + box(f"{layer}.pin", 0, 0, 2000 + d, 2000)
    for layer, width in HOLES.items():
        sides = box(layer, -2000, 0, 0, 400) + box(layer, width - d, 0, 2000, 400)
        yield (
            f"m{layer[-1]}.7",
            sides + box(layer, -2000, -2000, 2000, 0) + box(layer, -2000, 400, 2000, 2400),
        )
    for layer, (rule, space) in WIDE.items():
        wire = box(layer, space - d, 0, 1000, 4000)
        yield rule, box(layer, -3005, 0, 0, 4000) + wire
        yield rule, box(layer, -3000 - d, 0, 0, 4000) + box(layer, space - 5, 0, 1000, 4000)
        stubs = box(layer, 0, 0, 1000, 400) + box(layer, 0, 400 + space - d, 1000, 1200)
        yield rule, box(layer, -3005, 0, 0, 4000) + stubs
    for cut, (size_rule, size, space_rule, space) in CUTS.items():
        yield size_rule, box(cut, 0, 0, size + d, size)
        yield size_rule, box(cut, 0, 0, size - d, size - d)
        yield space_rule, square(cut, 0, 0, size) + square(cut, size + space - d, 0, size)
    for rule, cut, cover, side in AROUND:
        size = CUTS[cut][1]
        yield rule, box(cut, 0, 0, size, size) + box(cover, d - side, -2000, 3000, 3000)
    for rule, cut, cover, side, end in ENDS:
        size = CUTS[cut][1]
        yield rule, box(cut, 0, 0, size, size) + box(cover, -side, d - end, size + side, size + end)
        yield rule, box(cut, 0, 0, size, size) + box(cover, -end, -side, size + end - d, size + side)


def _pairs(d: int) -> Iterator[Case]:
    for rule, first, second, gap in GAPS:
        yield rule, box(first, -1000, 0, 0, 1000) + box(second, gap - d, 0, 3000, 1000)
    for rule, inner, cover, overlap in COVERS:
        yield rule, box(inner, 0, 0, 1000, 1000) + box(cover, d - overlap, -500, 1500, 1500)
    # Corner to corner, distances are Euclidean: 3, 4, 5.
    yield "m3.2", box("met3", -900, -900, 0, 0) + box("met3", 180 - d, 240, 1500, 1500)
    notched = box("poly", -500, -40, 500, 500) + box("poly", -30, -500, 500, 500)
    yield "licon.8", box("licon", -d, 0, 170 - d, 170) + notched


def _fet(
    width: int = 1000, length: int = 150, drain: int = 400, cap: int = 200, layers: str = "nsdm"
) -> list[Shape]:
    """The gate's left edge is at x = 0, and the drain to the left of it."""
    shapes = box("diff", -drain, 0, 1000, width) + box("poly", 0, -cap, length, width + 200)
    return shapes + box(layers, -2000, -2000, 3000, 3000)


def _transistors(d: int) -> Iterator[Case]:
    yield "difftap.2", _fet(width=420 - d)
    yield "difftap.2", _fet(width=360 - d, layers="nsdm areaid.sc")
    yield "poly.1b", _fet(length=350 - d, layers="psdm nwell lvtn")
    yield "poly.7", _fet(drain=250 - d)
    yield "poly.7", _fet(drain=0 if d else 250)
    yield "poly.8", _fet(cap=130 - d)
    yield "poly.8", _fet(cap=0 if d else 130)
    yield "poly.6", _fet(drain=300 - d) + box("tap", -1000, 0, d - 300, 1000)
    yield "poly.11", _fet() + box("poly", 0, 300, 150 + d, 600)
    yield "lvtn.3b", _fet() + box("lvtn", -1000, 0, d - 235, 1000)
    yield "difftap.4", box("diff", -1000, 0, 0, 500) + box("tap", 0, 0, 290 - d, 500)
    between = box("tap", 0, 0, 400 - d, 500)
    yield "difftap.5", box("diff", -1000, 0, 0, 500) + between + box("diff", 400 - d, 0, 2000, 500)
    yield "nsd.10b", box("tap nsdm nwell", 0, 0, 265, 265 - d)
    yield "psd.10b", box("tap psdm", 0, 0, 265, 265 - d)
    ptap, ntap = square("tap licon psdm", 0, 0, 170), square("tap licon nsdm", 0, 0, 170)
    yield "LU.2", ptap + box("diff nsdm", 14_000, 0, 15_000 + d, 500)
    yield "LU.3", ntap + box("diff psdm", 14_000, 0, 15_000 + d, 500) + square("nwell", 0, 0, 40_000)
    # A tap on the far side of a well, or in another well, is out of reach however near it is.
    wall = box("nwell", 1000, -20_000 if d else 0, 1840, 20_000)
    yield "LU.2", ptap + box("diff nsdm", 3000, 0, 4000, 500) + wall
    wells = box("nwell", -1000, -1000, 1000 if d else 3000, 1000) + box("nwell", 2270, -1000, 5000, 1000)
    yield "LU.3", ntap + box("diff psdm", 3000, 0, 4000, 500) + wells


def _presence(d: int) -> Iterator[Case]:
    def unless_damaged(layers: str) -> list[Shape]:
        return [] if d else square(layers, 0, 0, 170)

    yield "nwell.4", square("nwell tap nsdm", 0, 0, 1000) + unless_damaged("licon")
    yield "licon.16", square("tap", 0, 0, 1000) + unless_damaged("licon")
    yield "licon.4", square("licon", 0, 0, 170) + unless_damaged("poly")
    yield "nsd.9", square("diff", 0, 0, 170) + unless_damaged("nsdm")
    yield "nsd.8", box("diff nsdm", 0, 0, 1000, 1000) + box("psdm", 1000 - d, 0, 2000, 1000)
    yield "difftap.3", box("diff", 0, 0, 1000, 1000) + box("tap", 1000 - d, 0, 2000, 1000)
    yield "lvtn.10", box("nwell", 0, 0, 1000, 1000) + box("lvtn", 1000 - d, 0, 2000, 1000)
    yield "capm.7", box("capm", 0, 0, 2000, 2000) + box("capm", 0, 0, 1000, 2000 + d)


def _geometry(d: int) -> Iterator[Case]:
    for layer in RIGHT_ANGLED + MITRED:
        yield "x.1b", box(layer, 0, 0, 2000, 2000 + d // 5)
    for layer in RIGHT_ANGLED:
        yield "x.2", polygon(layer, (0, 0), (0, 2000), (2000 - d, 2000), (2000, 2000 - d), (2000, 0))
    for layer in MITRED:
        yield "x.3a", polygon(layer, (0, 0), (0, 2000), (1500 - d, 2000), (2000, 1500), (2000, 0))
    yield "x.3a", polygon("met1", (0, 0), (0, 2000), (2000, 2000), (2000 + 400 * d, 0))
