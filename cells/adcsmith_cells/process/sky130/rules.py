"""SkyWater's mask and periphery rules for 1.8 V devices, wiring and the met3 MiM capacitor."""

from adcsmith_cells.process.masks import drawn
from adcsmith_cells.process.rules import (
    Angle,
    AntennaRule,
    Area,
    Clearance,
    Enclosure,
    EndEnclosure,
    Extension,
    Forbidden,
    Grid,
    HoleArea,
    Reach,
    Rectangle,
    Rule,
    Separation,
    SideLength,
    Sides,
    Space,
    Square,
    WideSpace,
    Width,
)
from adcsmith_cells.process.sky130.devices import (
    METAL_LAYERS,
    capm,
    diff,
    gate,
    hvtp,
    lvtn,
    ndiff,
    nsdm,
    ntap,
    nwell,
    pdiff,
    pgate,
    poly,
    psdm,
    ptap,
    rpm,
    tap,
    urpm,
    via3,
)
from adcsmith_cells.process.sky130.layers import GRID
from adcsmith_cells.process.sky130.wiring import CUTS, METALS

licon, npc, li1, met3, cell = drawn("licon"), drawn("npc"), drawn("li1"), drawn("met3"), drawn("areaid.sc")
active = diff | tap
source_drain = diff - poly
diff_licon, tap_licon, poly_licon = licon & diff, licon & tap, licon & poly
plain_gate, cell_gate = gate - cell, gate & cell
mim_bottom = (capm & met3).grown(140)

TAP_REACH = 14_915  # 15 µm from the middle of the tap's contact

WELLS: tuple[Rule, ...] = (
    Width("nwell.1", "nwell", nwell, 840),
    Space("nwell.2a", "nwell", nwell, 1270),
    Forbidden("nwell.4", "an nwell without a contacted tap", nwell.clear_of(ntap & licon)),
    Reach("LU.2", "n-diffusion to a substrate tap", ndiff, ptap & licon, TAP_REACH, nwell, False, 840),
    Reach("LU.3", "p-diffusion to a tap in its well", pdiff, ntap & licon, TAP_REACH, nwell, True, 840),
)

DIFFUSION: tuple[Rule, ...] = (
    Width("difftap.1", "diffusion", diff, 150),
    Width("difftap.1", "tap", tap, 150),
    SideLength("difftap.2", "transistor width", Sides(plain_gate, source_drain), 420),
    SideLength("difftap.2", "transistor width in a standard cell", Sides(cell_gate, source_drain), 360),
    Space("difftap.3", "diffusion and tap", active, 270),
    Forbidden("difftap.3", "diffusion over a tap", diff & tap),
    Extension("difftap.4", "tap beyond the diffusion it abuts", Sides(diff, tap), tap, 290),
    Clearance("difftap.5", "diffusion to diffusion across a tap", Sides(diff, tap), diff, 400),
    Enclosure("difftap.8", "p-diffusion by nwell", diff & psdm, nwell, 180),
    Separation("difftap.9", "n-diffusion to nwell", diff & nsdm, nwell, 340),
    Enclosure("difftap.10", "n-tap by nwell", tap & nsdm, nwell, 180),
    Separation("difftap.11", "p-tap to nwell", tap & psdm, nwell, 130),
)

IMPLANTS: tuple[Rule, ...] = (
    Forbidden("nsd.8", "diffusion or tap under both implants", active & nsdm & psdm),
    Forbidden("nsd.9", "diffusion or tap under no implant", active - nsdm - psdm),
    *(
        rule
        for name, layer, implant, own_diff, own_tap, other_diff, other_tap in (
            ("nsd", "nsdm", nsdm, ndiff, ntap, pdiff, ptap),
            ("psd", "psdm", psdm, pdiff, ptap, ndiff, ntap),
        )
        for rule in (
            Width(f"{name}.1", layer, implant, 380),
            Space(f"{name}.2", layer, implant, 380),
            Extension(f"{name}.5a", f"{layer} beyond diffusion", Sides(own_diff, tap, False), implant, 125),
            Extension(f"{name}.5b", f"{layer} beyond tap", Sides(own_tap, diff, False), implant, 125),
            Clearance(
                f"{name}.7", f"{layer} to other diffusion", Sides(other_diff, tap, False), implant, 130
            ),
            Clearance(f"{name}.7", f"{layer} to other tap", Sides(other_tap, diff, False), implant, 130),
            Area(f"{name}.10b", f"tap under {layer}", own_tap, 70_110),
        )
    ),
)

