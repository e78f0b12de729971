"""Tiny Tapeout's analog tiles, by its DEF templates and its specification of analog pins."""

from adcsmith_cells.process.shuttle import DIGITAL_PINS, Shuttle, Template

_HEIGHT, _PIN_HEIGHT = 225_760, 1000
# From right to left, in the same places on every size of tile.
_PINS = {
    name: (146_590 - 2760 * place, _HEIGHT - _PIN_HEIGHT, 146_890 - 2760 * place, _HEIGHT)
    for place, name in enumerate(DIGITAL_PINS)
} | {f"ua[{bit}]": (151_810 - 19_320 * bit, 0, 152_710 - 19_320 * bit, _PIN_HEIGHT) for bit in range(8)}

SHUTTLES = {
    "tinytapeout": Shuttle(
        templates=tuple(
            Template(name, width, _HEIGHT, _PINS, "VDPWR", "VGND", digital_level=4, top_level=4, stripe=1600)
            for name, width in (("1x2", 161_000), ("2x2", 334_880))
        ),
        supply_v=1.8,
        analog_pins=6,
        pad_ohm=500.0,
        pad_f=5e-12,
        pad_a=4e-3,
        stripe_width=1200,
        stripe_reach=10_000,
    )
}
