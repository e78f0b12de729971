"""What a scheme asks of the logic: its outputs, and the level of each switch control."""

from dataclasses import dataclass

from adcsmith.schemes.dac import Dac, Plate, Rail

INPUTS = ("clk", "rst_n", "en", "decision")


@dataclass(frozen=True)
class Control:
    """The output `name`, which works the switch from `plate` to `rail`."""

    name: str
    plate: Plate
    rail: Rail

    def level(self, position: Rail) -> bool:
        """The output's level while the plate is on `position`."""
        return (position is self.rail) != (self.rail is Rail.HIGH)


def controls(dac: Dac) -> tuple[Control, ...]:
    binary = dac.weights == tuple(2**bit for bit in reversed(range(dac.resolution)))
    if not binary or dac.tracked_bits or any(move.given for plate in dac.plates for move in plate.moves):
        raise ValueError("the logic has no redundant steps, tracked bits or conditional moves")
    for plate in dac.plates:
        if any(not 0 <= move.after < dac.resolution - 1 for move in plate.moves):
            raise ValueError(f"{plate.bottom} must move between the first decision and the last")
    found = {
        plate.control(rail): Control(plate.control(rail), plate, rail)
        for plate in dac.plates
        for rail in plate.rails
        if plate.switched and rail is not Rail.INPUT
    }
    return tuple(found.values())


def result_pins(dac: Dac) -> tuple[str, ...]:
    """The outputs that leave the converter."""
    return ("valid", *(f"dout[{bit}]" for bit in reversed(range(dac.resolution))))


def analog_pins(dac: Dac) -> tuple[str, ...]:
    """The outputs that work the comparator and the switches."""
    samplers = ("sample", "sample_bottom") if dac.samples_on_bottom else ("sample",)
    return ("compare", *samplers, *(control.name for control in controls(dac)))
