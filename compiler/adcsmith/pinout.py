"""Which of a Tiny Tapeout tile's pins each of a converter's goes to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from adcsmith.errors import InputError
from adcsmith_cells.process.shuttle import Shuttle

OUTPUTS = tuple(f"{bus}[{bit}]" for bus in ("uo_out", "uio_out") for bit in range(8))
ENABLES = {f"uio_out[{bit}]": f"uio_oe[{bit}]" for bit in range(8)}
_REFERENCES = ("vrefp", "vrefn", "vcm")


@dataclass(frozen=True)
class Pinout:
    """`nets` has the tile's pin for each of the macro's; `ties`, the rail of each idle output."""

    nets: Mapping[str, str]
    ties: Mapping[str, str]

    @property
    def analog(self) -> dict[str, str]:
        return {pin: net for pin, net in self.nets.items() if net.startswith("ua[")}


def assign_pins(pins: Sequence[str], shuttle: Shuttle, tied_references: bool, own_clock: bool) -> Pinout:
    """The result goes on the outputs from the LSB up, then `valid`, then what else there is."""
    power, ground = shuttle.templates[0].power, shuttle.templates[0].ground
    nets = {"vdd": power, "dvdd": power, "vss": ground, "clk": "clk", "rst_n": "rst_n", "en": "ena"}
    if tied_references:
        nets |= {"vrefp": power, "vrefn": ground}
    inputs = sorted((pin for pin in pins if pin.startswith("vin")), key=lambda pin: pin[4:])
    analog = [*inputs, *(pin for pin in _REFERENCES if pin in pins and pin not in nets)]
    if len(analog) > shuttle.analog_pins:
        remedies = ["fewer channels", *(["'tapeout: {references: supply}'"] * (not tied_references))]
        raise InputError(
            f"this converter needs {len(analog)} analog pins ({', '.join(analog)}), and a tile has "
            f"{shuttle.analog_pins}; use {' or '.join(remedies)}",
            key="channels",
        )
    nets |= {pin: f"ua[{number}]" for number, pin in enumerate(analog)}
    controls = [
        *sorted(pin for pin in pins if pin.startswith("sel[")),
        *(pin for pin in pins if pin == "sclk"),
    ]
    nets |= {pin: f"ui_in[{number}]" for number, pin in enumerate(controls)}
    results = [*(pin for pin in reversed(pins) if pin.startswith("dout[")), "valid"]
    results += ["sdo"] * ("sdo" in pins) + ["clk"] * own_clock
    if len(results) > len(OUTPUTS):
        raise InputError(
            f"this converter has {len(results)} outputs, and a tile has {len(OUTPUTS)}; use 'parallel'",
            key="output",
        )
    nets |= dict(zip(results, OUTPUTS, strict=False))
    ties = dict.fromkeys(OUTPUTS[len(results) :], ground)
    return Pinout(nets, ties | {enable: ground if pin in ties else power for pin, enable in ENABLES.items()})
