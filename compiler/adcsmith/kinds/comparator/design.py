"""A converter's comparator, built alone."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.blocks.comparator.figures import ComparatorFigures
from adcsmith.blocks.comparator.latched import LatchedComparator
from adcsmith.core.block import Extracted, parasitics_of, per_layout
from adcsmith.core.checks import Check
from adcsmith.core.corner import Corner
from adcsmith.core.ports import USUAL_PORTS, Port, Signal, digital_output
from adcsmith.core.results import Metric, Result, split_unit
from adcsmith.design.assessment import Assessment
from adcsmith.design.conditions import Conditions
from adcsmith.design.verilog import verilog_module
from adcsmith.kinds.comparator.bench import check_comparator, comparator_bench
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.kinds.sar.part import SarPart
from adcsmith.sizing.cell_tables import cell_figures
from adcsmith.sizing.fets import gate_load_f
from adcsmith_cells.circuits.matching import cross_quad
from adcsmith_cells.netlist import Circuit

_TABULATED_LOAD_F = 1e-14


class LoneComparator(SarPart):
    @cached_property
    def comparator(self) -> LatchedComparator:
        """The converter's comparator on ideal sources, with no `done` output."""
        return replace(self.plan.comparator, done=False, source_f=math.inf)

    def schematic(self, name: str) -> Circuit:
        return cross_quad(self.comparator.schematic(name))

    def port_types(self) -> Mapping[str, Port]:
        return {
            **USUAL_PORTS,
            "inp": Port(Signal.TOP_PLATE, "input", "Positive analog input"),
            "inn": Port(Signal.TOP_PLATE, "input", "Negative analog input"),
            "outp": digital_output("Latched decision: high if inp was above inn"),
            "outn": digital_output("Complement of outp"),
        }

    @property
    def conditions(self) -> Conditions:
        return Conditions(
            supply_v=self.spec.supply, clock_hz=self.plan.clock_hz, common_mode_v=self.spec.supply / 2
        )

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        return self.comparator.evaluate(corner, layout)

    @per_layout
    def assess(self, layout: Extracted | None) -> Assessment:
        found = self._assessed(self.comparator.figures(parasitics_of(layout)))
        return found.adding(digital_pins=self._pin_timing(layout)) if layout else found

    def ideal(self) -> Assessment:
        return self._assessed(replace(self.comparator.figures(), noise_v=(0.0,), mismatch_v=((0.0,),)))

    def behavioural_model(self, layout: Extracted) -> str:
        return verilog_module(
            __package__, "model.v.j2", self, layout, delay_ns=self.assess(layout).values["delay_s"] * 1e9
        )

    def test_bench(self, layout: Extracted) -> str:
        return comparator_bench(
            layout.netlist, layout.top, layout.pins, self.spec.supply, self.plan.clock_hz, self.process
        )

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        model, figures = (
            nominal_converter(self.plan, self.process),
            self.comparator.figures(layout.parasitics),
        )
        modes, offsets = zip(*sorted(zip(figures.common_modes_v, figures.offset_v, strict=True)), strict=True)
        decides = check_comparator(
            layout.netlist,
            layout.top,
            layout.pins,
            model,
            self.plan.clock_hz,
            self.process,
            folder,
            lambda mode: float(np.interp(mode, modes, offsets)),
        )
        if decides.status != "pass":
            return decides
        spread = self.comparator.benches(layout)["offset"]()
        return replace(spread, reason=f"{decides.reason}; {spread.reason}")

    def _assessed(self, figures: ComparatorFigures) -> Assessment:
        """The assessment, with the worst noise and delay over the common modes of the decisions."""
        values = {
            "noise_v": max(figures.noise_v),
            "offset_v": max(figures.offset_v, key=abs),
            "offset_sigma_v": figures.offset_sigma_v,
            "delay_s": figures.delay_s,
            "energy_j": sum(figures.energy_j) / len(figures.energy_j),
        }
        sources = {name: figures.sources[name.replace("offset_sigma", "mismatch")] for name in values}
        metrics = {name: Metric(value, split_unit(name)[1], sources[name]) for name, value in values.items()}
        return Assessment(metrics=metrics).adding(
            {f"comparator.{name}": sources[name] for name in values}, comparator=values
        )

    def _pin_timing(self, layout: Extracted) -> dict[str, dict[str, Any]]:
        process, supply_v, slow_s = self.process, self.spec.supply, self.comparator.slow_delay_s
        gates_f = gate_load_f(self.circuit, "clk", supply_v, process)
        # The output latch is as strong as the weakest gate.
        weakest = cell_figures(process, supply_v)[process.logic.roles["nor3"]]
        output = {
            "clock": "clk",
            "load_f": _TABULATED_LOAD_F,
            "delay_s": slow_s,
            "delay_ohm": max(weakest.delay_ohm),
            "edge_ohm": max(weakest.edge_ohm),
            "edge_s": max(weakest.edge_s) + max(weakest.edge_ohm) * _TABULATED_LOAD_F,
        }
        clock = {"capacitance_f": layout.parasitics.total("clk") + gates_f, "pulse_s": slow_s}
        return {"clk": clock, "outp": output, "outn": output}
