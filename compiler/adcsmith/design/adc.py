"""The interface of an ADC, which a front end holds as an ADC holds its comparator."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, cast

from adcsmith.blocks.controller.role import Controller
from adcsmith.core.block import Extracted
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import EVEN_CORNERS, Corner
from adcsmith.core.goals import Goal
from adcsmith.core.ports import USUAL_PORTS, Port, digital_input, digital_output
from adcsmith.design.adc_rows import ADC_GOALS
from adcsmith.design.assessment import Assessment
from adcsmith.design.base import Design, S
from adcsmith.design.conditions import Conditions
from adcsmith.design.verilog import verilog_module
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Prediction
from adcsmith.model.timing import Timing, TimingResult
from adcsmith.model.tracking import QUIET_RUN
from adcsmith.simulation.bench import Interface

RESULT_PORTS = {
    "en": digital_input("Conversions run back to back while high; low powers down"),
    "valid": digital_output("High for one clock period per result"),
    "dout": digital_output("Result, offset binary; holds until the next one"),
    "sel": digital_input("The channel to convert; hold it while sampling"),
    "sclk": digital_input("Serial clock, low when idle: each fall brings the next bit"),
    "sdo": digital_output("Serial result, MSB first, from the fall of valid"),
}
OWN_CLOCK_PORT = digital_output("The on-chip clock; it stops while idle")


@dataclass(frozen=True)
class AdcProtocol:
    """An ADC's pin protocol.

    The input is taken at `sampling_edge`, after `sampling_clocks` of a conversion.
    """

    sampling_clocks: int
    sampling_edge: Literal["posedge", "negedge"] = "posedge"
    differential: bool = True
    channels: int = 1
    tracked_bits: int = 0
    serial: bool = False


class Adc(Design[S]):
    """A converter with the pins of docs/outputs.md. `evaluate` gives at least its timing at a corner."""

    missing_codes_message: ClassVar[str]  # with `{count}`

    @property
    @abstractmethod
    def controller(self) -> Controller[Any]: ...

    @property
    @abstractmethod
    def protocol(self) -> AdcProtocol: ...

    @property
    @abstractmethod
    def input_f(self) -> float:
        """The capacitance that a source charges at each sample."""

    @abstractmethod
    def evaluate(self, corner: Corner, layout: Extracted | None) -> TimingResult: ...

    def timing(self, corner: Corner, layout: Extracted | None) -> TimingResult:
        """The timing alone, where `evaluate` gives more."""
        return self.evaluate(corner, layout)

    @property
    def goals(self) -> Sequence[Goal]:
        return ADC_GOALS

    def port_types(self) -> Mapping[str, Port]:
        inputs = {
            f"{pin}{channel}": replace(USUAL_PORTS[pin], channel=channel)
            for pin in ("vinp", "vinn")
            for channel in range(self.protocol.channels)
        }
        return {
            **USUAL_PORTS,
            **RESULT_PORTS,
            **inputs,
            **({"clk": OWN_CLOCK_PORT} if self.spec.own_clock else {}),
        }

    def clocked_conditions(self, clock_hz: float, clocks: int) -> Conditions:
        """The operating conditions for that clock, with the references at the rails."""
        volts = self.spec.supply
        return Conditions(
            supply_v=volts,
            vrefp_v=volts,
            vrefn_v=0.0,
            common_mode_v=volts / 2,
            clock_hz=clock_hz,
            clocks_per_conversion=clocks,
        )

    def converter_assessment(
        self, prediction: Prediction, behaviour: Behaviour, layout: Extracted | None, ideal: bool = False
    ) -> Assessment:
        """The assessment of a converter's prediction. Unless that is `ideal`, it includes the corners."""
        sections = {key: value for key, value in prediction.sections().items() if key != "interface"}
        found = Assessment(
            metrics=prediction.metrics(),
            sections=sections,
            conditions=replace(self.conditions, input_range_v=prediction.input_range_v),
            linearity=prediction.linearity,
            prediction=prediction,
            behaviour=behaviour,
        )
        if ideal:
            return found
        nominal = [self.timing(Corner(each), layout) for each in EVEN_CORNERS]
        corners = cast(list[TimingResult], self.results(self.spec.corners.extremes(), layout))
        timing, lost = Timing(nominal, corners, self.spec.supply), prediction.linearity.missing_codes
        # Whatever the targets, a converter fails if its layout alone loses codes.
        missing = Finding(
            "missing", self.missing_codes_message.format(count=lost), block="dac", value=lost, limit=0
        )
        checks, sections = timing.checks(bool(self.spec.corners.required)), timing.sections()
        if layout is None:  # only the layout tells whether the nominal rate and the codes are kept
            del checks["timing"]
        else:
            checks["codes"] = Check.of([missing] if lost else [])
            sections["digital_pins"] = self.controller.pin_timing(layout)
        return replace(
            found.adding(dict.fromkeys(sections, "estimated"), **sections), corners=corners, checks=checks
        )

    def bench_pins(self) -> Interface:
        """The converter's interface, for its ngspice benches."""
        given, spec = self.conditions, self.spec
        assert given.clock_hz and given.clocks_per_conversion
        return Interface(
            self.circuit.name,
            self.circuit.pins,
            given.supply_v,
            given.clock_hz,
            given.clocks_per_conversion,
            spec.own_clock,
            given.bias["ibias"].value if "ibias" in given.bias else 0.0,
            given.start_up_s or 0.0,
            spec.paced_by_timers,
        )

    def behavioural_model(self, layout: Extracted, ports: Mapping[str, Port] | None = None) -> str:
        """A Verilog model with the layout's code transitions.

        `ports` replace its own, for a parent's wiring.
        """
        found = self.assess(layout)
        assert found.behaviour and found.prediction
        (low, high), bits = found.prediction.input_range_v, found.prediction.resolution
        edges = (found.behaviour.edges_v - low) / (high - low) * 2**bits
        return verilog_module(
            None,
            "adc.v.j2",
            self,
            layout,
            ports=ports,
            bits=bits,
            protocol=self.protocol,
            own_clock=self.spec.own_clock,
            quiet_run=QUIET_RUN,
            edges=[f"edge_at[{code}] = {edge:.4f};" for code, edge in enumerate(edges.tolist(), 1)],
            capacitors=found.prediction.capacitors,
        )
