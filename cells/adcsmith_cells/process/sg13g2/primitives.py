"""The transistors, capacitors and resistor that the generators draw."""

from adcsmith_cells.process.model import (
    Cut,
    Enclosure,
    FetModel,
    FrontEnd,
    LowResistor,
    Mim,
    Mom,
    PolyResistor,
)

FRONT_END = FrontEnd(
    diffusion="Activ",
    tap="Activ",
    poly="GatPoly",
    well="NWell",
    implant={"p": "pSD"},  # the n implant is made wherever this one is not
    poly_opening=None,
    contact=Cut("Cont", 160, 180, Enclosure(70, 70), Enclosure(0, 50), 17.0),
    min_fet_width=300,  # any narrower, and it would have to flare out around its contacts
    diffusion_space=340,  # a gate keeps 300 from the ring's implant, or has as much of its own around it
    diffusion_past_gate=230,
    poly_past_diffusion=180,
    poly_space=180,
    contact_to_gate=110,
    poly_contact_to_diffusion=190,
    poly_around_contact=Enclosure(70, 70),
    tap_around_contact=Enclosure(70, 70),
    opening_around_contact=0,
    implant_around_diffusion=300,
    implant_space=310,
    marker_around_gate=0,
    well_around_diffusion=310,
    well_space=1800,
    tap_reach=20_000,
    implant_around_tap=30,
    finger_step=10,
)

# There is one transistor of each polarity. Length stands in for a threshold implant: a longer n
# transistor has a lower threshold, and a longer p one leaks less.
FETS = {
    "n": FetModel("sg13_lv_nmos", "n", 130),
    "p": FetModel("sg13_lv_pmos", "p", 130),
    "n_low": FetModel("sg13_lv_nmos", "n", 300),
    "p_low": FetModel("sg13_lv_pmos", "p", 130),
    "p_high": FetModel("sg13_lv_pmos", "p", 250),
    "n_long": FetModel("sg13_lv_nmos", "n", 500),
}

MIM = Mim(
    model="cap_cmim",
    plate="MIM",
    level=4,
    min_width=1160,  # for the least area, 1.3 µm²
    metal_around_plate=600,
    plate_around_via=360,
    plate_to_via=200,
    bottom_space=600,
    farad_per_um2=1.5e-15,
    growth=53,  # stands for 40 aF per µm of edge
    mismatch_um=0.01,
    worse_mismatch_um=0.1,
    worse_mismatch_origin="the fetched copy of the foundry's models",
    via="Vmim",
)

MOM = Mom(
    marker="Recog.mom",
    level=3,
    farad_per_um=0.2684e-15,
    end_farad=0.153e-15,
    bottom_stray=2.19,
    mismatch_sqrt_ff=0.0085,
)

SERIES_RESISTOR = LowResistor(
    model="rppd",
    body="PolyRes",
    width=2000,
    length=900,
    contact_gap=200,
    contact_rows=1,  # no contact may stand any further off
    ohms=152.0,  # the model's, with its heads
    spread=0.1,  # `res_wcs`
    per_kelvin=1.7e-4,
    covers={"pSD": 200, "EXTBlock": 200},
    body_covers={"SalBlock": 200},
)

RESISTOR = PolyResistor(
    model="rhigh",
    body="PolyRes",
    width=500,
    space=440,
    head=430,
    slot=(360, 160),
    covers={"pSD": 200, "nSD": 200, "EXTBlock": 200},
    ohm_per_um=3255.0,
    heads_ohm=730.0,
    per_volt=0.0,
    farad_per_um=0.095e-15,
    mismatch_um=0.05,
    slot_gap=200,
    body_covers={"SalBlock": 200},
)
