"""Tiny Tapeout's analog tiles, by its DEF templates and the rules of its precheck."""

from adcsmith_cells.process.shuttle import DIGITAL_PINS, Shuttle, Template

_HEIGHT = 313_740
# From right to left, in the same places on every size of tile.
_PINS = {
    name: (190_890 - 3840 * place, _HEIGHT - 1000, 191_190 - 3840 * place, _HEIGHT)
    for place, name in enumerate(DIGITAL_PINS)
} | {f"ua[{bit}]": (190_165 - 24_480 * bit, 0, 191_915 - 24_480 * bit, 2000) for bit in range(8)}

SHUTTLES = {
    "tinytapeout": Shuttle(
        templates=tuple(
            Template(
                name,
                width,
                _HEIGHT,
                _PINS,
                "VDPWR",
                "VGND",
                digital_level=3,
                top_level=5,
                stripe=2400,
                ballast=("decap_8",) * 4,
            )
            for name, width in (("1x2", 202_080), ("2x2", 419_520))
        ),
        supply_v=1.2,
        analog_pins=6,
        pad_ohm=500.0,
        pad_f=5e-12,
        pad_a=4e-3,
        stripe_width=2100,
        stripe_reach=10_000,
        pad_source="which the shuttle states for its sky130 chips and is assumed here",
    )
}
