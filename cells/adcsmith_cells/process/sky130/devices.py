"""What conducts on sky130, and which layer combinations are which of the PDK's devices."""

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

METAL_LAYERS = ("li1", "met1", "met2", "met3", "met4", "met5")

nwell, diff, tap, poly = drawn("nwell"), drawn("diff"), drawn("tap"), drawn("poly")
nsdm, psdm, lvtn, hvtp = drawn("nsdm"), drawn("psdm"), drawn("lvtn"), drawn("hvtp")
capm, via3 = drawn("capm"), drawn("via3")

ndiff = (diff & nsdm) - psdm - nwell
pdiff = ((diff & psdm) - nsdm) & nwell
ntap = ((tap & nsdm) - psdm) & nwell
ptap = (tap & psdm) - nsdm - nwell
gate = diff & poly
ngate, pgate = gate & ndiff, gate & pdiff
rpm, urpm, resisting = drawn("rpm"), drawn("urpm"), poly & drawn("poly.res")
junction = diff & drawn("areaid.diode")

_STACK = ("licon", "li1", "mcon", "met1", "via", "met2", "via2", "met3", "via3", "met4", "via4", "met5")
_WIDTHS = {f"{um:.2f}".replace(".", "p"): um for um in (0.35, 0.69, 1.41, 2.85, 5.73)}
_PREFIX = "sky130_fd_pr__"

RECOGNITION = Recognition(
    conductors={
        "diff": diff - poly,
        "tap": tap,
        "poly": poly,
        **{name: drawn(name) for name in _STACK},
        # A via3 over a MiM plate lands on the plate and never reaches met3.
        "via3": via3 - capm,
        "capm": capm,
        "capm_via": via3 & capm,
    },
    joins=(
        ("diff", "licon"),
        ("tap", "licon"),
        ("poly", "licon"),
        *pairwise(_STACK),
        ("capm", "capm_via"),
        ("capm_via", "met4"),
    ),
    bodies={SUBSTRATE: Body(None, ptap), "nwell": Body(nwell, ntap)},
    diffusion="diff",
    tap="tap",
    poly="poly",
    gates=gate,
    fets=(
        FetPattern(
            _PREFIX + "nfet_01v8", ngate - lvtn - hvtp, SUBSTRATE, (420, _PREFIX + "special_nfet_01v8")
        ),
        FetPattern(_PREFIX + "nfet_01v8_lvt", (ngate & lvtn) - hvtp, SUBSTRATE),
        FetPattern(_PREFIX + "pfet_01v8", pgate - lvtn - hvtp, "nwell"),
        FetPattern(_PREFIX + "pfet_01v8_lvt", (pgate & lvtn) - hvtp, "nwell"),
        FetPattern(
            _PREFIX + "pfet_01v8_hvt",
            (pgate & hvtp) - lvtn,
            "nwell",
            (420, _PREFIX + "special_pfet_01v8_hvt"),
        ),
    ),
    diodes=(
        DiodePattern(_PREFIX + "diode_pw2nd_05v5", junction & ndiff, SUBSTRATE, True, 1e6),
        DiodePattern(_PREFIX + "diode_pd2nw_05v5", junction & pdiff, "nwell", False, 1e6),
    ),
    resistors=(
        *(
            ResistorPattern(
                f"{_PREFIX}res_generic_{name[0]}{name[-1]}",
                name,
                drawn(name) & drawn(f"{name}.res"),
                wire=True,
            )
            for name in METAL_LAYERS
        ),
        ResistorPattern(
            _PREFIX + "res_generic_po", "poly", (resisting - rpm - urpm) | (poly & drawn("poly.short"))
        ),
        ResistorPattern(
            _PREFIX + "res_high_po", "poly", (resisting & rpm) - urpm, on_substrate=True, widths=_WIDTHS
        ),
        ResistorPattern(
            _PREFIX + "res_xhigh_po", "poly", resisting & urpm, on_substrate=True, widths=_WIDTHS
        ),
    ),
    labels={
        **{name: (f"{name}.label", f"{name}.pin", name) for name in (*METAL_LAYERS, "poly")},
        **{name: (f"{name}.label", f"{name}.pin") for name in ("nwell", SUBSTRATE)},
    },
    unchecked=("rpm",),
    unsupported={
        "diffusion whose implant is missing or does not suit its well": diff - ndiff - pdiff,
        "a tap whose implant is missing or does not suit its well": tap - ntap - ptap,
        "poly over a tap (a varactor)": tap & poly,
        "diffusion drawn over a tap": tap & diff,
        "a diode with a threshold implant or a gate": junction & (lvtn | hvtp | poly),
    },
    # Text, cell outlines, the analog marker, and the pins and labels of diffusion: none reaches a mask.
    annotations=frozenset({(83, 44), (236, 0), (81, 79), (65, 5), (65, 6), (65, 16)}),
    model_files=re.compile(r"sky130\.lib|libs\.tech/|sky130_fd_pr"),
)
