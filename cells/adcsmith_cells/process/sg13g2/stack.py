"""Heights and permittivities of the SG13G2 metal stack."""

from math import inf

from adcsmith_cells.process.stack import Dielectric, Stack

STACK = Stack(
    heights={
        "NWell": (0, 1),
        "Activ": (0, 400),
        "tap": (0, 400),
        "GatPoly": (400, 560),
        "Cont": (400, 1040),
        "Metal1": (1040, 1460),
        "Via1": (1460, 2000),
        "Metal2": (2000, 2490),
        "Via2": (2490, 3030),
        "Metal3": (3030, 3520),
        "Via3": (3520, 4060),
        "Metal4": (4060, 4550),
        "Via4": (4550, 5090),
        "Metal5": (5090, 5580),
        "MIM": (5580, 5770),  # with its insulator, whose capacitance is the device's
        "Vmim": (5770, 6430),
        "TopVia1": (5580, 6430),
        "TopMetal1": (6430, 8430),
        "TopVia2": (8430, 11230),
        "TopMetal2": (11230, 14230),
    },
    dielectrics=(
        Dielectric(400, 3.95),
        Dielectric(450, 6.5),
        Dielectric(inf, 4.1),  # the passivation and the package are taken as more of the oxide
    ),
)
