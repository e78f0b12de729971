"""A whole sized design: the top-level block, with the interface that the flow uses."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

from adcsmith.core.block import Block, Correction, Extracted, Feedback, per_layout
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.goals import POWER_GOAL, Goal
from adcsmith.core.kinds import kind_part
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.ports import USUAL_PORTS, Port, bus_of
from adcsmith.core.results import Result
from adcsmith.design.assessment import Assessment, measured_assessment
from adcsmith.design.conditions import Conditions
from adcsmith.design.coverage import Coverage, Grain, metric_ranges, widest_span
from adcsmith.spec import Document
from adcsmith_cells.errors import PluginError
from adcsmith_cells.netlist import Circuit, Instance
from adcsmith_cells.process import Process, load_process

if TYPE_CHECKING:  # a prediction does not load KLayout
    from adcsmith.verification.connectivity import Traced

S = TypeVar("S", bound=Document)
# The metrics of `worst_case` besides the targets'.
_WORST_IS_LEAST = {"highest_rate_hz": True, "walden_j": False, "offset_sigma_v": False}


@dataclass(frozen=True, eq=False)
class Design(Block, Generic[S]):
    """The top-level block. A subclass adds its `knobs` as a field, and sizes itself in cached properties.

    `pad_f` is the capacitance of a pad on each analog pin. `antenna_nets` are kept short and on low metals.
    Sizing is lazy: it raises `InputError` when `circuit` is first read.
    """

    spec: S
    pad_f: float = 0.0
    antenna_nets: tuple[str, ...] = ()

    grain: ClassVar[Grain] = Grain(supply_share=0.01, celsius=5.0)

    @property
    def process(self) -> Process:
        return load_process(self.spec.process)

    @cached_property
    def circuit(self) -> Circuit:
        return self.schematic(self.spec.name)

    def sized(self) -> Self:
        """The design to lay out first. A kind may predict a few sizings, and choose among them."""
        return self

    # Its interface

    def port_types(self) -> Mapping[str, Port]:
        """The type of each pin or bus that it may have."""
        return USUAL_PORTS

    @cached_property
    def ports(self) -> dict[str, Port]:
        """The type of each of the circuit's pins, in their order."""
        types = self.port_types()
        if untyped := [pin for pin in self.circuit.pins if bus_of(pin) not in types]:
            raise PluginError(
                f"the kind '{self.spec.kind}' gives no type for its pin {untyped[0]}; add it to port_types"
            )
        return {pin: types[bus_of(pin)] for pin in self.circuit.pins}

    @property
    def macro_ports(self) -> Mapping[str, Port]:
        """The pins that the user knows. In a tile, those of the design inside it."""
        return self.ports

    @property
    def conditions(self) -> Conditions:
        return Conditions(supply_v=self.spec.supply)

    @property
    def notes(self) -> tuple[str, ...]:
        """Notes for the user on this sizing."""
        return ()

    # Its performance

    @property
    def goals(self) -> Sequence[Goal]:
        """The targets that its spec may set, except area."""
        return (POWER_GOAL,)

    @per_layout
    def assess(self, layout: Extracted | None) -> Assessment:
        """The assessment: by default the typical corner's metrics, and each corner's."""
        typical, corners = self.evaluate(TYPICAL, layout), self.spec.corners
        found = replace(
            measured_assessment(typical.metrics), checks={"typical": Check.of(list(typical.findings))}
        )
        results = self.results(corners.extremes(), layout)
        worst = max(results, key=lambda each: len(each.findings))
        return found.with_corners(results, worst, self.spec.supply, bool(corners.required), "estimated")

    def results(self, corners: Sequence[Corner], layout: Extracted | None) -> list[Result]:
        """The result at each corner. None is evaluated twice."""
        known = self._known_results(layout)
        new = [corner for corner in dict.fromkeys(corners) if corner not in known]
        known.update(zip(new, self.evaluate_all(new, layout), strict=True))
        return [known[corner] for corner in corners]

    def evaluate_all(self, corners: Sequence[Corner], layout: Extracted | None) -> list[Result]:
        return [self.evaluate(corner, layout) for corner in corners]

    @per_layout
    def _known_results(self, layout: Extracted | None) -> dict[Corner, Result]:
        return {}

    def works(self, corner: Corner, layout: Extracted | None) -> bool:
        return not self.results([corner], layout)[0].findings

    @per_layout
    def coverage(self, layout: Extracted | None) -> Coverage | None:
        """Where it works, and its figures there. It is None if no corner can be evaluated."""
        if not self.assess(layout).corners:
            return None
        asked = self.spec.corners.span
        span = widest_span(asked, lambda corner: self.works(corner, layout), self.grain)
        typical, *others = self.results([TYPICAL, *span.extremes()], layout)
        ranges = metric_ranges(typical.values, [each.values for each in others])
        middle_v = self.conditions.common_mode_v
        at_least = {goal.metric: goal.at_least for goal in self.goals} | _WORST_IS_LEAST
        worst = {name: ranges[name][0 if least else -1] for name, least in at_least.items() if name in ranges}
        return Coverage(asked, span, None if middle_v is None else (middle_v, middle_v), ranges, worst)

    def caveats(self, assessment: Assessment) -> list[Finding]:
        """What the user must know first, though it fails no build."""
        return []

    def ideal(self) -> Assessment:
        """The assessment with no parasitics, noise or mismatch, where the kind has such a model."""
        return self.assess(None)

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        """A phrase that names what limits a missed target."""
        return "its sizes"

    def sizes(self) -> dict[str, float]:
        """The sizes that tell one round from another in the report."""
        return {}

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        """Designs to try next, the most urgent first. By default, it corrects only antenna violations."""
        if nets := {finding.net for finding in feedback.findings("antenna") if finding.net}:
            yield Correction(self.protecting(nets), f"antenna protection for {', '.join(sorted(nets))}")

    def protecting(self, nets: set[str]) -> Self:
        """The design with antenna protection on those nets."""
        return replace(self, antenna_nets=tuple(sorted({*self.antenna_nets, *nets})))

    # Its layout

    @property
    def gate_level(self) -> Circuit | None:
        """Its logic, if that runs for too many clocks to be simulated as transistors."""
        return None

    @property
    def mapped_plate(self) -> str | None:
        """The top plate whose unit capacitors the datasheet maps."""
        return None

    def fed_pins(self) -> list[str]:
        """The pins whose wires' resistance is extracted."""
        return [pin for pin, port in self.ports.items() if port.is_fed]

    def resisting_nets(self) -> list[str]:
        """The inner nets whose wires add to a resistor."""
        return []

    def own_net(self, drawn: str) -> str:
        """The name by which its models know a net of the layout."""
        return drawn

    def in_own_terms(self, extracted: Parasitics) -> Parasitics:
        """The parasitics for its models: nets by their own names, and what lies outside the layout."""
        return extracted

    def layout_checks(self, traced: "Traced") -> dict[str, Check]:
        """Checks of rules beyond the process's."""
        return {}

    def instance(self, name: str) -> Circuit:
        """The circuit of one of its instances."""
        return next(d.circuit for d in self.circuit.devices if isinstance(d, Instance) and d.name == name)

    # Its place in a tile

    def shapes(self, room: tuple[int, int]) -> Iterator[Self]:
        """Shapes that may fit that width and height in nanometres, the best first."""
        yield self

    @property
    def natural(self) -> Self:
        """The design in the shape that it has without a tile."""
        return self

    def fit_remedies(self) -> list[str]:
        """Changes to the spec that would make it smaller."""
        return []

    def fit_cost(self, tile: str) -> str | None:
        """A note on the accuracy that this shape gave up to fit that tile, if it gave up any."""
        return None

    # Its views and benches

    def behavioural_model(self, layout: Extracted) -> str | None:
        """A Verilog module with its pins, for simulating the logic around it."""
        return None

    @abstractmethod
    def test_bench(self, layout: Extracted) -> str:
        """A test bench as one file that `ngspice -b` runs unchanged."""

    @abstractmethod
    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The `spice` check: run the extracted netlist in ngspice, and compare it with the model."""


def design_of(spec: Document, pad_f: float = 0.0) -> Design[Any]:
    """The sized design of a spec that has no open key. Raises `InputError` if there is none."""
    kind = spec.implementation
    design: Design[Any] = kind_part(kind, kind.design)(spec, pad_f).sized()
    _ = design.circuit
    return design


def extracted_block(gds: Path, block: Circuit, process: Process) -> Extracted:
    """One cell of a layout, as if it stood alone."""
    from adcsmith.extract import extract, pex_netlist
    from adcsmith.verification.connectivity import trace

    traced = trace(gds, process, block.name)
    parasitics = extract(traced, ())
    return Extracted(parasitics, pex_netlist(traced, parasitics, block.pins), block.name, block.pins, gds)