THRESHOLDS: tuple[Rule, ...] = (
    Width("hvtp.1", "hvtp", hvtp, 380),
    Space("hvtp.2", "hvtp", hvtp, 380),
    Enclosure("hvtp.3", "gate by hvtp", pgate.touching(hvtp), hvtp, 180),
    Separation("hvtp.4", "hvtp to another p-gate", pgate.clear_of(hvtp), hvtp, 180),
    Width("lvtn.1a", "lvtn", lvtn, 380),
    Space("lvtn.2", "lvtn", lvtn, 380),
    Separation("lvtn.3a", "lvtn to another gate", gate.clear_of(lvtn), lvtn, 180),
    Clearance("lvtn.3b", "lvtn to another gate's side", Sides(gate.clear_of(lvtn), source_drain), lvtn, 235),
    Enclosure("lvtn.4b", "gate by lvtn", gate.touching(lvtn), lvtn, 180),
    Separation("lvtn.9", "lvtn to hvtp", lvtn, hvtp, 380),
    Forbidden("lvtn.10", "lvtn across the edge of an nwell", (lvtn & nwell).touching(lvtn - nwell)),
)

POLY: tuple[Rule, ...] = (
    Width("poly.1a", "poly", poly, 150),
    Width("poly.1b", "low-threshold p-gate", pgate & lvtn, 350),
    Space("poly.2", "poly", poly, 210),
    Separation("poly.4", "poly to diffusion", poly, diff, 75, may_cross=True),
    Separation("poly.5", "poly to tap", poly, tap, 55),
    Clearance("poly.6", "gate to an abutting tap", Sides(tap, diff), gate, 300),
    Extension("poly.7", "diffusion beyond gate", Sides(gate, poly - diff, False), diff, 250),
    Extension("poly.8", "poly beyond gate", Sides(gate, source_drain, False), poly, 130),
    Rectangle("poly.11", "gate", gate),
    Width("npc.1", "npc", npc, 270),
    Space("npc.2", "npc", npc, 270),
    Separation("npc.4", "npc to gate", npc, gate, 90),
)

CONTACTS: tuple[Rule, ...] = (
    Square("licon.1", "licon", licon - rpm - urpm, 170),
    Space("licon.2", "licon", licon, 170),
    Forbidden("licon.4", "licon off diffusion, tap and poly", licon - active - poly),
    Enclosure("licon.5a", "licon by diffusion", diff_licon, diff, 40),
    Separation("licon.5b", "tap licon to diffusion", tap_licon, diff, 60),
    EndEnclosure("licon.5c", "licon by diffusion", diff_licon, diff, 60),
    EndEnclosure("licon.7", "licon by tap", tap_licon, active, 120),
    Enclosure("licon.8", "licon by poly", poly_licon, poly, 50),
    EndEnclosure("licon.8a", "licon by poly", poly_licon, poly, 80),
    Separation("licon.9", "poly licon to psdm", poly_licon - rpm - urpm, psdm, 110),
    Separation("licon.11", "diffusion licon to gate", diff_licon, plain_gate, 55),
    Separation("licon.11a", "diffusion licon to a standard cell's gate", diff_licon, cell_gate, 50),
    Separation("licon.13", "diffusion or tap licon to npc", licon & active, npc, 90),
    Separation("licon.14", "poly licon to diffusion or tap", poly_licon, active, 190),
    Enclosure("licon.15", "poly licon by npc", poly_licon, npc, 100),
    Forbidden("licon.16", "a tap without a licon", tap.clear_of(licon)),
    Enclosure("li.5", "licon by li1", licon, li1, 0),
    EndEnclosure("li.5", "licon by li1", licon, li1, 80),
    Width("li.7", "li1 resistor", drawn("li1.res"), 290),
)

precision_poly = poly.touching(urpm)
RESISTORS: tuple[Rule, ...] = (
    Width("urpm.1a", "urpm", urpm, 1270),
    Space("urpm.2", "urpm", urpm, 840),
    Enclosure("urpm.3", "precision resistor by urpm", precision_poly, urpm, 200),
    Enclosure("urpm.4", "precision resistor by psdm", precision_poly, psdm, 110),
    Enclosure("urpm.5", "precision resistor by npc", precision_poly, npc, 95),
    Separation("urpm.6", "urpm to nsdm", urpm, nsdm, 200),
    Separation("urpm.7", "urpm to other poly", urpm, poly.clear_of(urpm), 200),
    Separation("urpm.nwell", "urpm to nwell", urpm, nwell, 700),
    Space("poly.9", "precision resistor", precision_poly, 480),
    Separation("poly.9", "precision resistor to diffusion or tap", precision_poly, active, 480),
    Width("licon.1b", "licon of a precision resistor", licon & urpm, 190),
    Area("licon.1c", "licon of a precision resistor", licon & urpm, 190 * 2000),
)

MIM: tuple[Rule, ...] = (
    Width("capm.1", "capm", capm, 1000),
    Space("capm.2a", "capm", capm, 840),
    Space("capm.2b", "MiM bottom plate", mim_bottom, 1200, unless_filled_by=met3),
    Separation("capm.2b", "MiM bottom plate to other met3", mim_bottom, met3.clear_of(capm), 1200),
    Enclosure("capm.3", "capm by met3", capm, met3, 140),
    Enclosure("capm.4", "via3 by capm", via3.touching(capm), capm, 140),
    Separation("capm.5", "capm to via3", capm, via3.clear_of(capm), 140),
    Rectangle("capm.7", "capm", capm),
    Separation("capm.8", "capm to via2", capm, drawn("via2"), 140),
    Separation("capm.11", "capm to met3 that faces it", capm, met3, 1340, may_cross=True),
)

