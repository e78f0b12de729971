"""For each SG13G2 rule, a drawing that just obeys it when `d` is 0 and breaks it when `d` is one grid step.

The figures are typed in from the PDK's published rules, not read from the table under test.
"""

from collections.abc import Iterator

from support.drawing import Shape, box, moved, polygon, square

Case = tuple[str, list[Shape]]

THIN = ("Metal2", "Metal3", "Metal4", "Metal5")
METALS = {"Metal1": "M1", **{name: f"M{name[-1]}" for name in THIN}, "TopMetal1": "TM1", "TopMetal2": "TM2"}
# Layer: the stem of its rules, its width and its space.
LINES = {
    "NWell": ("NW", 620, 620),
    "Activ": ("Act", 150, 210),
    "GatPoly": ("Gat", 130, 180),
    "pSD": ("pSD", 310, 310),
    "EXTBlock": ("EXTB", 310, 310),
    "SalBlock": ("Sal", 420, 420),
    "MIM": ("MIM", 1140, 600),
    "Metal1": ("M1", 160, 180),
    **{name: (METALS[name], 200, 210) for name in THIN},
    "TopMetal1": ("TM1", 1640, 1640),
    "TopMetal2": ("TM2", 2000, 2000),
}
CUTS = {
    "Cont": ("Cnt", 160, 180),
    **{f"Via{n}": (f"V{n}", 190, 220) for n in range(1, 5)},
    "TopVia1": ("TV1", 420, 420),
    "TopVia2": ("TV2", 900, 1060),
}
AREAS = (
    ("Act.d", "Activ", 305, 400),
    ("Gat.e", "GatPoly", 300, 300),
    ("pSD.k", "pSD", 500, 500),
    ("pSD.g", "Activ pSD", 300, 300),
    ("MIM.f", "MIM", 1040, 1250),
    ("CntB.a1", "Cont", 340, 160),
    ("Ant.g", "Activ Recog.diode", 400, 400),
    ("M1.d", "Metal1", 300, 300),
    *((f"{METALS[name]}.d", name, 360, 400) for name in THIN),
)
# Rule, a cut, its cover, and the overlap all round; then the rule and the overlap for two opposite edges.
AROUND = (
    ("Cnt.c", "Cont", "Activ", 70, None),
    ("Cnt.d", "Cont", "GatPoly", 70, None),
    ("Cnt.h", "Cont", "Metal1", 0, "M1.c1"),
    ("V1.c", "Via1", "Metal1", 10, "V1.c1"),
    *((f"V{n}.c", f"Via{n}", f"Metal{n}", 5, f"V{n}.c1") for n in range(2, 5)),
    *((f"M{n + 1}.c", f"Via{n}", f"Metal{n + 1}", 5, f"M{n + 1}.c1") for n in range(1, 5)),
    ("TV1.c", "TopVia1", "Metal5", 100, None),
    ("TV1.d", "TopVia1", "TopMetal1", 420, None),
    ("TV2.c", "TopVia2", "TopMetal1", 500, None),
    ("TV2.d", "TopVia2", "TopMetal2", 500, None),
    ("MIM.d", "TopVia1", "MIM", 360, None),
)
# Rule, the layers on each side of a gap, and the gap.
GAPS = (
    ("NW.b1", "NWell", "NWell", 1800),
    ("NW.d", "Activ", "NWell", 310),
    ("NW.f", "Activ pSD", "NWell", 240),
    ("Gat.d", "GatPoly", "Activ", 70),
    ("pSD.d", "Activ", "pSD", 180),
    ("pSD.d1", "Activ NWell", "pSD", 30),
    ("pSD.j", "Activ GatPoly", "pSD", 300),
    ("EXTB.c", "EXTBlock", "pSD", 310),
    ("Sal.d", "SalBlock", "GatPoly", 200),
    ("MIM.e", "MIM", "TopMetal1", 600),
    ("Rsil.d", "GatPoly RES EXTBlock", "pSD", 180),
)
# Rule, the inner layers, the layers around them, and by how much.
COVERS = (
    ("NW.c", "Activ pSD", "NWell", 310),
    ("NW.e", "Activ", "NWell", 240),
    ("pSD.c", "Activ NWell", "pSD", 180),
    ("pSD.c1", "Activ", "pSD", 30),
    ("pSD.i", "Activ GatPoly NWell", "pSD", 300),
    ("Sal.c", "GatPoly", "SalBlock", 200),
    ("MIM.c", "MIM", "Metal5", 600),
    ("Rhi.c", "GatPoly SalBlock", "pSD nSD", 180),
    ("Rhi.e", "GatPoly SalBlock pSD nSD", "EXTBlock", 180),
    ("Rppd.b", "GatPoly SalBlock", "pSD", 180),
    ("Rppd.d", "GatPoly SalBlock pSD", "EXTBlock", 180),
    ("Rsil.e", "GatPoly RES", "EXTBlock", 180),
)
PIN_RULES = ("e", "f_M2", "f_M3", "f_M4", "f_M5", "g", "h")
MITRED = ("Activ", "GatPoly", *METALS)


