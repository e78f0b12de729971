"""SkyWater's 130 nm process, 1.8 V devices and the high-density cell library."""

from adcsmith_cells.process.kit import Archive
from adcsmith_cells.process.model import (
    CellLibrary,
    Cut,
    Enclosure,
    FetModel,
    FrontEnd,
    Metal,
    Mim,
    Mom,
    PolyResistor,
    Process,
)
from adcsmith_cells.process.sky130.layers import LAYERS

KIT = Archive(
    "sky130",
    "0.15.3",
    "636fbe9dcb0e7291a16e1356ce4931edd374b1340c48e076b0140146e407d63d",
    (
        "sky130/src/*/LICENSE",
        "sky130/src/sky130_fd_pr/*.spice",
        "sky130/src/sky130_fd_sc_hd/cells/*.gds",
        "sky130/src/sky130_fd_sc_hd/cells/*.lef",
        "sky130/src/sky130_fd_sc_hd/cells/*.spice",
        "sky130/src/sky130_fd_sc_hd/cells/*.functional.v",
        "sky130/src/sky130_fd_sc_hd/models/*.v",
    ),
)
DECKS = Archive(
    "cf-precheck",
    "1.3.7",
    "bc847eb97fdb2213b71d09da1304eee4c159b5dc9b7a2e031cabaf4961d77f0f",
    ("cf_precheck/drc_scripts/*", "cf_precheck/be_checks/tech/sky130A/*"),
)


def _metal(name: str, width: int, wide_space: int, min_area: int, sheet: float, horizontal: bool) -> Metal:
    return Metal(name, f"{name}.pin", f"{name}.label", width, width, wide_space, min_area, sheet, horizontal)


PROCESS = Process(
    name="sky130",
    supply_v=1.8,
    grid=5,
    layers=LAYERS,
    boundary="prBoundary",
    metals=(
        _metal("li1", 170, 170, 56_100, 12.8, horizontal=False),
        _metal("met1", 140, 280, 83_000, 0.125, horizontal=True),
        _metal("met2", 140, 280, 67_600, 0.125, horizontal=False),
        _metal("met3", 300, 400, 240_000, 0.047, horizontal=True),
        _metal("met4", 300, 400, 240_000, 0.047, horizontal=False),
        _metal("met5", 1600, 1600, 4_000_000, 0.029, horizontal=True),
    ),
    cuts=(
        Cut("mcon", 170, 190, Enclosure(0, 0), Enclosure(30, 60), 9.3),
        Cut("via", 150, 170, Enclosure(55, 85), Enclosure(55, 85), 4.5),
        Cut("via2", 200, 200, Enclosure(40, 85), Enclosure(65, 65), 3.41),
        Cut("via3", 200, 200, Enclosure(60, 90), Enclosure(65, 65), 3.41),
        Cut("via4", 800, 800, Enclosure(190, 190), Enclosure(310, 310), 0.38),
    ),
    top_level=4,  # shuttles keep met5 for their own power grid
    track_pitch=(460, 340),
    front=FrontEnd(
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
    ),
    fets={
        "n": FetModel("sky130_fd_pr__nfet_01v8", "n", 150),
        "p": FetModel("sky130_fd_pr__pfet_01v8", "p", 150),
        "n_low": FetModel("sky130_fd_pr__nfet_01v8_lvt", "n", 150, "lvtn"),
        "p_low": FetModel("sky130_fd_pr__pfet_01v8_lvt", "p", 350, "lvtn"),
        "p_high": FetModel("sky130_fd_pr__pfet_01v8_hvt", "p", 150, "hvtp"),
    },
    mim=Mim(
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
        older_model_mismatch_um=0.028,
    ),
    mom=Mom(
        marker="capacitor",
        level=3,
        farad_per_um=0.3276e-15,
        end_farad=0.298e-15,
        bottom_stray=1.65,
        mismatch_sqrt_ff=0.0085,
    ),
    resistor=PolyResistor(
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
    ),
    cells=CellLibrary(
        prefix="sky130_fd_sc_hd__",
        archive=KIT,
        file_pattern="sky130/src/sky130_fd_sc_hd/cells/{family}/{cell}",
        height=2720,
        site=460,
        rail_width=480,
        power_pins=("VPWR", "VPB"),
        ground_pins=("VGND", "VNB"),
        tap="tapvpwrvgnd_1",
        fills=("fill_8", "fill_4", "fill_2", "fill_1"),
        diode="diode_2",
        diode_pin="DIODE",
    ),
    archives={"kit": KIT, "decks": DECKS},
)
