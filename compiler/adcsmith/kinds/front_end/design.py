"""A biopotential front end, with an oscillator or a converter behind it."""

import math
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any

from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import (
    Achieved,
    Correction,
    Extracted,
    Figures,
    Report,
    converter_figures,
    extracted_block,
)
from adcsmith.design.measured import Measured, Measuring
from adcsmith.kinds.front_end.bench import FrontEndBench
from adcsmith.kinds.front_end.sizing import WIDEST_CODE, estimate_chain, plan_chain
from adcsmith.kinds.sar.design import Converter
from adcsmith.runtime.programs import has_program
from adcsmith.sizing.tables import look_up, oscillator_size
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec.analog import FRONT_END_GAINS_DB, FrontEndSpec
from adcsmith.spec.quantity import with_prefix
from adcsmith_cells.circuits.front_end import GAINS, chain, stage_gain
from adcsmith_cells.circuits.macro import strapped
from adcsmith_cells.circuits.oscillator import oscillator
from adcsmith_cells.circuits.ota import TUNING
from adcsmith_cells.netlist import Channel, Circuit, Column

GAIN_TOLERANCE_DB, _MOST_OUTPUT_OFFSET = 0.5, 0.1
_OSCILLATOR = "slow"
_GMINS = (1e-12, 1e-15, 1e-18)
_LIMITS = {
    "noise": "the preamplifier's current and gate area, and the "
    "pseudo-resistors, which a lower high_pass quietens",
    "nef": "the preamplifier's load and second stage, and the input pair's gm/ID",
    "cmrr": "unequal strays on the preamplifier's two inputs",
    "psrr": "strays from the supply to the preamplifier's inputs",
    "thd": "the pseudo-resistors and the gain stage's swing",
    "power": "the current that the noise asks for",
    "area": "the coupling and Miller capacitors, which the gain and the noise set",
}


