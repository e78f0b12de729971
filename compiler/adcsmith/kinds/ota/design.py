"""An operational transconductance amplifier."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS, Duty
from adcsmith.blocks.amplifier.estimate import Estimate
from adcsmith.blocks.amplifier.role import TUNE_PORT, Amplifier, AmplifierKnobs, size_amplifier
from adcsmith.core.block import Correction, Extracted, Feedback, per_layout
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.errors import ToolError
from adcsmith.core.goals import Goal
from adcsmith.core.ports import USUAL_PORTS, Port
from adcsmith.core.results import metrics_of
from adcsmith.design.assessment import Assessment, measured_assessment
from adcsmith.design.conditions import Bias, Conditions
from adcsmith.design.measured import MeasuredDesign, Values
from adcsmith.design.verilog import verilog_module
from adcsmith.kinds.ota.sizing import sized_for_corners
from adcsmith.kinds.ota.spec import OtaSpec
from adcsmith_cells.circuits.macro import strapped
from adcsmith_cells.circuits.matching import interleaved
from adcsmith_cells.netlist import Circuit

BLOCK = "amplifier"
_MOST_OFFSET_V = 0.05
_LIMITS = {
    "gain": "the transistors' own gain, at the lengths that the bandwidth and the headroom leave",
    "bandwidth": "the transistors' own capacitance, and the widest rows that are drawn",
    "phase_margin": "the poles inside the amplifier",
    "slew_rate": "the tail current that the widest rows carry",
    "cmrr": "the tail's output conductance",
    "psrr": "the current sources' output conductance",
    "noise": "the current and the gate area that the other targets allow",
    "noise_density": "the current and the gate area that the other targets allow",
    "offset": "the gate area that the other targets allow",
    "power": "the current that the bandwidth, slew rate and noise ask for with this load",
    "area": "the transistors and capacitor that the other targets ask for",
}


@dataclass(frozen=True, eq=False)
class Ota(MeasuredDesign[OtaSpec]):
    knobs: AmplifierKnobs = field(default_factory=AmplifierKnobs)

    measured_check = "operating_point"
    estimates_corners = True

    @cached_property
    def amplifier(self) -> Amplifier:
        spec = self.spec
        targets = {name: value for name, value in spec.wanted.items() if name in AMPLIFIER_GOALS}
        duty = Duty(spec.topology, spec.supply, spec.load, spec.band, targets)
        # As a follower in a tile, it drives the pads of its output and of one input.
        nominal = size_amplifier(duty, self.process, self.knobs, 2 * self.pad_f)
        return sized_for_corners(nominal, spec.corners, self.grain)

    def schematic(self, name: str) -> Circuit:
        block = interleaved(self.amplifier.schematic(f"{name}_{BLOCK}"))
        return replace(strapped(name, BLOCK, block), fill=self.spec.fill)

    def port_types(self) -> Mapping[str, Port]:
        return {**USUAL_PORTS, "tune": TUNE_PORT}

    @property
    def conditions(self) -> Conditions:
        supply_v, controls = self.spec.supply, self.amplifier.estimate.sized.controls
        bias = {"ibias": Bias(self.amplifier.bias_a, "A")} | {
            pin: Bias(on * supply_v, "V") for pin, on in controls.items()
        }
        return Conditions(supply_v=supply_v, common_mode_v=supply_v / 2, load_f=self.spec.load, bias=bias)

    @property
    def goals(self) -> Sequence[Goal]:
        return tuple(AMPLIFIER_GOALS.values())

    def sizes(self) -> dict[str, float]:
        return {"bias_a": self.amplifier.bias_a}

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        return _LIMITS[target]

    def estimated(self, layout: Extracted | None) -> Assessment:
        found, figures = self._estimate(layout), self.estimate(TYPICAL, layout)
        assessed = measured_assessment(metrics_of("estimated", **figures), found.response)
        checks = {self.measured_check: _follower_check(figures)} if layout else {}
        return replace(assessed.adding(transistors=transistor_rows(found)), checks=checks)

    def simulated(self, layout: Extracted) -> Assessment:
        measured, response = self.amplifier.measure(TYPICAL, layout)
        measured["offset_sigma_v"] = self.amplifier.bench(layout).offset_sigma_v(self.spec.seed)
        typical = measured_assessment(metrics_of("simulated", **measured), response)
        typical = typical.adding(
            {"transistors": "estimated"}, transistors=transistor_rows(self._estimate(layout))
        )
        return self.over_corners(
            replace(typical, checks={self.measured_check: _follower_check(measured)}), layout
        )

    def measure(self, corner: Corner, layout: Extracted) -> Values:
        return self.amplifier.evaluate(corner, layout).values

    def estimate(self, corner: Corner, layout: Extracted | None) -> Values:
        return self.amplifier.figures_at(corner, self._estimate(layout))

    def faults(self, measured: Values) -> list[Finding]:
        return list(_follower_check(measured).findings)

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        if not self.is_simulated(feedback.layout):
            return
        if self.spec.corners.required is None:  # no check holds these corners, but they are sized for
            findings = [each for result in self.assess(feedback.layout).corners for each in result.findings]
            feedback = replace(feedback, checks={**feedback.checks, "corners": Check.of(findings)})
        for each in self.amplifier.refine(feedback):
            yield Correction(replace(self, knobs=each.proposal), each.change)

    def behavioural_model(self, layout: Extracted) -> str:
        return verilog_module(__package__, "model.v.j2", self, layout, measured=self.assess(layout).values)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The `spice` check: as a follower it must be stable, and follow a step both ways."""
        try:
            measured = self.measure(TYPICAL, layout)
        except ToolError as error:
            return Check("not run", str(error))
        stuck = (
            []
            if measured["slew_rate_v_per_s"]
            else [Finding("step", "as a follower it does not follow a step")]
        )
        return Check.of([*_follower_check(measured).findings, *stuck])

    def test_bench(self, layout: Extracted) -> str:
        return self.amplifier.bench(layout).for_user()

    @per_layout
    def _estimate(self, layout: Extracted | None) -> Estimate:
        return (
            self.amplifier.estimate_with(layout.parasitics, f"{BLOCK}/")
            if layout
            else self.amplifier.estimate
        )


def transistor_rows(found: Estimate) -> list[dict[str, Any]]:
    """Each transistor at its operating point, from the tables."""
    nodal = found.nodal
    return [
        {
            "name": fet.name,
            "model": fet.model.name,
            "width_um": fet.size.width / 1e3,
            "length_um": fet.size.length / 1e3,
            "fingers": fet.size.fingers,
            "current_a": amperes,
            "gm_per_id": gm / max(amperes, 1e-30),
            "drain_v": volts,
        }
        for fet, amperes, gm, volts in zip(
            nodal.fets, nodal.amperes.tolist(), nodal.gm.tolist(), nodal.drain_v.tolist(), strict=True
        )
    ]


def _follower_check(measured: Values) -> Check:
    """The check that it works as a follower, whatever the targets."""
    faults = {
        f"a follower's output is {measured['offset_v']:+.3f} V from its input": abs(measured["offset_v"])
        > _MOST_OFFSET_V,
        "it has no gain": measured["gain_db"] <= 0,
        "as a follower it oscillates": measured["phase_margin_deg"] <= 0,
    }
    return Check.of([Finding("follower", message) for message, found in faults.items() if found])
