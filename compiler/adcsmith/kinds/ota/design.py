"""An operational transconductance amplifier."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from adcsmith.blocks.amplifier.bench import OtaBench
from adcsmith.blocks.amplifier.duty import BOUNDS, Duty
from adcsmith.blocks.amplifier.search import Estimate, estimate, expected_wires, size_ota
from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import Extracted, Figures, Report
from adcsmith.design.measured import Measured, Measuring
from adcsmith.runtime.programs import has_program
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec.analog import OtaSpec
from adcsmith_cells.circuits.macro import strapped
from adcsmith_cells.circuits.matching import interleaved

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


class Ota(Measuring):
    BOUNDS = BOUNDS
    spec: OtaSpec

    def __init__(self, spec: OtaSpec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        self.duty = Duty(spec.topology, spec.supply, spec.load, spec.band, self.wanted())
        # As a follower in a tile, it drives the pads of its output and of one input.
        self._loaded = replace(self.duty, load_f=spec.load + 2 * tuning.pad_f)
        self.found = size_ota(self._loaded, self.process, tuning.in_hand)
        amplifier = interleaved(replace(self.found.sized.circuit, name=f"{spec.name}_{BLOCK}"))
        self.circuit = strapped(spec.name, BLOCK, amplifier)
        self.circuit.fill = spec.fill

    def interface(self) -> dict[str, Any]:
        sized, supply_v = self.found.sized, self.spec.supply
        bias = {"ibias": {"current_a": sized.bias_a, "direction": "into the pin"}}
        bias |= {pin: {"voltage_v": on * supply_v} for pin, on in sized.controls.items()}
        return super().interface() | {"common_mode_v": supply_v / 2, "load_f": self.spec.load, "bias": bias}

    def sizes(self) -> dict[str, Any]:
        return {"bias_a": self.found.sized.bias_a}

    def limit(self, target: str, report: Report) -> str:
        return _LIMITS[target]

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        found, sized = self.found, self.found.sized
        if parasitics is not None:
            nets = expected_wires(sized.circuit)
            wires = {net: parasitics.total(f"{BLOCK}/{net}") or parasitics.total(net) for net in nets}
            # The plates are in the circuit already.
            for net in ("vout", "first") if "first" in nets else ("vout",):
                wires[net] -= sized.capacitor_f
            found = estimate(sized, self._loaded, self.process, wires)
        sections = self.sections(found.figures, "estimated") | {"transistors": transistor_rows(found)}
        return Figures(
            sections, found.response, {"operating_point": _sane(found.figures)} if parasitics else {}
        )

    def assess(self, layout: Extracted) -> Figures:
        estimated, bench = self.predict(layout.parasitics), self._bench(layout.netlist)
        if not has_program("ngspice", self.process):
            return replace(
                estimated, notes=("Without ngspice, the figures are estimates and no corner is run.",)
            )
        guess = self.found.figures["slew_rate_v_per_s"]
        try:
            measured, response = bench.measure(guess)
            measured["offset_sigma_v"] = bench.offset_sigma_v(self.spec.seed)
        except ToolError as error:
            return replace(estimated, checks={"operating_point": Check("not run", str(error))})
        corners, checks = self.over_corners(
            lambda condition: replace(bench, condition=condition).measure(guess)[0]
        )
        sections = estimated.sections | self.sections(measured, "simulated") | {"corners": corners}
        sections["sources"] |= {"corners": "simulated", "transistors": "estimated"}
        return Figures(sections, response, {"operating_point": _sane(measured), **checks})

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """As a follower it must be stable, and follow a step both ways."""
        try:
            measured, _ = self._bench(layout.netlist).measure(self.found.figures["slew_rate_v_per_s"])
        except ToolError as error:
            return Check("not run", str(error))
        stuck = [Finding("step", "as a follower it does not follow a step")] * (
            not measured["slew_rate_v_per_s"]
        )
        return Check.of([*_sane(measured).findings, *stuck])

    def test_bench(self, layout: Extracted) -> str:
        return self._bench(layout.netlist).for_user()

    def _bench(self, netlist: str) -> OtaBench:
        sized, circuit = self.found.sized, self.circuit
        return OtaBench(
            netlist, circuit.name, circuit.pins, sized.bias_a, sized.controls, self.duty, self.process
        )


def transistor_rows(found: Estimate) -> list[dict[str, Any]]:
    """Each transistor at its operating point, by the tables."""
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


def _sane(measured: Measured) -> Check:
    """Whatever the targets."""
    faults = {
        f"a follower's output is {measured['offset_v']:+.3f} V from its input": abs(measured["offset_v"])
        > _MOST_OFFSET_V,
        "it has no gain": measured["gain_db"] <= 0,
        "as a follower it oscillates": measured["phase_margin_deg"] <= 0,
    }
    return Check.of([Finding("follower", message) for message, found in faults.items() if found])
