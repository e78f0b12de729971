"""What conducts on SG13G2, and which layer combinations are which of the PDK's devices."""

import re
from itertools import pairwise

from adcsmith_cells.process.masks import drawn
from adcsmith_cells.process.recognition import (
    SUBSTRATE,
    Body,
    DiodePattern,
    FetPattern,
    Recognition,
    ResistorPattern,
)
from adcsmith_cells.process.sg13g2.layers import LAYERS
from adcsmith_cells.process.sg13g2.wiring import WIRING

METAL_LAYERS = ("Metal1", "Metal2", "Metal3", "Metal4", "Metal5", "TopMetal1", "TopMetal2")
VIAS = ("Via1", "Via2", "Via3", "Via4", "TopVia1", "TopVia2")

nwell, active, psd, nsd = drawn("NWell"), drawn("Activ"), drawn("pSD"), drawn("nSD")
salblock, extblock, res, mim = drawn("SalBlock"), drawn("EXTBlock"), drawn("RES"), drawn("MIM")
# The PDK's own resistors have PolyRes in place of GatPoly; both end up on one mask.
poly = drawn("GatPoly") | drawn("PolyRes")
top_vias = drawn("TopVia1") | drawn("Vmim")

# Whatever pSD leaves open is implanted n.
nactive, pactive = active - psd, active & psd
ndiff, pdiff = nactive - nwell, pactive & nwell
ntap, ptap = nactive & nwell, pactive - nwell
diffusion, tap = ndiff | pdiff, ntap | ptap
gate = diffusion & poly
ngate, pgate = gate & ndiff, gate & pdiff
thick, buried = drawn("ThickGateOx"), drawn("nBuLay")
junction = active & drawn("Recog.diode")

blocked_poly = (poly & salblock) - active
rhigh, rppd = blocked_poly & psd & nsd, (blocked_poly & psd) - nsd
rsil = (poly & res & extblock) - salblock - psd - nsd - active

_STACK = (
    "Cont",
    *(name for pair in zip(METAL_LAYERS, VIAS, strict=False) for name in pair),
    METAL_LAYERS[-1],
)
_MASK_NUMBERS = {LAYERS[name][0] for name in ("Activ", "GatPoly", "NWell", "PolyRes", "RES", *METAL_LAYERS)}

RECOGNITION = Recognition(
    conductors={
        "Activ": diffusion - poly,
        "tap": tap,
        "GatPoly": poly,
        **{name: drawn(name) for name in _STACK},
        # A via over a MiM plate lands on the plate and never reaches Metal5.
        "TopVia1": top_vias - mim,
        "MIM": mim,
        "Vmim": top_vias & mim,
    },
    joins=(
        ("Activ", "tap"),  # by the silicide, where a source abuts a tap
        ("Activ", "Cont"),
        ("tap", "Cont"),
        ("GatPoly", "Cont"),
        *pairwise(_STACK),
        ("MIM", "Vmim"),
        ("Vmim", "TopMetal1"),
    ),
    bodies={SUBSTRATE: Body(None, ptap), "NWell": Body(nwell, ntap)},
    diffusion="Activ",
    tap="tap",
    poly="GatPoly",
    gates=gate,
    fets=(
        FetPattern("sg13_lv_nmos", ngate - thick, SUBSTRATE),
        FetPattern("sg13_lv_pmos", pgate - thick, "NWell"),
    ),
    diodes=(
        DiodePattern("dantenna", junction & ndiff, SUBSTRATE, True, 1.0, by_sides=True),
        DiodePattern("dpantenna", junction & pdiff, "NWell", False, 1.0, by_sides=True),
    ),
    resistors=(
        *(
            ResistorPattern(
                f"res_{name.lower()}", name, drawn(name) & drawn(f"{name}.res"), wire=True, sheet_ohm=sheet
            )
            for name, sheet in WIRING.sheet_ohm.items()
        ),
        ResistorPattern("rhigh", "GatPoly", rhigh, on_substrate=True, bends="b"),
        ResistorPattern("rppd", "GatPoly", rppd, on_substrate=True, bends="b"),
        ResistorPattern("rsil", "GatPoly", rsil, on_substrate=True, bends="b"),
    ),
    labels={name: (f"{name}.label", f"{name}.pin", name) for name in METAL_LAYERS},
    ties=("ptap1", "ntap1"),
    unchecked=("ThickGateOx", "nBuLay"),
    unsupported={
        "thick oxide, for a 3.3 V device": thick,
        "a buried layer beyond its NWell, which may isolate a p-well": buried - nwell,
        "poly over a tap (a varactor)": tap & poly,
        "diffusion or a tap without silicide": active & salblock,
        "diffusion or a tap under a resistor's layers": active & (nsd | extblock | res | drawn("PolyRes")),
        "poly whose layers make no known resistor": (poly & (salblock | res | drawn("PolyRes")))
        - rhigh
        - rppd
        - rsil,
        "a diode with a gate, or in the wrong well": junction & (poly | tap),
    },
    # None reaches a mask: text, outlines, markers for heat, substrate and logic, pins, and where not to fill.
    annotations=frozenset(
        {(63, 0), (189, 0), (189, 1), (51, 0), (40, 0), (40, 25), (16, 0), (160, 0)}
        | {(number, purpose) for number in _MASK_NUMBERS for purpose in (1, 2, 23)}
    ),
    model_files=re.compile(r"corner(MOS|RES|CAP|HBT|DIO)|libs\.tech/|ngspice/models|diodes\.lib"),
)
