"""IHP's layout rules for 1.2 V devices, poly resistors, wiring and the MiM capacitor."""

from adcsmith_cells.process.masks import Mask, drawn
from adcsmith_cells.process.rules import (
    Angle,
    AntennaRule,
    Area,
    ArraySpace,
    DiagonalSpace,
    DiagonalWidth,
    Enclosure,
    EndEnclosure,
    Extension,
    Forbidden,
    Grid,
    HoleArea,
    MaxWidth,
    Near,
    Reach,
    Rectangle,
    Rule,
    RunSpace,
    Separation,
    Sides,
    Space,
    Square,
    SummedAntennaRule,
    WellSpace,
    Width,
)
from adcsmith_cells.process.sg13g2.devices import (
    METAL_LAYERS,
    VIAS,
    active,
    extblock,
    gate,
    junction,
    mim,
    nactive,
    ndiff,
    ngate,
    nsd,
    ntap,
    nwell,
    pactive,
    pdiff,
    pgate,
    poly,
    psd,
    ptap,
    res,
    rhigh,
    rppd,
    rsil,
    salblock,
    tap,
    top_vias,
)
from adcsmith_cells.process.sg13g2.layers import GRID
from adcsmith_cells.process.sg13g2.wiring import CUTS, METALS

cont, gatpoly, metal1 = drawn("Cont"), drawn("GatPoly"), drawn("Metal1")
silicide = active - poly
bars = cont.larger_than(160**2)
squares = cont - bars
tap_cont = cont & active.touching(tap)
abutting_ntap, abutting_ptap = ntap.touching(pdiff), ptap.touching(ndiff)

WELLS: tuple[Rule, ...] = (
    Width("NW.a", "NWell", nwell, 620),
    Space("NW.b", "NWell", nwell, 620),
    WellSpace("NW.b1", "NWell", "NWell", 1800),
    Enclosure("NW.c", "p-diffusion by NWell", pdiff, nwell, 310),
    Separation("NW.d", "n-diffusion to NWell", ndiff, nwell, 310),
    Enclosure("NW.e", "n-tap by NWell", ntap, nwell, 240),
    Separation("NW.f", "p-tap to NWell", ptap, nwell, 240),
    Space("NBL.b", "the buried layer under wide wells", nwell.grown(-1495).grown(495), 1500),
)

LATCH_UP: tuple[Rule, ...] = (
    Reach(
        "LU.a",
        "p-diffusion to a tap in its well",
        pdiff,
        ntap.touching(active.touching(cont)),
        20_000,
        nwell,
        True,
        620,
    ),
    Near("LU.b", "n-diffusion to a substrate tap", ndiff, ptap, 20_000),
    *(
        Reach(
            name,
            f"{what} beyond its contacts",
            shape.touching(active.touching(cont)),
            tap_cont,
            6000,
            silicide,
            True,
            210,
        )
        for name, what, shape in (
            ("LU.c", "abutting n-tap", abutting_ntap),
            ("LU.c1", "abutting p-tap", abutting_ptap),
            ("LU.d", "n-tap", ntap - abutting_ntap),
            ("LU.d1", "p-tap", ptap - abutting_ptap),
        )
    ),
)

TRANSISTORS: tuple[Rule, ...] = (
    Width("Act.a", "Activ", active, 150),
    Space("Act.b", "Activ", active, 210),
    Extension("Act.c", "Activ beyond gate", Sides(gate, silicide), active, 230),
    Area("Act.d", "Activ", active, 122_000),
    HoleArea("Act.e", "Activ", active, 150_000),
    Width("Gat.a", "GatPoly", gatpoly, 130),
    Space("Gat.b", "GatPoly", gatpoly, 180),
    Extension("Gat.c", "GatPoly beyond gate", Sides(gate, silicide, False), gatpoly, 180),
    Forbidden("Gat.c", "GatPoly that ends on Activ", gate.clear_of(gatpoly - active)),
    Separation("Gat.d", "GatPoly to Activ", gatpoly, active, 70, may_cross=True),
    Area("Gat.e", "GatPoly", gatpoly, 90_000),
    Rectangle("Gat.f", "gate", active & gatpoly),
    DiagonalWidth("Gat.g", "GatPoly", gatpoly, 389, 160),
    Area("Ant.g", "a protection diode", junction, 160_000),
    Forbidden("Ant.h", "an n-type diode in an NWell", junction & ntap),
    Forbidden("Ant.i", "a p-type diode outside an NWell", junction & ptap),
)

