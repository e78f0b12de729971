"""One side's capacitor array, built alone."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.weights import predict_array, switched_capacitors
from adcsmith.core.block import Extracted, per_layout
from adcsmith.core.checks import Check
from adcsmith.core.corner import Corner
from adcsmith.core.ports import USUAL_PORTS, Port, Signal
from adcsmith.core.results import Result, Source
from adcsmith.design.assessment import Assessment
from adcsmith.design.verilog import verilog_module
from adcsmith.kinds.capacitor_array.bench import array_bench, check_array
from adcsmith.kinds.sar.part import SarPart
from adcsmith_cells.netlist import Circuit


class CapacitorArray(SarPart):
    def schematic(self, name: str) -> Circuit:
        return replace(self.plan.cdac.schematic(name), fill=self.spec.fill)

    def port_types(self) -> Mapping[str, Port]:
        plates = self.plan.dac.side("p")
        bottom = Port(Signal.BOTTOM_PLATE, "inout", "Bottom plate of one capacitor")
        return {
            **USUAL_PORTS,
            plates[0].top: Port(Signal.TOP_PLATE, "inout", "Top plate, shared by all capacitors"),
            **{plate.bottom: bottom for plate in plates if plate.switched},
        }

    @property
    def mapped_plate(self) -> str:
        return "top_p"

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The same metrics at every corner, since ratios of like capacitors do not change with it."""
        return Result(corner, self.assess(layout).metrics)

    @per_layout
    def assess(self, layout: Extracted | None) -> Assessment:
        return self._assessed(layout, "extracted" if layout else "estimated")

    def ideal(self) -> Assessment:
        return self._assessed(None, "assumed")

    def behavioural_model(self, layout: Extracted) -> str:
        plates = self.plan.dac.side("p")
        capacitors = switched_capacitors(plates, layout.parasitics)
        unit_f = sum(each.capacitance_f for each in capacitors) / sum(each.units for each in capacitors)
        total_f = unit_f * sum(plate.units for plate in plates)
        return verilog_module(__package__, "model.v.j2", self, layout, capacitors=capacitors, total_f=total_f)

    def test_bench(self, layout: Extracted) -> str:
        return array_bench(layout.netlist, layout.top, layout.pins, self.plan.dac, self.process)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        return check_array(
            layout.netlist, layout.top, layout.pins, self.plan.dac, layout.parasitics, self.process, folder
        )

    def _assessed(self, layout: Extracted | None, source: Source) -> Assessment:
        dac, unit_f = self.plan.dac, self.plan.cdac.unit_f
        prediction = predict_array(
            dac, layout.parasitics if layout else exact_parasitics(dac, unit_f), unit_f
        )
        found = Assessment(metrics=prediction.linearity.metrics(source), linearity=prediction.linearity)
        return found.adding(
            dict.fromkeys(("dac.capacitors", "weights_f", "linearity"), source), **prediction.sections()
        )
