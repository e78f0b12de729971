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
    diffusion="diff",
    tap="tap",
    poly="poly",
    well="nwell",
    implant={"n": "nsdm", "p": "psdm"},
    poly_opening="npc",
    contact=Cut("licon", 170, 170, Enclosure(40, 60), Enclosure(0, 80), 185.0),
    min_fet_width=420,
    diffusion_space=270,
    diffusion_past_gate=250,
    poly_past_diffusion=130,
    poly_space=210,
    contact_to_gate=55,
    poly_contact_to_diffusion=235,
    poly_around_contact=Enclosure(50, 80),
    tap_around_contact=Enclosure(0, 120),
    opening_around_contact=100,
    implant_around_diffusion=125,
    implant_space=380,
    marker_around_gate=180,
    well_around_diffusion=180,
    well_space=1270,
    tap_reach=15_000,
    implant_around_tap=125,
    finger_step=460,
)

FETS = {
    "n": FetModel("sky130_fd_pr__nfet_01v8", "n", 150),
    "p": FetModel("sky130_fd_pr__pfet_01v8", "p", 150),
    "n_low": FetModel("sky130_fd_pr__nfet_01v8_lvt", "n", 150, "lvtn"),
    "p_low": FetModel("sky130_fd_pr__pfet_01v8_lvt", "p", 350, "lvtn"),
    "p_high": FetModel("sky130_fd_pr__pfet_01v8_hvt", "p", 150, "hvtp"),
    # A longer gate lowers the threshold further: at 0.45 V of drive and -40 °C, 11 and 24 times the current.
    "n_mid": FetModel("sky130_fd_pr__nfet_01v8_lvt", "n", 350, "lvtn"),
    "n_long": FetModel("sky130_fd_pr__nfet_01v8_lvt", "n", 500, "lvtn"),
}

MIM = Mim(
    model="sky130_fd_pr__cap_mim_m3_1",
    plate="capm",
    level=3,
    min_width=1000,
    metal_around_plate=140,
    plate_around_via=140,
    plate_to_via=140,
    bottom_space=1200,
    farad_per_um2=2.0e-15,
    growth=150,
    mismatch_um=0.0047,
    worse_mismatch_um=0.028,
    worse_mismatch_origin="the kit's older model",
    via="via3",
)

MOM = Mom(
    marker="capacitor",
    level=3,
    farad_per_um=0.3276e-15,
    end_farad=0.298e-15,
    bottom_stray=1.65,
    mismatch_sqrt_ff=0.0085,
)

SERIES_RESISTOR = LowResistor(
    model="sky130_fd_pr__res_generic_po",
    body="poly.res",
    width=1100,
    length=1900,
    contact_gap=100,
    contact_rows=2,
    ohms=149.0,  # the model's 88 ohm, and six contacts at each end, which it leaves out
    spread=0.154,  # the `hh` section
    per_kelvin=8.9e-4,
)

RESISTOR = PolyResistor(
    model="sky130_fd_pr__res_xhigh_po_0p35",
    body="poly.res",
    width=350,
    space=480,
    head=2080,
    slot=(190, 2000),
    covers={"urpm": 200, "psdm": 200, "npc": 95},
    ohm_per_um=7376.0,
    heads_ohm=-213.0,  # their own, less that of the 59 nm by which the body is shorter than drawn
    per_volt=-5.3e-4,
    farad_per_um=0.15e-15,
    mismatch_um=0.0464,
)