class FrontEnd(Measuring):
    BOUNDS = MappingProxyType(
        {
            "noise": ("noise_v", False),
            "nef": ("nef", False),
            "cmrr": ("cmrr_db", True),
            "psrr": ("psrr_db", True),
            "thd": ("thd", False),
            "power": ("power_w", False),
        }
    )
    spec: FrontEndSpec

    def __init__(self, spec: FrontEndSpec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        process, name = self.process, spec.name
        self.adc = (
            Converter(spec.adc.model_copy(update={"name": f"{name}_adc"}), tuning) if spec.adc else None
        )
        self.load_f = spec.load + (self.adc.plan.array_f(process) if self.adc else 0.0)
        plan = self.plan = plan_chain(spec, self.load_f + tuning.pad_f, process, tuning)
        self.bias_a, self.tune_a = plan.bias_a, plan.tune_a
        clock = None if self.adc else self._oscillator()
        amplifiers = (plan.first.sized.circuit, plan.second.sized.circuit)
        self.chain = chain(process, plan.size, *amplifiers, f"{name}_chain", clock)
        self.circuit = (
            self._with_converter(self.adc.circuit) if self.adc else strapped(name, "chain", self.chain)
        )
        self.circuit.fill = spec.fill
        self.notes = (
            "The lower corner rests on currents of femtoamperes, which the "
            "models capture poorly, and the wells' "
            "leakage to the substrate is not in them at all. Expect to set itune on the bench.",
            *(self.adc.notes if self.adc else ()),
        )
        if spec.adc and spec.adc.differential:
            self.notes += (
                "The converter's vinn is on vcm, so its common mode moves with the "
                "signal; its figures leave that out.",
            )

    def _oscillator(self) -> Circuit:
        side = self.process.analog.timing_sides[-1]
        size = oscillator_size(self.process, _OSCILLATOR, side)
        circuit = oscillator(self.process, size, f"{self.spec.name}_oscillator")
        # No logic drives `run` here, so it needs an antenna diode: the drain of a transistor that is off.
        circuit.fet("clamp", self.process.fets["n"], size.nmos, d="run", g="vss", s="vss")
        return circuit

    def _with_converter(self, adc: Circuit) -> Circuit:
        nets, rails = {"vinp": "vout", "vinn": "vcm"}, adc.rails
        pins = dict.fromkeys((*rails, *self.chain.pins, *(nets.get(pin, pin) for pin in adc.pins)))
        circuit = Circuit(self.spec.name, tuple(pins), rails=rails)
        circuit.sides = {pin: "bottom" for pin in pins if pin not in rails}
        circuit.sides |= {"vinp": "left", "vinn": "right", "vout": "top"}
        circuit.sides |= {
            pin: "left" for pin in ("vcm", "ibias", "itune", *TUNING, *GAINS) if pin not in rails
        }
        circuit.add("chain", self.chain)
        circuit.add("adc", adc, **nets)
        circuit.floorplan = Column(("adc", Channel(rails), "chain"))
        return circuit

    @property
    def converter(self) -> Converter | None:
        return self.adc

    def own_net(self, drawn: str) -> str:
        return {"vout": "vinp", "vinp": "electrode_p", "vinn": "electrode_n"}.get(
            drawn, drawn.removeprefix("adc/")
        )

    def in_own_terms(self, extracted: Parasitics) -> Parasitics:
        """Those of the converter, which is all that is computed from them."""
        return extracted.renamed(self.own_net)

    def interface(self) -> dict[str, Any]:
        spec, table = self.spec, look_up(self.process, "oscillators", _OSCILLATOR, self.spec.supply)
        currents = {"ibias": self.bias_a, "itune": self.tune_a}
        bias: dict[str, Any] = {
            pin: {"current_a": amperes, "direction": "into the pin"} for pin, amperes in currents.items()
        }
        for pins, code in ((TUNING, WIDEST_CODE), (GAINS, spec.gain_code)):
            bias |= {pin: {"voltage_v": (code >> int(pin[-2]) & 1) * spec.supply} for pin in pins}
        behind = self.adc.interface() if self.adc else {"clock_hz": 1 / float(table["period_s"][-1])}
        return (
            behind
            | super().interface()
            | {"common_mode_v": spec.supply / 2, "load_f": spec.load, "bias": bias}
        )

    def achieved(self, report: Report) -> dict[str, Achieved]:
        whole = {"power": Achieved(report.get("power_w"), at_least=False)}
        return (converter_figures(report) if self.adc else {}) | super().achieved(report) | whole

    def limit(self, target: str, report: Report) -> str:
        return _LIMITS.get(target, "the converter")

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        measured, response = estimate_chain(self.plan, self.spec, self.process)
        steps = [
            20 * math.log10(stage_gain(code) / stage_gain(self.spec.gain_code))
            for code in range(len(FRONT_END_GAINS_DB))
        ]
        sections = self.sections(measured, "estimated") | {
            "gains_db": [measured["gain_db"] + step for step in steps]
        }
        return self._with_rest(Figures(sections, response), parasitics, ideal)

    def assess(self, layout: Extracted) -> Figures:
        if not has_program("ngspice", self.process):
            return replace(
                self.predict(layout.parasitics),
                notes=("Without ngspice, the figures are estimates and no corner is run.",),
            )
        try:
            return self._with_rest(
                self._measured(self._bench(layout).tuned_to(self.spec.high_pass, self.spec.low_pass)),
                layout.parasitics,
            )
        except ToolError as error:
            return replace(self.predict(layout.parasitics), checks={"gains": Check("not run", str(error))})

    def corrections(self, report: Report) -> list[Correction]:
        """The gain and the noise can be aimed at; the corners are set through their pins."""
        if report["sources"]["measured"] != "simulated":
            return []
        measured, errors_db = (
            report["measured"],
            [a - b for a, b in zip(FRONT_END_GAINS_DB, report["gains_db"], strict=True)],
        )
        gain = (max(errors_db) + min(errors_db)) / 2 / 8.686
        noise = math.log(measured["noise_v"] / self.spec.targets.noise)
        misses = {"gain": gain} if max(map(abs, errors_db)) > 0.8 * GAIN_TOLERANCE_DB else {}
        misses |= {"noise": noise + 0.03} if noise > 0 else {}
        if not misses or max(map(abs, misses.values())) > 1:
            return []
        in_hand = {
            **self.tuning.in_hand,
            **{name: self.tuning.in_hand.get(name, 0.0) + miss for name, miss in misses.items()},
        }
        return [(replace(self.tuning, in_hand=in_hand), f"resized for {' and '.join(misses)}")]

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The converter alone: with the amplifier, a transient would have to outlast the lower corner."""
        if self.adc:
            return self.adc.simulate(extracted_block(layout.gds, self.adc.circuit, self.process), folder)
        try:
            distortion = self._bench(layout).distortion(self.spec.gain)
        except ToolError as error:
            return Check("not run", str(error))
        return Check.of(
            [Finding("tone", f"a tone comes out with {distortion:.0%} of harmonics")] * (distortion > 0.1)
        )

    def block_checks(self, gds: Path) -> dict[str, Check]:
        return self.adc.block_checks(gds) if self.adc else {}

    def test_bench(self, layout: Extracted) -> str:
        return self._bench(layout).for_user()

    def _bench(self, layout: Extracted) -> FrontEndBench:
        """With a converter, whose floating plates have no operating point, the amplifier is extracted
        alone."""
        circuit, spec = self.circuit, self.spec
        if self.adc:
            circuit, layout = self.chain, extracted_block(layout.gds, self.chain, self.process)
        return FrontEndBench(
            layout.netlist,
            circuit.name,
            circuit.pins,
            spec.supply,
            self.bias_a,
            self.tune_a,
            self.load_f,
            spec.gain_code,
            self.process,
        )

    def _measured(self, bench: FrontEndBench) -> Figures:
        self.bias_a, self.tune_a = bench.bias_a, bench.tune_a
        measured, response = bench.measure()
        measured["thd"] = bench.distortion(measured["gain_db"])
        gains_db = [
            replace(bench, gain_code=code).band()["gain_db"] for code in range(len(FRONT_END_GAINS_DB))
        ]
        corners, checks = self.over_corners(
            lambda condition: replace(bench, condition=condition).measure()[0]
        )
        by_corner = [each["measured"]["high_pass_hz"] for each in corners["each"] if each["measured"]] or [
            measured["high_pass_hz"]
        ]
        by_gmin = {f"{gmin:g}": replace(bench, gmin=gmin).band()["high_pass_hz"] for gmin in _GMINS}
        sections: dict[str, Any] = self.sections(measured, "simulated") | {
            "gains_db": gains_db,
            "low_passes_hz": [
                replace(bench, tune_code=code).band()["low_pass_hz"] for code in range(WIDEST_CODE + 1)
            ],
            "high_pass_spread_hz": {"corners": [min(by_corner), max(by_corner)], "gmin": by_gmin},
            "corners": corners,
        }
        sections["sources"] |= dict.fromkeys(("gains_db", "low_passes_hz", "corners"), "simulated")
        spans = [
            " to ".join(with_prefix(end(each), "Hz", 2) for end in (min, max))
            for each in (by_corner, by_gmin.values())
        ]
        note = (
            f"At one itune the lower corner runs from {spans[0]} over the corners, and from "
            f"{spans[1]} with ngspice's gmin from {_GMINS[-1]:g} to {_GMINS[0]:g} S."
        )
        return Figures(
            sections, response, {"gains": self._gain_check(gains_db, measured), **checks}, notes=(note,)
        )

    def _gain_check(self, gains_db: list[float], measured: Measured) -> Check:
        findings = [
            Finding("gain", f"setting {code} gives {found:.2f} dB, not {wanted:g}")
            for code, (found, wanted) in enumerate(zip(gains_db, FRONT_END_GAINS_DB, strict=True))
            if abs(found - wanted) > GAIN_TOLERANCE_DB
        ]
        if abs(measured["output_offset_v"]) > _MOST_OUTPUT_OFFSET * self.spec.supply:
            findings.append(
                Finding("offset", f"the output rests {measured['output_offset_v']:+.2f} V from vcm")
            )
        return Check.of(findings)

    def _with_rest(self, amplifier: Figures, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        """`power_w` is of all parts, and `measured.power_w` of the amplifier alone."""
        sections: dict[str, Any] = amplifier.sections
        if not self.adc:
            table = look_up(self.process, "oscillators", _OSCILLATOR, self.spec.supply)
            power_w = sections["power_w"] + float(table["energy_j"][-1] / table["period_s"][-1])
            return replace(amplifier, sections=sections | {"power_w": power_w})
        adc = self.adc.predict(parasitics, ideal)
        own: dict[str, Any] = {
            ("adc_corners" if key == "corners" else key): value
            for key, value in adc.sections.items()
            if key not in ("walden_j", "power_down_w")
        }
        whole = {
            "power_w": sections["power_w"] + own["power_w"],
            "sources": own["sources"] | sections["sources"] | {"power_w": "estimated"},
        }
        checks = {("adc_corners" if name == "corners" else name): check for name, check in adc.checks.items()}
        return replace(
            amplifier,
            sections=own | sections | whole,
            checks=amplifier.checks | checks,
            behaviour=adc.behaviour,
        )