def cases(d: int) -> list[Case]:
    return [*_lines(d), *_metals(d), *_cuts(d), *_contacts(d), *_front_end(d), *_passives(d), *_geometry(d)]


def _gap(first: str, second: str, gap: int) -> list[Shape]:
    return box(first, -2000, 0, 0, 3000) + box(second, gap, 0, gap + 2000, 3000)


def _run(layer: str, gap: int, length: int, width: int) -> list[Shape]:
    """A line of that width beside a narrow one."""
    return box(layer, -width, 0, 0, length) + box(layer, gap, 0, gap + 160, length)


def _ring(layer: str, hole_width: int, hole_height: int) -> list[Shape]:
    sides = box(layer, -1000, 0, 0, hole_height) + box(layer, hole_width, 0, 2000, hole_height)
    return sides + box(layer, -1000, -1000, 2000, 0) + box(layer, -1000, hole_height, 2000, 2000)


def _slant(layer: str, across: int) -> list[Shape]:
    """A strip at 45°, `across` wide along x."""
    return polygon(layer, (0, 0), (3000, 3000), (3000 + across, 3000), (across, 0))


def _lines(d: int) -> Iterator[Case]:
    for layer, (stem, width, space) in LINES.items():
        yield f"{stem}.a", box(layer, 0, 0, width - d, 3000)
        joined = box(layer, -2000, -2000, 2000, 0) if layer == "NWell" else []  # so on one net
        yield f"{stem}.b", _gap(layer, layer, space - d) + joined
    for rule, layers, width, height in AREAS:
        yield rule, box(layers, 0, 0, width - d, height)
    for rule, first, second, gap in GAPS:
        yield rule, _gap(first, second, gap - d)
    for rule, inner, outer, overlap in COVERS:
        cover = box(outer, -overlap + d, -overlap, 2000 + overlap, 2000 + overlap)
        yield rule, box(inner, 0, 0, 2000, 2000) + cover
    yield "Act.e", _ring("Activ", 375 - d, 400)
    yield "pSD.l", _ring("pSD", 500 - d, 500)


def _metals(d: int) -> Iterator[Case]:
    yield "TM2.bR", _run("TopMetal2", 5000 - d, 50_100, 5100)
    for (layer, stem), pin in zip(METALS.items(), PIN_RULES, strict=True):
        yield f"Slt.c.{stem}", box(layer, 0, 0, 30_000 + d, 40_000)
        yield f"Pin.{pin}", box(layer, 0, 0, 2000, 2000) + box(f"{layer}.pin", 0, 0, 2000 + d, 2000)
        if not layer.startswith("Top"):
            # The last two are 200 and 220 (or 240 twice) times √2, rounded up to the grid.
            wide, space, slant, slant_gap = (300, 220, 285, 315) if stem == "M1" else (390, 240, 340, 340)
            yield f"{stem}.e", _run(layer, space - d, 1005, wide + 5)
            yield f"{stem}.e", _run(layer, space - 5, 1000 + d, wide + 5)
            yield f"{stem}.e", _run(layer, space - 5, 1005, wide + d)
            yield f"{stem}.f", _run(layer, 600 - d, 10_100, 10_100)
            yield f"{stem}.g", _slant(layer, slant - d)
            yield f"{stem}.i", _slant(layer, 1000) + moved(_slant(layer, 1000), 1000 + slant_gap - d, 0)
    yield "Gat.g", _slant("GatPoly", 230 - d)


def _cuts(d: int) -> Iterator[Case]:
    for layer, (stem, side, space) in CUTS.items():
        cut = box(layer, 0, 0, side, side)
        yield f"{stem}.a", box(layer, 0, 0, side - d, side - d)
        yield f"{stem}.b", cut + moved(cut, side + space - d, 0)
        if not layer.startswith("Top"):
            count, roomy = (5, 200) if layer == "Cont" else (4, 290)
            places = [
                (x * (side + roomy - d), y * (side + space)) for x in range(count) for y in range(count)
            ]
            yield f"{stem}.b1", [shape for place in places for shape in moved(cut, *place)]
    for rule, layer, cover, overlap, end_rule in AROUND:
        side = CUTS[layer][1]
        cut = box(layer, 0, 0, side, side)
        yield rule, cut + box(cover, -overlap + d, -1000, side + 1000, side + 1000)
        if end_rule:
            yield end_rule, cut + box(cover, -overlap, -50 + d, side + overlap, side + 50)


