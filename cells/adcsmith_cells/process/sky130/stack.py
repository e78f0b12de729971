"""Heights and permittivities of the sky130A metal stack."""

from math import inf

from adcsmith_cells.process.stack import Dielectric, Stack

STACK = Stack(
    heights={
        "nwell": (0, 1),
        "diff": (0, 326),
        "tap": (0, 326),
        "poly": (326, 506),
        "licon": (326, 936),
        "li1": (936, 1036),
        "mcon": (1036, 1376),
        "met1": (1376, 1736),
        "via": (1736, 2006),
        "met2": (2006, 2366),
        "via2": (2366, 2786),
        "met3": (2786, 3631),
        "capm": (3631, 3751),  # with its insulator, whose capacitance is the device's
        "capm_via": (3751, 4021),
        "via3": (3631, 4021),
        "met4": (4021, 4866),
        "via4": (4866, 5371),
        "met5": (5371, 6631),
    },
    dielectrics=(
        Dielectric(936, 3.9),
        Dielectric(1011, 7.3),
        Dielectric(1376, 4.05),
        Dielectric(2006, 4.5),
        Dielectric(2786, 4.2),
        Dielectric(4021, 4.1),
        Dielectric(inf, 4.0),  # the passivation and the package are taken as more of the top oxide
    ),
)