IMPLANTS: tuple[Rule, ...] = (
    Width("pSD.a", "pSD", psd, 310),
    Space("pSD.b", "pSD", psd, 310),
    Extension("pSD.c", "pSD beyond p-diffusion", Sides(pdiff, ntap, False), psd, 180),
    Enclosure("pSD.c1", "p-tap by pSD", active.touching(ptap) - nwell, psd, 30, may_cross=True),
    Separation("pSD.d", "pSD to n-diffusion", psd, ndiff, 180, may_abut=True),
    Separation("pSD.d1", "pSD to n-tap", psd, ntap, 30, may_abut=True),
    Forbidden(
        "pSD.e",
        "Activ that pSD overlaps by under 0.3 µm everywhere",
        pactive.touching(nactive).clear_of(pactive.grown(-149)),
    ),
    Forbidden(
        "pSD.f",
        "an abutting n-tap that ends within 0.3 µm of pSD",
        abutting_ntap.clear_of(ntap - pdiff.touching(ntap).grown(299)),
    ),
    Area("pSD.g", "tap", tap, 90_000),
    Enclosure("pSD.i", "p-gate by pSD", pgate, psd, 300),
    Separation("pSD.j", "pSD to n-gate", psd, ngate, 300),
    Area("pSD.k", "pSD", psd, 250_000),
    HoleArea("pSD.l", "pSD", psd, 250_000),
)


def _contacts(rule: str, what: str, cuts: Mask) -> tuple[Rule, ...]:
    """What squares and bars have in common."""
    on_active, on_poly = cuts & active, cuts & gatpoly
    return (
        Enclosure(f"{rule}.c", f"{what} by Activ", on_active, active, 70),
        Enclosure(f"{rule}.d", f"{what} by GatPoly", on_poly, gatpoly, 70),
        Separation(f"{rule}.e", f"{what} on GatPoly to Activ", on_poly, active, 140, may_cross=True),
        Separation(f"{rule}.f", f"{what} on Activ to GatPoly", on_active, gatpoly, 110, may_cross=True),
        Forbidden(f"{rule}.g", f"{what} off Activ and GatPoly", cuts - active - gatpoly),
        Separation(f"{rule}.g1", f"{what} on n-type Activ to pSD", on_active - psd, psd, 90),
        Enclosure(f"{rule}.g2", f"{what} on p-type Activ by pSD", on_active & psd, psd, 90),
        Forbidden(f"{rule}.h", f"{what} that Metal1 does not cover", cuts - metal1),
        Forbidden(f"{rule}.j", f"{what} on a gate", on_active & gatpoly),
    )


CONTACTS: tuple[Rule, ...] = (
    Square("Cnt.a", "Cont", squares, 160),
    Space("Cnt.b", "Cont", squares, 180),
    ArraySpace("Cnt.b1", "Cont", cont, 5 * 160 + 3 * 180, 200),
    *_contacts("Cnt", "Cont", squares),
    Width("CntB.a", "contact bar", bars, 160),
    MaxWidth("CntB.a", "contact bar", bars, 160),
    Area("CntB.a1", "contact bar", bars, 160 * 340),
    Space("CntB.b", "contact bar", bars, 280),
    RunSpace("CntB.b1", "contact bars", bars, 0, 5000, 360),
    Separation("CntB.b2", "contact bar to Cont", bars, squares, 220),
    *_contacts("CntB", "contact bar", bars),
    Enclosure("CntB.h1", "contact bar by Metal1", bars, metal1, 50),
    Rectangle("M1.c1", "contact bar", bars),
    EndEnclosure("M1.c1", "Cont by Metal1", squares, metal1, 50),
)