def _contacts(d: int) -> Iterator[Case]:
    bar = box("Cont", 0, 0, 160, 1000)
    yield "CntB.a", box("Cont", 0, 0, 160 - d, 1000)
    yield "CntB.a", box("Cont", 0, 0, 160 + d, 1000)
    yield "CntB.b", bar + moved(bar, 160 + 280 - d, 0)
    yield "CntB.b1", _run("Cont", 360 - d, 5100, 160)
    yield "CntB.b2", bar + box("Cont", 380 - d, 0, 540 - d, 160)
    yield "M1.c1", bar + box("Cont", 0, 0, 160 + 100 * d, 160) + box("Metal1", -1000, -1000, 2000, 2000)
    for rule, cover, overlap in (
        ("c", "Activ", 70),
        ("d", "GatPoly", 70),
        ("h1", "Metal1", 50),
        ("h", "Metal1", 0),
    ):
        yield f"CntB.{rule}", bar + box(cover, -overlap + d, -1000, 2000, 2000)
    for stem, cut in (("Cnt", box("Cont", 0, 0, 160, 160)), ("CntB", bar)):

        def beside(layers: str, gap: int) -> list[Shape]:
            return box(layers, 160 + gap, -1000, 3000, 2000)

        on_active, on_poly = (cut + box(layer, -1000, -1000, 230, 2000) for layer in ("Activ", "GatPoly"))
        yield f"{stem}.e", on_poly + beside("Activ", 140 - d)
        yield f"{stem}.f", on_active + beside("GatPoly", 110 - d)
        yield f"{stem}.g", cut + box("Activ", d, -1000, 2000, 2000)
        yield f"{stem}.g1", on_active + beside("pSD", 90 - d)
        yield f"{stem}.g2", on_active + box("pSD", -2000, -2000, 250 - d, 3000)
        yield f"{stem}.j", on_active + beside("GatPoly", -d)
    yield "Sal.e", box("Cont", 0, 0, 160, 160) + box("SalBlock", 360 - d, 0, 2000, 2000)
    yield "Rsil.b", box("Cont", 0, 0, 160, 160) + box("RES", 280 - d, 0, 2000, 2000)


def _front_end(d: int) -> Iterator[Case]:
    channel = box("Activ", -1000, 0, 1000, 1000)
    yield "Act.c", channel + box("GatPoly", -770 - d, -500, 0, 1500)
    yield "Gat.c", channel + box("GatPoly", 0, -180 + d, 200, 1500)
    yield "Gat.c", channel + box("GatPoly", 0, 200 if d else -200, 200, 800 if d else 1200)
    yield "Gat.f", channel + box("GatPoly", 0, -500, 200, 1500) + box("GatPoly", 0, 300, 200 + 40 * d, 600)
    yield "pSD.e", channel + box("pSD", 700 + d, -500, 2000, 1500)
    yield "pSD.f", channel + box("pSD", -700 - d, -500, 2000, 1500) + box("NWell", -2000, -2000, 3000, 3000)
    yield "Ant.h", box("Activ Recog.diode", 0, 0, 1000, 1000) + box("NWell", 1000 - d, -500, 3000, 1500)
    yield "Ant.i", box("Activ Recog.diode pSD", 0, 0, 1000, 1000) + box("NWell", d, -500, 3000, 1500)
    # The buried layer lies 1 µm inside a wide well, and this well has a waist.
    yield "NBL.b", box("NWell", -6000, -6000, 0, 0) + box("NWell", -500 - d, -2000, 6000, 6000)

    well = box("NWell", -2000, -2000, 30_000, 3000)
    tap = box("Activ", -300, 0, 0, 1000) + square("Cont", -150, 500, 160)
    yield "LU.a", well + tap + box("Activ pSD", 19_000, 0, 20_000 + d, 1000)
    # The deck asks only that some of the diffusion is near.
    yield (
        "LU.b",
        tap + box("pSD", -400, -100, 100, 1100) + box("Activ", 19_700 + 70 * d, 0, 20_000 + 70 * d, 1000),
    )
    yield (
        "LU.b",
        tap + box("pSD", -400, -100, 100, 1100) + square("Activ", 13_500 + 400 * d, 14_500 + 400 * d, 400),
    )
    strip = box("Activ", -1000, 0, 6000 + 40 * d, 300) + square("Cont", -80, 150, 160)
    gate = box("GatPoly", -700, -300, -500, 600)
    yield "LU.d", well + strip
    yield "LU.d1", strip + box("pSD", -2000, -1000, 8000, 1000)
    yield "LU.c", well + strip + gate + box("pSD", -2000, -1000, 500, 1000)
    yield "LU.c1", strip + gate + box("pSD", 500, -1000, 8000, 1000)


