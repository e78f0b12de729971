"""The metals and the cuts between them: their design rules and resistances."""

from adcsmith_cells.process.model import Cut, Enclosure, Metal
from adcsmith_cells.process.sky130.layers import NO_FILL
from adcsmith_cells.process.stack import Wiring


def _metal(name: str, width: int, wide_space: int, min_area: int, sheet: float, horizontal: bool) -> Metal:
    pin, label, no_fill = f"{name}.pin", f"{name}.label", f"{name}.nofill" if name in NO_FILL else None
    return Metal(name, pin, label, width, width, wide_space, min_area, sheet, horizontal, no_fill=no_fill)


METALS = (
    _metal("li1", 170, 170, 56_100, 12.8, horizontal=False),
    _metal("met1", 140, 280, 83_000, 0.125, horizontal=True),
    _metal("met2", 140, 280, 67_600, 0.125, horizontal=False),
    _metal("met3", 300, 400, 240_000, 0.047, horizontal=True),
    _metal("met4", 300, 400, 240_000, 0.047, horizontal=False),
    _metal("met5", 1600, 1600, 4_000_000, 0.029, horizontal=True),
)
CUTS = (
    Cut("mcon", 170, 190, Enclosure(0, 0), Enclosure(30, 60), 9.3),
    Cut("via", 150, 170, Enclosure(55, 85), Enclosure(55, 85), 4.5),
    Cut("via2", 200, 200, Enclosure(40, 85), Enclosure(65, 65), 3.41),
    Cut("via3", 200, 200, Enclosure(60, 90), Enclosure(65, 65), 3.41),
    Cut("via4", 800, 800, Enclosure(190, 190), Enclosure(310, 310), 0.38),
)

WIRING = Wiring(
    sheet_ohm={metal.name: metal.sheet_ohm for metal in METALS[1:]},
    cut_ohm={cut.name: cut.ohm for cut in CUTS},
    ohm_per_kelvin=3.4e-3,
)
