"""A clean inverter and clean capacitors, in named parts that a test can drop or replace."""

from support.drawing import PROCESS, TOP, Shape, box, label, moved, pin, square

Parts = dict[str, list[Shape]]


def flat(parts: Parts) -> list[Shape]:
    return [shape for part in parts.values() for shape in part]


def transistor(implant: str, width: int = 1000) -> list[Shape]:
    """A 0.15 µm gate at x = 0, standing on y = 0, with a contact at x = ±300."""
    shapes = box("diff", -500, 0, 500, width) + box(implant, -625, -125, 625, width + 125)
    return shapes + square("licon", -300, 300, 170) + square("licon", 300, 300, 170)


def tap(implant: str) -> list[Shape]:
    return (
        square("tap", -1500, 300, 420) + square(implant, -1500, 300, 680) + square("licon", -1500, 300, 170)
    )


def inverter() -> Parts:
    return {
        "nfet": transistor("nsdm"),
        "pfet": moved(transistor("psdm"), 0, 3000),
        "ptap": tap("psdm"),
        "ntap": moved(tap("nsdm"), 0, 3000),
        "well": box("nwell", -2000, 2700, 800, 4300),
        "gate": box("poly", -75, -130, 75, 4130) + box("poly", -700, 1800, 0, 2200),
        "input": square("licon", -500, 2000, 170) + square("npc li1", -500, 2000, 400),
        "output": box("li1", 200, 100, 400, 3500),
        "ground": box("li1", -1700, 200, -130, 400),
        "supply": box("li1", -1700, 3200, -130, 3400),
        "signal pins": pin("li1", "a", -500, 2000) + pin("li1", "y", 300, 2000),
        "supply pins": pin("li1", "vss", -900, 300) + pin("li1", "vdd", -900, 3300),
    }


INVERTER = f"""* inverter
.subckt {TOP} a y vdd vss
Xn y a vss vss sky130_fd_pr__nfet_01v8 w=1 l=0.15
Xp y a vdd vdd sky130_fd_pr__pfet_01v8 w=1 l=0.15
.ends
"""

MOM_LENGTH = 2000
MOM_PITCH = MOM_LENGTH + 900


def mom_row() -> Parts:
    """Three one-finger units, at x = 0 and on. The first two are on track `b1`, the third on `b0`."""
    half, end = MOM_LENGTH // 2, 2 * MOM_PITCH
    parts: Parts = {
        "tracks": box("met1", -500, -130, MOM_PITCH + 500, 130)
        + box("met1", end - 500, -130, end + 500, 130),
        "pins": pin("met1", "b1", 300, 0) + pin("met1", "b0", end + 300, 0) + pin("met3", "top", 0, 615),
    }
    for unit in range(3):
        mesh = box("met3", -half - 600, 465, half + 600, 765) + box(
            "met3", -half - 600, -765, half + 600, -465
        )
        mesh += box("met3", -half - 600, -765, -half - 300, 765) + box(
            "met3", half + 300, -765, half + 600, 765
        )
        pieces = {
            "mesh": mesh,
            "finger": box("met3", -half, -165, half, 165),
            "plate": box("met2", -half - 310, -475, half + 310, 475),
            "lid": box("met4", -half - 250, -415, half + 250, 415),
            "marker": box("capacitor", -half - 350, -515, half + 350, 515),
            "via": square("via", 0, 0, 150),
            "via2": square("via2", -400, 0, 200),
            "via3": square("via3", 400, 0, 200),
        }
        parts |= {f"{name} {unit}": moved(piece, unit * MOM_PITCH, 0) for name, piece in pieces.items()}
    return parts


MOM_ROW = f"""* capacitors
.subckt unit_mom top bottom
C1 top bottom {PROCESS.mom.capacitance(1, MOM_LENGTH):.6g}
.ends
.subckt {TOP} top b0 b1
X1 top b1 unit_mom m=2
X0 top b0 unit_mom m=1
.ends
"""


def mim() -> Parts:
    return {
        "plate": box("capm", 0, 0, 2000, 3000),
        "metals": box("met3", -140, -140, 2140, 3140) + box("met4", 500, 500, 1500, 1500),
        "via": square("via3", 1000, 1000, 200),
        "pins": pin("met4", "top", 700, 700) + pin("met3", "bottom", 100, 100),
    }


MIM = f"* plate\n.subckt {TOP} top bottom\nXc top bottom sky130_fd_pr__cap_mim_m3_1 w=2 l=3\n.ends\n"


def buffer() -> Parts:
    """Two inverters; the net between them is labelled `mid` but is no pin."""
    first = {name: part for name, part in inverter().items() if "pins" not in name}
    rails = [
        shape
        for y in (300, 3300)
        for shape in box("met1", -1200, y - 150, 4400, y + 150)
        + square("mcon", -900, y, 170)
        + square("mcon", 4100, y, 170)
    ]
    return {
        "first": flat(first),
        "second": moved(flat(first), 5000, 0),
        "rails": rails + inverter()["supply pins"],
        "link": box("li1", 300, 1900, 4500, 2100),
        "pins": pin("li1", "a", -500, 2000) + pin("li1", "y", 5300, 2000),
        "label": label("li1", "mid", 1000, 2000),
    }


BUFFER = (
    INVERTER.replace(TOP, "inv")
    + f".subckt {TOP} a y vdd vss\nX1 a mid vdd vss inv\nX2 mid y vdd vss inv\n.ends\n"
)