def _passives(d: int) -> Iterator[Case]:
    plate = box("MIM", 0, 0, 75_000, 75_000 + d)
    yield "MIM.g", plate
    yield "MIM.h", box("MIM", 0, 0, 2000, 2000) + square("Via4" if d else "Vmim", 1000, 1000, 420)
    for size, contact, implants in (("Rhi.a", "Rhi.d", "pSD nSD"), ("Rppd.a", "Rppd.c", "pSD")):
        covers = box(f"{implants} EXTBlock", -1000, -1000, 2000, 3000) + box("SalBlock", -200, 0, 700, 1000)
        yield size, covers + box("GatPoly", 0, -500, 500 - d, 1500)
        yield contact, covers + box("GatPoly", 0, -500, 500, 1500) + box("Cont", 70, 1200 + d, 430, 1360 + d)
    resistor = box("GatPoly SalBlock", 0, 0, 500, 1000) + box("pSD EXTBlock", -500, -500, 1000, 1500)
    yield "Rhi.b", resistor + box("nSD", -500, -500, 1000 + d, 1500)
    yield "Rsil.a", box("GatPoly", 0, 0, 500 - d, 2000) + box("RES EXTBlock", -500, 500, 1000, 1500)
    yield "Rsil.c", box("GatPoly EXTBlock", 0, 0, 500, 2000) + box("RES", -d, 500, 500 + d, 1500)
    yield "Rsil.f", box("RES", 0, 0, 500 - d, 2000)


def _geometry(d: int) -> Iterator[Case]:
    for layer in (*CUTS, "Vmim", *MITRED, "NWell", "pSD", "nSD", "EXTBlock", "SalBlock", "MIM"):
        yield f"OffGrid.{layer}", box(layer, 0, 0, 2000 + d // 5, 2000)
    for layer in (*CUTS, "Vmim"):
        yield (
            f"Angle.{layer}",
            polygon(layer, (0, 0), (0, 900), (900 - 20 * d, 900), (900, 900 - 20 * d), (900, 0)),
        )
    for layer in MITRED:
        yield f"Angle.{layer}", polygon(layer, (0, 0), (0, 4000), (3000 + d, 4000), (4000, 3000), (4000, 0))


def antenna_cases(over: bool) -> Iterator[Case]:
    """A gate of 0.1 µm² under a layer that is just under its limit, or just `over`."""

    def plate(layer: str, ratio: float) -> list[Shape]:
        return box(layer, 0, 0, 40_000, round(ratio * 2.5 * (1.06 if over else 0.94)))

    def stack(*layers: str) -> list[Shape]:
        gate = box("Activ", -1500, 0, -1000, 200) + box("GatPoly", -1500, 0, 10, 200)
        return gate + [shape for layer in layers for shape in box(layer, 0, 0, 10, 10)]

    diode = box("Activ", -1000, -3000, 0, -2000) + box("Cont", -500, -2500, -400, -2400)
    diode += box("Metal1", -500, -2500, 10, -2490) + box("Metal1", 0, -2500, 10, 10)
    yield "Ant.a", stack() + plate("GatPoly", 200)
    yield "Ant.c", stack() + plate("Cont", 20)
    below = ["Cont"]
    for metal, via in zip(METALS, [*list(CUTS)[1:], ""], strict=True):
        yield f"Ant.b_{metal}", stack(*below) + plate(metal, 200)
        yield f"Ant.e_{metal}", stack(*below) + diode + plate(metal, 20_000)
        below.append(metal)
        if via:
            yield f"Ant.d_{via}", stack(*below) + plate(via, 20)
            yield f"Ant.f_{via}", stack(*below) + diode + plate(via, 500)
            below.append(via)
    # Neither layer is over the limit alone.
    yield "Ant.b_Metal2", stack("Cont", "Via1") + plate("Metal1", 100) + plate("Metal2", 100)
    yield "Ant.d_Via2", stack("Cont", "Metal1", "Metal2") + plate("Via1", 10) + plate("Via2", 10)
