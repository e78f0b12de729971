"""A whole SAR converter."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np

from adcsmith.blocks.sar_logic.controller import SarController
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.core.block import Block, Correction, Extracted, Feedback, parasitics_of, per_layout
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.goals import Target
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.adc import Adc, AdcProtocol
from adcsmith.design.assessment import Assessment
from adcsmith.design.base import extracted_block
from adcsmith.design.conditions import Conditions
from adcsmith.design.coverage import Coverage
from adcsmith.kinds.sar import corrections
from adcsmith.kinds.sar.bench import check_over_corners
from adcsmith.kinds.sar.circuit import sar_circuit
from adcsmith.kinds.sar.coverage import short_range, with_sar_figures
from adcsmith.kinds.sar.knobs import SarKnobs, Shape
from adcsmith.kinds.sar.limits import sar_limit
from adcsmith.kinds.sar.model import predict as model
from adcsmith.kinds.sar.model.behaviour import behaviour_of, behaviour_with_logic
from adcsmith.kinds.sar.model.contributors import inl_contributors
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.corner import SarAtCorner
from adcsmith.kinds.sar.sizing.converter import keeps_reach
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.reach import reaches
from adcsmith.kinds.sar.sizing.refusals import plan_sar
from adcsmith.kinds.sar.spec import Spec
from adcsmith.kinds.sar.stress import stress_check
from adcsmith.model.prediction import Prediction
from adcsmith.model.timing import TimingResult
from adcsmith.simulation.bench_user import converter_bench
from adcsmith.spec.environment import Environment
from adcsmith_cells.netlist import Circuit


@dataclass(frozen=True, eq=False)
class SarAdc(Adc[Spec]):
    knobs: SarKnobs = field(default_factory=SarKnobs)

    missing_codes_message = (
        "parasitics leave {count} codes out; try a larger dac.unit, more dac.msb_bits, or redundancy"
    )

    @cached_property
    def plan(self) -> SarPlan:
        return plan_sar(self.spec, self.process, self.knobs)

    @cached_property
    def controller(self) -> SarController:
        plan = self.plan
        ports = Ports(plan.dac, plan.features)
        return SarController(
            ports, plan.loads_f, self.process, plan.supply_v, self.antenna_nets, self.knobs.logic
        )

    def sized(self) -> Self:
        """If the spec is silent on corners, the sizing for the widest span that costs no target or code."""
        if self.spec.corners.required is not None:
            return self
        design, nominal = self, self._reaching(len(reaches(self.spec)) - 1)
        while (missed := design._missed_before_layout()) and missed - nominal._missed_before_layout():
            design = self._reaching(design.plan.reach + 1)
        # Sizes for the cold may cost more hot corners than they win.
        failing = design._failing_before_layout()
        return nominal if failing and nominal._failing_before_layout() < failing else design

    def schematic(self, name: str) -> Circuit:
        on_supply = self.pad_f and self.spec.tapeout.references == "supply"
        tied = [pin for pin, port in self.port_types().items() if port.ties_to and on_supply]
        logic = self.controller.schematic(f"{name}_logic")
        circuit = sar_circuit(name, self.plan, logic, self.knobs.shape, tied)
        return replace(circuit, antenna_nets=self.antenna_nets, fill=self.spec.fill)

    @property
    def protocol(self) -> AdcProtocol:
        dac, features = self.plan.dac, self.plan.features
        # On a clock, bottom plates end their sampling half a period early.
        edge: Literal["posedge", "negedge"] = (
            "negedge" if dac.samples_on_bottom and not features.asynchronous else "posedge"
        )
        clocks = 1 if features.asynchronous else 2
        return AdcProtocol(
            clocks, edge, dac.differential, features.channels, dac.tracked_bits, features.serial
        )

    @property
    def conditions(self) -> Conditions:
        return self.clocked_conditions(self.plan.clock_hz, self.plan.clocks_per_conversion)

    @property
    def input_f(self) -> float:
        return self.plan.cdac.capacitance_f

    @property
    def notes(self) -> tuple[str, ...]:
        return self.plan.notes

    @property
    def mapped_plate(self) -> str:
        return "top_p"

    def resisting_nets(self) -> list[str]:
        plan = self.plan
        return [net for side in plan.input_sides for net in plan.inputs(side).values() if plan.protection]

    def sizes(self) -> dict[str, float]:
        return {"unit_f": self.plan.cdac.unit_f, "bridge_f": self.plan.cdac.bridge_f}

    @per_layout
    def nominal(self, layout: Extracted | None) -> Converter:
        """The model of the nominal die."""
        return model.nominal_converter(self.plan, self.process, parasitics_of(layout))

    @per_layout
    def prediction(self, layout: Extracted | None) -> Prediction:
        """The typical figures, in those surroundings that the spec gives."""
        converter = (
            self.at(TYPICAL, layout).converter if self.spec.environment.given else self.nominal(layout)
        )
        figures = self.controller.figures(layout)
        return model.predict_sar(
            self.spec, self.plan, figures, self.process, parasitics_of(layout), converter
        )

    def at(self, corner: Corner, layout: Extracted | None) -> SarAtCorner:
        return SarAtCorner(self.spec, self.plan, self.controller, self.nominal(layout), layout, corner)

    def timing(self, corner: Corner, layout: Extracted | None) -> TimingResult:
        return self.at(corner, layout).timing.result

    def evaluate(self, corner: Corner, layout: Extracted | None) -> TimingResult:
        return self.at(corner, layout).result(self.prediction(layout))

    def works(self, corner: Corner, layout: Extracted | None) -> bool:
        # The timing comes first, since it is quick to find.
        return not self.timing(corner, layout).findings and super().works(corner, layout)

    @per_layout
    def coverage(self, layout: Extracted | None) -> Coverage:
        found = super().coverage(layout)
        assert found is not None
        results = self.results(found.span.extremes(), layout)
        return with_sar_figures(
            found, lambda corner: self.at(corner, layout), results, self.prediction(layout)
        )

    def caveats(self, assessment: Assessment) -> list[Finding]:
        input_range_v = assessment.conditions.input_range_v if assessment.conditions else None
        return short_range(self.plan, input_range_v)

    @per_layout
    def assess(self, layout: Extracted | None) -> Assessment:
        plan, parasitics, nominal = self.plan, parasitics_of(layout), self.nominal(layout)
        prediction = self.prediction(layout)
        behaviour = behaviour_with_logic(plan, self.controller, nominal, prediction, layout)
        found = self.converter_assessment(prediction, behaviour, layout)
        found = found.adding(dac=found.sections["dac"] | self._dac_section(parasitics))
        stress = stress_check(plan, self.spec.supply * (1 + self.spec.corners.supply))
        timing = found.sections["timing"] | {"self_timed": plan.features.self_timed}
        found = replace(found.adding(timing=timing), checks={**found.checks, "stress": stress})
        if layout is None:
            return found
        return replace(
            found,
            contributors=inl_contributors(nominal),
            linearity_before_layout=self.nominal(None).linearity(),
        )

    def ideal(self) -> Assessment:
        behaviour = behaviour_of(model.ideal_converter(self.plan, self.process), self.spec.sample_rate)
        return self.converter_assessment(
            model.predict_ideal(self.spec, self.plan, self.process), behaviour, None, ideal=True
        )

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        if assessment.prediction is None:
            return "the arrays and the logic"
        return sar_limit(target, self.spec, self.plan, assessment.prediction, area_um2)

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        """Antenna protection is independent of the other corrections, so it shares a round with them."""
        protections = list(super().refine(feedback))
        protected = protections[0].proposal if protections else self
        for each in self._other_knobs(protected.knobs, feedback):
            change = "; ".join([*(part.change for part in protections), each.change])
            yield Correction(replace(protected, knobs=each.proposal), change)
        yield from protections

    def protecting(self, nets: set[str]) -> Self:
        """The design with antenna protection.

        A top plate cannot be kept short or on low metals, so the comparator gets larger input gates instead.
        """
        plates = nets & {plate.top for plate in self.plan.dac.plates}
        design = super().protecting(nets - plates)
        if not plates:
            return design
        return replace(design, knobs=replace(self.knobs, comparator=self.plan.comparator.with_larger_gates()))

    @property
    def natural(self) -> Self:
        return self._shaped(Shape())

    def shapes(self, room: tuple[int, int]) -> Iterator[Self]:
        from adcsmith.kinds.sar.shapes import fitting_shapes  # it loads the layout engine

        def sized(shape: Shape) -> tuple[SarPlan, Circuit]:
            design = self._shaped(shape)
            return design.plan, design.circuit

        yield self.natural
        yield from map(self._shaped, fitting_shapes(sized, room, self.spec.dac.unit == "auto"))

    def fit_remedies(self) -> list[str]:
        dac, remedies = self.plan.dac, ["fewer bits", "a smaller dac.unit"]
        remedies += ["'monotonic' or 'merged' switching"] * dac.samples_on_bottom
        return remedies + ["'dac: binary' with MOM capacitors"] * bool(
            dac.bridges or self.spec.dac.capacitor == "mim"
        )

    def fit_cost(self, tile: str) -> str | None:
        if (shrink := self.knobs.shape.shrink) == 1:
            return None
        return (
            f"The unit is {shrink:g} times the planned one, to fit a {tile} tile. "
            "'tapeout: {tiles: 2x2}', an accuracy target or a dac.unit can keep it whole."
        )

    def test_bench(self, layout: Extracted) -> str:
        nominal, count = self.nominal(layout), 2**self.spec.resolution
        shares = [(count // 3 + 0.5) / count, (count * 5 // 6 + 0.5) / count]
        inputs = np.interp(shares, (0, 1), nominal.input_range())
        return converter_bench(
            layout.netlist, self.bench_pins(), inputs.tolist(), nominal.codes(inputs).tolist(), self.process
        )

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The `spice` check at the typical corner and, unless corners are only reported, at the two worst."""
        ideally_fed = self.spec.model_copy(update={"environment": Environment()})
        corners = [
            replace(self.at(replace(corner, tolerances=False), layout), spec=ideally_fed)
            for corner in self._worst_corners(layout)
        ]
        return check_over_corners(
            layout.netlist, self.bench_pins(), self.nominal(layout), corners, self.process, folder
        )

    def benches(self, alone: Extracted) -> Mapping[str, Callable[[], Check]]:
        """The comparator's benches, and the oscillator's where the `spice` check has to stop it."""
        blocks: dict[str, Block] = {"comparator": self.plan.comparator}
        if self.plan.clock and self.bench_pins().overridden:
            blocks["oscillator"] = self.plan.clock
        return {
            name: bench
            for instance, block in blocks.items()
            for name, bench in block.benches(
                extracted_block(alone.gds, self.instance(instance), self.process)
            ).items()
        }

    def _worst_corners(self, layout: Extracted) -> list[Corner]:
        """The slowest corner of those where it must work, and the leakiest of the others."""
        required = self.spec.corners.required
        if required is False:
            return []
        span = self.spec.corners.span if required else self.coverage(layout).span
        by_speed = sorted(self.results(span.extremes(), layout), key=lambda each: each["highest_rate_hz"])
        by_leakage = sorted(by_speed[1:], key=lambda each: (-each["droop_lsb"], each["enob"]))
        return [each.corner for each in (*by_speed[:1], *by_leakage[:1])]

    def _reaching(self, reach: int) -> Self:
        return replace(self, knobs=SarKnobs(shape=self.knobs.shape, reach=reach))

    def _failing_before_layout(self) -> int:
        return sum(not self.works(corner, None) for corner in self.spec.corners.extremes())

    def _missed_before_layout(self) -> set[str]:
        """The targets that the typical corner misses, and `codes` if it loses any."""
        wanted, metrics = self.spec.wanted, self.prediction(None).metrics()
        missed = {
            goal.name
            for goal in self.goals
            if goal.name in wanted and not Target(goal, wanted[goal.name], metrics[goal.metric].value).met
        }
        return missed | {"codes"} if metrics["missing_codes"].value else missed

    def _with_lost_corners(self, feedback: Feedback) -> Feedback:
        """The feedback with a `corners` check of what the layout cost, where the spec requires none."""
        if self.spec.corners.required is not None or feedback.missed:
            return feedback
        failing = self.assess(feedback.layout).failing_corners
        lost = [finding for each in failing if self.works(each.corner, None) for finding in each.findings]
        return replace(feedback, checks={**feedback.checks, "corners": Check.of(lost)})

    def _other_knobs(self, knobs: SarKnobs, feedback: Feedback) -> Iterator[Correction[SarKnobs]]:
        """Timing comes first, then droop, linearity and the targets."""
        spec, plan, layout = self.spec, self.plan, feedback.layout
        knobs, feedback = replace(knobs, reach=plan.reach), self._with_lost_corners(feedback)
        for logic in self.controller.refine(feedback):
            quicker = corrections.speed_up(knobs, logic, feedback)
            yield from (each for each in quicker if keeps_reach(spec, self.process, each.proposal))
        yield from corrections.hold(knobs, feedback)
        yield from corrections.trim(spec, plan, knobs, self.assess(layout).nonlinearity_lsb, layout)
        if knobs.dac.unit_scale < 1:  # smaller sizes did not meet a cost target
            yield from corrections.narrow(spec, knobs, feedback.missed)
        yield from corrections.resize(spec, plan, knobs, corrections.missed_anywhere(feedback))
        failed = [name for name in ("codes", "timing") if feedback.findings(name)]
        yield from corrections.narrow(spec, knobs, [*failed, *feedback.missed])

    def _shaped(self, shape: Shape) -> Self:
        return self if shape == self.knobs.shape else replace(self, knobs=replace(self.knobs, shape=shape))

    def _dac_section(self, parasitics: Parasitics | None) -> dict[str, Any]:
        cdac = self.plan.cdac
        bridges = [
            {
                "top": b.top,
                "bottom": b.sub,
                "capacitance_f": parasitics.between(b.top, b.sub) if parasitics else cdac.bridge_f,
            }
            for b in cdac.scheme.bridges
        ]
        section = {"unit_f": cdac.unit_f, "msb_bits": cdac.msb_bits, "bridges": bridges}
        return section | ({"resistance_ohm": dict(parasitics.ohms)} if parasitics else {})