def _blocked_resistor(model: str, body: Mask, implant: Mask, names: str) -> tuple[Rule, ...]:
    """`names` are those of its size, implant, contact and EXTBlock rules."""
    size, implanted, contact, blocked = names.split()
    strip = poly.touching(body)
    heads = cont & strip
    return (
        Width(size, model, body, 500),
        Enclosure(implanted, f"{model} by its implants", strip, implant, 180, may_cross=True),
        Forbidden(
            contact, f"a contact of {model} over 0.2 µm from its body", heads.clear_of(body.grown(200))
        ),
        Enclosure(blocked, f"{model} by EXTBlock", strip, extblock, 180, may_cross=True),
    )


RESISTORS: tuple[Rule, ...] = (
    Width("EXTB.a", "EXTBlock", extblock, 310),
    Space("EXTB.b", "EXTBlock", extblock, 310),
    Separation("EXTB.c", "EXTBlock to pSD", extblock, psd, 310, may_cross=True),
    Width("Sal.a", "SalBlock", salblock, 420),
    Space("Sal.b", "SalBlock", salblock, 420),
    Enclosure("Sal.c", "poly or Activ by SalBlock", poly | active, salblock, 200, may_cross=True),
    Separation("Sal.d", "SalBlock to other poly or Activ", salblock, poly | active, 200, may_cross=True),
    Separation("Sal.e", "SalBlock to Cont", salblock, cont, 200),
    *_blocked_resistor("rhigh", rhigh, psd & nsd, "Rhi.a Rhi.c Rhi.d Rhi.e"),
    Forbidden("Rhi.b", "nSD beyond pSD", nsd - psd),
    *_blocked_resistor("rppd", rppd, psd, "Rppd.a Rppd.b Rppd.c Rppd.d"),
    Width("Rsil.a", "rsil", rsil, 500),
    Separation("Rsil.b", "RES to Cont", res, cont, 120),
    Forbidden("Rsil.c", "RES beyond the poly of rsil", res.touching(rsil) - poly),
    Separation("Rsil.d", "rsil to pSD", poly.touching(rsil), psd, 180),
    Enclosure("Rsil.e", "rsil by EXTBlock", poly.touching(rsil), extblock, 180, may_cross=True),
    Width("Rsil.f", "RES", res, 500),
)

MIM: tuple[Rule, ...] = (
    Width("MIM.a", "MIM", mim, 1140),
    Space("MIM.b", "MIM", mim, 600),
    Enclosure("MIM.c", "MIM by Metal5", mim, drawn("Metal5"), 600),
    Enclosure("MIM.d", "via by MIM", top_vias.touching(mim), mim, 360),
    Separation("MIM.e", "MIM to TopMetal1 that faces it", mim, drawn("TopMetal1"), 600, may_cross=True),
    Area("MIM.f", "MIM", mim, 1_300_000),
    Forbidden("MIM.g", "a MIM plate of over 5625 µm²", mim.larger_than(5625 * 10**6)),
    Forbidden("MIM.h", "a MIM plate without a via", mim.clear_of(top_vias)),
)

# The values of the wiring rules are those of the process's metals and cuts; here they get their names.
_METAL_NAMES = ("M1", "M2", "M3", "M4", "M5", "TM1", "TM2")
_PIN_RULES = ("e", "f_M2", "f_M3", "f_M4", "f_M5", "g", "h")


