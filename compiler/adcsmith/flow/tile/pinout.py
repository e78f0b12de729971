"""Which of a Tiny Tapeout tile's pins each of a macro's goes to."""

from collections.abc import Mapping
from dataclasses import dataclass

from adcsmith.core.errors import InputError
from adcsmith_cells.process.shuttle import Shuttle

OUTPUTS = tuple(f"{bus}[{bit}]" for bus in ("uo_out", "uio_out") for bit in range(8))
ENABLES = {f"uio_out[{bit}]": f"uio_oe[{bit}]" for bit in range(8)}
_OTHER_ANALOG = ("vout", "vrefp", "vrefn", "vcm", "ibias", "itune")


@dataclass(frozen=True)
class Pinout:
    """`nets` has the tile's pin for each of the macro's; `ties`, the rail of each idle output."""

    nets: Mapping[str, str]
    ties: Mapping[str, str]

    @property
    def analog(self) -> dict[str, str]:
        return {pin: net for pin, net in self.nets.items() if net.startswith("ua[")}


def assign_pins(directions: Mapping[str, str], shuttle: Shuttle, tied_references: bool) -> Pinout:
    """`directions` has the macro's pins. Its result goes on the outputs from the LSB up, then `valid`."""
    power, ground, pins = shuttle.templates[0].power, shuttle.templates[0].ground, list(directions)
    fixed = {"vdd": power, "dvdd": power, "vss": ground, "clk": "clk", "rst_n": "rst_n", "en": "ena"}
    if tied_references:
        fixed |= {"vrefp": power, "vrefn": ground}
    nets = {pin: net for pin, net in fixed.items() if pin in pins}
    inputs = sorted((pin for pin in pins if pin.startswith("vin")), key=lambda pin: pin[4:])
    analog = [*inputs, *(pin for pin in _OTHER_ANALOG if pin in pins and pin not in nets)]
    if len(analog) > shuttle.analog_pins:
        remedies = ["fewer channels"] * (len(inputs) > 2) + ["'tapeout: {references: supply}'"] * (
            not tied_references
        )
        raise InputError(
            f"this design needs {len(analog)} analog pins ({', '.join(analog)}), and a tile has "
            f"{shuttle.analog_pins}; use {' or '.join(remedies) or 'adcsmith build'}"
        )
    nets |= {pin: f"ua[{number}]" for number, pin in enumerate(analog)}
    controls = sorted(pin for pin in pins if pin not in nets and directions[pin] == "input")
    nets |= {pin: f"ui_in[{number}]" for number, pin in enumerate(controls)}
    results = [pin for pin in reversed(pins) if pin.startswith("dout[")]
    results += [pin for pin in ("valid", "sdo", "clk") if directions.get(pin) == "output"]
    if len(results) > len(OUTPUTS):
        raise InputError(
            f"this converter has {len(results)} outputs, and a tile has {len(OUTPUTS)}; use 'parallel'",
            key="output",
        )
    nets |= dict(zip(results, OUTPUTS, strict=False))
    ties = dict.fromkeys(OUTPUTS[len(results) :], ground)
    return Pinout(nets, ties | {enable: ground if pin in ties else power for pin, enable in ENABLES.items()})
