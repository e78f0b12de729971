"""The metals and the cuts between them: their design rules and resistances."""

from adcsmith_cells.process.model import Cut, Enclosure, Metal
from adcsmith_cells.process.stack import Wiring


def _metal(name: str, width: int, space: int, wide: int, area: int, sheet: float, horizontal: bool) -> Metal:
    pin, label, no_fill = (f"{name}.{purpose}" for purpose in ("pin", "label", "nofill"))
    return Metal(name, pin, label, width, space, wide, area, sheet, horizontal, wide, no_fill)


_THIN = Enclosure(5, 50)

METALS = (
    _metal("Metal1", 160, 180, 220, 90_000, 0.110, horizontal=False),
    *(_metal(f"Metal{n}", 200, 210, 240, 144_000, 0.088, horizontal=n % 2 == 0) for n in range(2, 6)),
    _metal("TopMetal1", 1640, 1640, 1640, 1640**2, 0.018, horizontal=True),
    _metal("TopMetal2", 2000, 2000, 2000, 2000**2, 0.011, horizontal=False),
)
CUTS = (
    Cut("Via1", 190, 220, Enclosure(10, 50), _THIN, 9.0),
    *(Cut(f"Via{n}", 190, 220, _THIN, _THIN, 9.0) for n in range(2, 5)),
    Cut("TopVia1", 420, 420, Enclosure(100, 100), Enclosure(420, 420), 2.2),
    Cut("TopVia2", 900, 1060, Enclosure(500, 500), Enclosure(500, 500), 1.1),
)

WIRING = Wiring(
    sheet_ohm={metal.name: metal.sheet_ohm for metal in METALS},
    cut_ohm={cut.name: cut.ohm for cut in CUTS},
    ohm_per_kelvin=3.5e-3,
)
