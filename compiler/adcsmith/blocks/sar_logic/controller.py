"""The SAR controller as a block."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.controller.role import ANTENNA_WEIGHT, Controller
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.exercise import Exercise, random_codes
from adcsmith.blocks.sar_logic.features import PLAIN, RELEASE_DELAYS, Features
from adcsmith.blocks.sar_logic.figures import figures_before_layout, logic_figures
from adcsmith.core.block import Correction, Extracted, Feedback
from adcsmith.core.corner import SLOW, Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Result, metrics_of
from adcsmith.logic.figures import LogicFigures
from adcsmith.logic.loads import INSTANCE
from adcsmith.model.timing import HOLD_GATES, SETUP_GATES
from adcsmith.sizing.cell_tables import delay_cell_s, gate_delay_s
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process
from adcsmith_cells.process.logic import LogicLibrary

if TYPE_CHECKING:
    from adcsmith.logic.builder import Builder

_TRIAL_CONVERSIONS = 4
_SHORTFALL_MARGIN = 1.5  # the logic is placed anew, and its wires change


@dataclass(frozen=True)
class SarLogicKnobs:
    """The logic's knobs. A self-timed loop waits `extra_delay_cells` longer than the DAC is sized for.

    `long_wires_f` is what a layout had on each output beyond a usual wire.
    """

    extra_delay_cells: int = 0
    long_wires_f: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class SarController(Controller[Ports]):
    knobs: SarLogicKnobs = field(default_factory=SarLogicKnobs)

    @staticmethod
    def rtl(ports: Ports, library: LogicLibrary) -> "Builder[Ports]":
        from adcsmith.blocks.sar_logic.rtl import controller

        return controller(ports, library)

    @property
    def driven_f(self) -> Mapping[str, float]:
        return {net: farads + self.knobs.long_wires_f.get(net, 0.0) for net, farads in self.loads_f.items()}

    def net_weights(self) -> dict[str, float]:
        """The placer's weight for each net: how often it rises in a conversion."""
        dac = self.ports.dac
        trial = Exercise(self.gates, self.ports, self.loads_f, self.process, self.process.supply_v)
        trial.run(random_codes(dac, _TRIAL_CONVERSIONS))
        weights = {
            net: min(rises / _TRIAL_CONVERSIONS, float(dac.steps)) for net, rises in trial.gates.rises.items()
        }
        inner = (net.removeprefix(f"{INSTANCE}/") for net in self.antenna_nets)
        return weights | {net: ANTENNA_WEIGHT for net in inner if net in weights}

    def exercise(self, parasitics: Parasitics | None) -> LogicFigures:
        given = (self.gates, self.ports.dac, self.loads_f, self.process, self.supply_v)
        features = self.ports.features
        if parasitics is None:
            return figures_before_layout(*given, features)
        return logic_figures(*given, parasitics, features=features)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The logic's share of each timing path. `Exercise` defines the paths."""
        dac, cells, logic = self.ports.dac, self.ports.features.delay_cells, self.figures(layout)
        scale = Scaling(self.process, self.supply_v, corner)
        gate_s = gate_delay_s(self.process, self.supply_v)
        gates, setup_s = scale.gates, SETUP_GATES * gate_s
        fall_s, rise_s = delay_cell_s(self.process, self.supply_v)

        def scaled(time_s: float, in_line_s: float, line: float = scale.long_delay_line) -> float:
            """`time_s` scaled to the corner, where `in_line_s` of it is spent in delay cells."""
            return (time_s - in_line_s) * gates + in_line_s * line

        times = {
            "period_s": 2 * (logic.half_clock_s + setup_s) * gates,
            "clearing_s": 2 * logic.half_clock_s * gates,
            "hold_margin_s": (logic.hold_s - HOLD_GATES * gate_s) * gates,
            "setup_margin_s": (logic.setup_s - setup_s) * gates,
        }
        if cells:
            times["converting_s"] = scaled(logic.converting_s, dac.steps * cells * (fall_s + rise_s))
            times["wait_s"] = scaled(logic.wait_s, cells * fall_s, scale.delay_line)
        else:
            times["control_s"] = scaled(
                logic.control_s - logic.wait_s, RELEASE_DELAYS * fall_s * dac.samples_on_bottom
            )
            times["decide_s"] = (logic.decide_s + setup_s) * gates
        return Result(corner, metrics_of("estimated", **times))

    def refine(self, feedback: Feedback) -> Iterator[Correction[SarLogicKnobs]]:
        """Propose drivers for the extracted wires, and a delay line that outlasts the DAC.

        What the layout adds is mostly the controls' wires or a reference's pad, which no switch speeds up.
        """
        late = [
            each for each in feedback.findings("timing", "corners") if each.rule in ("settling", "period")
        ]
        if not late:
            return
        parasitics, usual_f = feedback.layout.parasitics, self.process.fits.logic_wire_f_per_port
        long_wires_f = {
            net: max(parasitics.total(net) - usual_f, self.knobs.long_wires_f.get(net, 0.0))
            for net in self.loads_f
        }
        fall_s = delay_cell_s(self.process, self.supply_v)[0]
        short = (
            -each.value / (fall_s * Scaling(self.process, self.supply_v, each.corner or SLOW).delay_line)
            for each in late
            if each.rule == "settling" and each.value
        )
        cells = math.ceil(_SHORTFALL_MARGIN * max(short, default=0.0))
        change = "a longer delay line" if cells else "drivers for the extracted wires"
        yield Correction(SarLogicKnobs(self.knobs.extra_delay_cells + cells, long_wires_f), change)


def sar_logic(
    dac: Dac, loads_f: Mapping[str, float], process: Process, name: str = "logic", features: Features = PLAIN
) -> Circuit:
    """The controller for `dac`. `loads_f` is the transistor load on each output, wires not counted."""
    return SarController(Ports(dac, features), loads_f, process, process.supply_v).schematic(name)