def _metals() -> list[Rule]:
    rules: list[Rule] = [RunSpace("TM2.bR", "wide TopMetal2", drawn("TopMetal2"), 5000, 50_000, 5000)]
    for metal, rule, pin in zip(METALS, _METAL_NAMES, _PIN_RULES, strict=True):
        name, shape = metal.name, drawn(metal.name)
        solid = shape - mim if rule in ("M5", "TM1") else shape
        rules += [
            Width(f"{rule}.a", name, shape, metal.width),
            Space(f"{rule}.b", name, shape, metal.space),
            MaxWidth(f"Slt.c.{rule}", f"{name} without slits", solid, 30_000),
            Forbidden(f"Pin.{pin}", f"a pin shape off its {name}", drawn(metal.pin) - shape),
        ]
        if not rule.startswith("T"):
            wide, diagonal = (300, 200) if rule == "M1" else (390, 240)
            rules += [
                Area(f"{rule}.d", name, shape, metal.min_area),
                RunSpace(f"{rule}.e", f"wide {name}", shape, wide, 1000, metal.wide_space),
                RunSpace(f"{rule}.f", f"very wide {name}", shape, 10_000, 10_000, 600),
                DiagonalWidth(f"{rule}.g", name, shape, 500, diagonal),
                DiagonalSpace(f"{rule}.i", name, shape, metal.wide_space),
            ]
    return rules


def _vias() -> list[Rule]:
    rules: list[Rule] = []
    for level, cut in enumerate(CUTS):
        name, thin = cut.name, cut.name.startswith("Via")
        shape = top_vias if name == "TopVia1" else drawn(name)
        rule = ("V" if thin else "TV") + name[-1]
        rules += [Square(f"{rule}.a", name, shape, cut.size), Space(f"{rule}.b", name, shape, cut.space)]
        if thin:
            rules.append(ArraySpace(f"{rule}.b1", name, shape, 4 * cut.size + 3 * cut.space - 50, 290))
        for around, cover, overlap in (
            (f"{rule}.c", METAL_LAYERS[level], cut.below),
            (f"M{level + 2}.c" if thin else f"{rule}.d", METAL_LAYERS[level + 1], cut.above),
        ):
            rules.append(Enclosure(around, f"{name} by {cover}", shape, drawn(cover), overlap.side))
            if thin:
                rules.append(
                    EndEnclosure(f"{around}1", f"{name} by {cover}", shape, drawn(cover), overlap.end)
                )
    return rules


_RIGHT_ANGLED = ("Cont", *VIAS, "Vmim")
_MITRED = ("Activ", "GatPoly", *METAL_LAYERS)
_OTHERS = ("NWell", "pSD", "nSD", "EXTBlock", "SalBlock", "MIM")

GEOMETRY: tuple[Rule, ...] = (
    *(Grid(f"OffGrid.{name}", name, drawn(name), GRID) for name in _RIGHT_ANGLED + _MITRED + _OTHERS),
    *(Angle(f"Angle.{name}", name, drawn(name), 90) for name in _RIGHT_ANGLED),
    *(Angle(f"Angle.{name}", name, drawn(name), 45) for name in _MITRED),
)

RULES = (
    *WELLS,
    *LATCH_UP,
    *TRANSISTORS,
    *IMPLANTS,
    *CONTACTS,
    *RESISTORS,
    *_metals(),
    *_vias(),
    *MIM,
    *GEOMETRY,
)

_DIODE_NM2 = 160_000


def _summed(name: str) -> SummedAntennaRule:
    if name in METAL_LAYERS:
        return SummedAntennaRule(f"Ant.b_{name}", name, "metal", 200, f"Ant.e_{name}", 20_000, _DIODE_NM2)
    return SummedAntennaRule(f"Ant.d_{name}", name, "via area", 20, f"Ant.f_{name}", 500, _DIODE_NM2)


# In the order in which the layers are made.
ANTENNA_RULES: tuple[AntennaRule | SummedAntennaRule, ...] = (
    AntennaRule("Ant.a", "GatPoly", None, 200 + 1),  # 200 over field oxide, and the gates themselves
    AntennaRule("Ant.c", "Cont", None, 20),
    *(_summed(name) for pair in zip(METAL_LAYERS, VIAS, strict=False) for name in pair),
    _summed(METAL_LAYERS[-1]),
)