# The values of the wiring rules are those of the process's metals and cuts; here they get their names.
# Metal: width, space, area, wide space, hole area and its value.
_METAL_RULES = {
    "li1": ("li.1", "li.3", "li.6", None, None),
    "met1": ("m1.1", "m1.2", "m1.6", "m1.3ab", ("m1.7", 140_000)),
    "met2": ("m2.1", "m2.2", "m2.6", "m2.3ab", ("m2.7", 140_000)),
    "met3": ("m3.1", "m3.2", "m3.6", "m3.3cd", ("m3.7", 200_000)),
    "met4": ("m4.1", "m4.2", "m4.4a", "m4.5ab", ("m4.7", 200_000)),
    "met5": ("m5.1", "m5.2", "m5.4", None, ("m5.7", 140_000)),
}
# Cut: size, space, then enclosure all round and at the ends by the metal below, and by the metal above.
_CUT_RULES = {
    "mcon": ("ct.1", "ct.2", ("ct.4", None), ("m1.4", "m1.5")),
    "via": ("via.1a", "via.2", ("via.4a", "via.5a"), ("m2.4", "m2.5")),
    "via2": ("via2.1a", "via2.2", ("via2.4", "via2.5"), ("m3.4", None)),
    "via3": ("via3.1", "via3.2", ("via3.4", "via3.5"), ("m4.3", None)),
    "via4": ("via4.1", "via4.2", ("via4.4", None), ("m5.3", None)),
}
WIDE_METAL = 3000


def _wiring() -> list[Rule]:
    rules: list[Rule] = []
    for metal in METALS:
        name, shape = metal.name, drawn(metal.name)
        width, space, area, wide, hole = _METAL_RULES[name]
        rules += [Width(width, name, shape, metal.width), Space(space, name, shape, metal.space)]
        rules.append(Area(area, name, shape, metal.min_area))
        rules.append(Forbidden("pin", f"a pin shape off its {name}", drawn(metal.pin) - shape))
        if wide:
            rules.append(WideSpace(wide, name, shape, WIDE_METAL, metal.wide_space))
        if hole:
            rules.append(HoleArea(hole[0], name, shape, hole[1]))
    for level, cut in enumerate(CUTS):
        shape = drawn(cut.name)
        size, space, below, above = _CUT_RULES[cut.name]
        rules += [Square(size, cut.name, shape, cut.size), Space(space, cut.name, shape, cut.space)]
        for cover, (around, ends), overlap in (
            (METAL_LAYERS[level], below, cut.below),
            (METAL_LAYERS[level + 1], above, cut.above),
        ):
            rules.append(Enclosure(around, f"{cut.name} by {cover}", shape, drawn(cover), overlap.side))
            if ends:
                rules.append(EndEnclosure(ends, f"{cut.name} by {cover}", shape, drawn(cover), overlap.end))
    return rules


_RIGHT_ANGLED = ("diff", "tap", "poly", "licon", "li1", *_CUT_RULES)
_MITRED = ("nwell", "nsdm", "psdm", "npc", "hvtp", "lvtn", "capm", "capacitor", *METAL_LAYERS[1:])

GEOMETRY: tuple[Rule, ...] = (
    *(Grid("x.1b", name, drawn(name), GRID) for name in _RIGHT_ANGLED + _MITRED),
    *(Angle("x.2", name, drawn(name), 90) for name in _RIGHT_ANGLED),
    *(Angle("x.3a", name, drawn(name), 45) for name in _MITRED),
)

RULES = (
    *WELLS,
    *DIFFUSION,
    *IMPLANTS,
    *THRESHOLDS,
    *POLY,
    *CONTACTS,
    *RESISTORS,
    *_wiring(),
    *MIM,
    *GEOMETRY,
)

# In the order in which the layers are made.
ANTENNA_RULES = (
    AntennaRule("ar_poly.1", "poly", 180, 50),
    AntennaRule("ar_licon.1", "licon", None, 3),
    AntennaRule("ar_li.1", "li1", 100, 75, per_um2=450),
    AntennaRule("ar_mcon.1", "mcon", None, 3, per_um2=18),
    AntennaRule("ar_met1.1", "met1", 360, 400, 2200, 400),
    AntennaRule("ar_via.1", "via", None, 6, per_um2=36),
    AntennaRule("ar_met2.1", "met2", 360, 400, 2200, 400),
    AntennaRule("ar_via2.1", "via2", None, 6, per_um2=36),
    AntennaRule("ar_met3.1", "met3", 845, 400, 2200, 400),
    AntennaRule("ar_via3.1", "via3", None, 6, per_um2=36),
    AntennaRule("ar_met4.1", "met4", 845, 400, 2200, 400),
    AntennaRule("ar_via4.1", "via4", None, 6, per_um2=36),
    AntennaRule("ar_met5.1", "met5", 1260, 400, 2200, 400),
)
