"""Tiny Tapeout's analog tiles, by its DEF templates and its specification of analog pins."""

from adcsmith_cells.process.shuttle import Shuttle, Template

_HEIGHT, _PIN_HEIGHT = 225_760, 1000
_BUSES = ("ui_in", "uio_in", "uo_out", "uio_out", "uio_oe")
# From right to left, in the same places on every size of tile.
_DIGITAL = ("ena", "clk", "rst_n", *(f"{bus}[{bit}]" for bus in _BUSES for bit in range(8)))
_PINS = {
    name: (146_590 - 2760 * place, _HEIGHT - _PIN_HEIGHT, 146_890 - 2760 * place, _HEIGHT)
    for place, name in enumerate(_DIGITAL)
} | {f"ua[{bit}]": (151_810 - 19_320 * bit, 0, 152_710 - 19_320 * bit, _PIN_HEIGHT) for bit in range(8)}

SHUTTLES = {
    "tinytapeout": Shuttle(
        templates=tuple(
            Template(name, width, _HEIGHT, _PINS, "VDPWR", "VGND")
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
