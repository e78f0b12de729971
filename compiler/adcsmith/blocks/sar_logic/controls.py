"""The SAR logic's pins, and the level of each switch control."""

from dataclasses import dataclass

from adcsmith.blocks.cdac.schemes.dac import SIDES, Dac, Plate, Rail
from adcsmith.blocks.sar_logic.features import PLAIN, Features


@dataclass(frozen=True)
class Control:
    """The output `name`, which drives the switch from `plate` to `rail`."""

    name: str
    plate: Plate
    rail: Rail

    def level(self, position: Rail) -> bool:
        """The output's level while the plate is on `position`."""
        return (position is self.rail) != (self.rail is Rail.HIGH)


def controls(dac: Dac) -> tuple[Control, ...]:
    for plate in dac.plates:
        if any(not 0 <= move.after < dac.steps - 1 for move in plate.moves):
            raise ValueError(f"{plate.bottom} must move between the first decision and the last")
    found = {
        plate.control(rail): Control(plate.control(rail), plate, rail)
        for plate in dac.plates
        for rail in plate.rails
        if plate.switched and rail is not Rail.INPUT
    }
    return tuple(found.values())


@dataclass(frozen=True)
class Ports:
    """The logic's pins, grouped by what they connect to."""

    dac: Dac
    features: Features = PLAIN

    @property
    def address(self) -> tuple[str, ...]:
        return tuple(f"sel[{bit}]" for bit in reversed(range((self.features.channels - 1).bit_length())))

    @property
    def word(self) -> tuple[str, ...]:
        return tuple(f"dout[{bit}]" for bit in reversed(range(self.dac.resolution)))

    @property
    def selects(self) -> dict[str, int]:
        """The channel of each select output.

        Each side has its own outputs, so that none crosses the converter.
        """
        sides, channels = (
            SIDES[: 1 + self.dac.differential],
            range(self.features.channels if self.address else 0),
        )
        return {f"select_{side}{channel}": channel for side in sides for channel in channels}

    @property
    def user_inputs(self) -> tuple[str, ...]:
        clock = () if self.features.divider_stages else ("clk",)
        return (*clock, "rst_n", "en", *self.address, *(("sclk",) if self.features.serial else ()))

    @property
    def user_outputs(self) -> tuple[str, ...]:
        clock = ("clk",) if self.features.divider_stages else ()
        return (*clock, "valid", *self.word, *(("sdo",) if self.features.serial else ()))

    @property
    def inputs(self) -> tuple[str, ...]:
        done = ("done",) if self.features.self_timed else ()
        return (*self.user_inputs, "decision", *done, *(("osc",) if self.features.divider_stages else ()))

    @property
    def outputs(self) -> tuple[str, ...]:
        samplers = ("sample", "sample_bottom") if self.dac.samples_on_bottom else ("sample",)
        run = ("run",) if self.features.divider_stages else ()
        switches = (control.name for control in controls(self.dac))
        return (*self.user_outputs, "compare", *samplers, *self.selects, *run, *switches)
