"""The assignment of a macro's pins to those of a Tiny Tapeout tile."""

from collections.abc import Mapping
from dataclasses import dataclass

from adcsmith.core.errors import InputError
from adcsmith.core.ports import Direction, Port, Signal, bus_of, digital_input, digital_output
from adcsmith_cells.process.shuttle import Shuttle, Template

OUTPUTS = tuple(f"{bus}[{bit}]" for bus in ("uo_out", "uio_out") for bit in range(8))
_SHUTTLES_OWN = {"clk": "clk", "rst_n": "rst_n", "en": "ena"}  # inputs that the shuttle drives
ENABLES = {f"uio_out[{bit}]": f"uio_oe[{bit}]" for bit in range(8)}


@dataclass(frozen=True)
class Pinout:
    """A pin assignment.

    `nets` has the tile's pin for each of the macro's; `ties`, each idle output's rail.
    """

    nets: Mapping[str, str]
    ties: Mapping[str, str]

    @property
    def analog(self) -> dict[str, str]:
        return {pin: net for pin, net in self.nets.items() if net.startswith("ua[")}


def tile_ports(template: Template) -> dict[str, Port]:
    """The types of a tile's own pins, by bus."""
    return {
        template.power: Port(Signal.SUPPLY, "power"),
        template.ground: Port(Signal.GROUND, "ground"),
        "ua": Port(Signal.ANALOG, "inout"),
        **dict.fromkeys(("ena", "clk", "rst_n", "ui_in", "uio_in"), digital_input()),
        **dict.fromkeys(("uo_out", "uio_out", "uio_oe"), digital_output()),
    }


def assign_pins(ports: Mapping[str, Port], shuttle: Shuttle, tied_references: bool) -> Pinout:
    """The pinout for a macro's `ports`.

    Its buses take the outputs from the LSB up, then its single outputs.
    """
    power, ground = shuttle.templates[0].power, shuttle.templates[0].ground
    rails = {Signal.SUPPLY: power, Signal.DIGITAL_SUPPLY: power, Signal.GROUND: ground}

    def of_type(signal: Signal, direction: Direction) -> list[str]:
        return [
            pin
            for pin, port in ports.items()
            if (port.signal, port.direction) == (signal, direction) and pin not in nets
        ]

    nets = {pin: net for signal, net in rails.items() for pin, port in ports.items() if port.signal is signal}
    nets |= {
        pin: net for pin, net in _SHUTTLES_OWN.items() if pin in ports and ports[pin].direction == "input"
    }
    nets |= {pin: rails[port.ties_to] for pin, port in ports.items() if tied_references and port.ties_to}
    inputs = sorted(of_type(Signal.ANALOG, "input"), key=lambda pin: ports[pin].channel)
    analog = [*inputs, *of_type(Signal.ANALOG, "output"), *of_type(Signal.ANALOG, "inout")]
    analog += [*of_type(Signal.REFERENCE, "input"), *of_type(Signal.BIAS, "input")]
    if len(analog) > shuttle.analog_pins:
        remedies = ["fewer channels"] * (len(inputs) > 2) + ["'tapeout: {references: supply}'"] * (
            not tied_references
        )
        raise InputError(
            f"this design needs {len(analog)} analog pins ({', '.join(analog)}), and a tile has "
            f"{shuttle.analog_pins}; use {' or '.join(remedies) or 'adcsmith build'}"
        )
    nets |= {pin: f"ua[{number}]" for number, pin in enumerate(analog)}
    controls = sorted(of_type(Signal.DIGITAL, "input"))
    nets |= {pin: f"ui_in[{number}]" for number, pin in enumerate(controls)}
    outputs = of_type(Signal.DIGITAL, "output")
    results = [pin for pin in reversed(outputs) if pin != bus_of(pin)]
    results += sorted((pin for pin in outputs if pin == bus_of(pin)), key=lambda pin: pin == "clk")
    if len(results) > len(OUTPUTS):
        raise InputError(
            f"this converter has {len(results)} outputs, and a tile has {len(OUTPUTS)}; use 'parallel'",
            key="output",
        )
    nets |= dict(zip(results, OUTPUTS, strict=False))
    ties = dict.fromkeys(OUTPUTS[len(results) :], ground)
    return Pinout(nets, ties | {enable: ground if pin in ties else power for pin, enable in ENABLES.items()})
