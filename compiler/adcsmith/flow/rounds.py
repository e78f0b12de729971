"""The loop: what one round's extraction asks of the next, and which round is best."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from klayout.db import DBox

from adcsmith.blocks.cdac.unit import largest_unit_f
from adcsmith.blocks.comparator.latched import gate_um2
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import Correction, Extracted
from adcsmith.flow.designs import Converter, Design, Figures
from adcsmith.flow.tile.design import Tile
from adcsmith.kinds.sar.combinations import msb_choices
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.kinds.sar.model.trim import best_trim
from adcsmith.kinds.sar.sizing.budget import DROOP_LSB
from adcsmith.sizing.cell_tables import delay_cell_s
from adcsmith_cells.circuits.capacitor_array import largest_trim_f

MOST_ROUNDS = 6
_STRAIGHT_LSB = (
    0.15  # an INL from parasitics that is not worth a round, nor beyond the extraction's own error
)
_WORTHWHILE = 0.75  # the most of the error that a trim may leave
_MOST_DROOP_MENDED = 4.0  # times the limit
_ACCURACY, _COST = ("enob", "inl", "dnl", "yield"), ("area", "power")


@dataclass(frozen=True)
class Round:
    """One layout, in `folder`, and what was found of it. `change` is how it differs from the one before."""

    design: Design
    folder: Path
    report: dict[str, Any]
    figures: Figures
    parasitics: Parasitics | None
    change: str
    units: Mapping[str, Sequence[DBox]]

    @property
    def layout(self) -> Extracted | None:
        """None unless it passed LVS."""
        stem = self.folder / self.design.circuit.name
        if self.parasitics is None:
            return None
        netlist = stem.with_suffix(".mixed.spice" if self.design.core.gate_level else ".pex.spice")
        return Extracted(
            netlist.read_text(), self.parasitics, stem.with_suffix(".gds"), self.figures.behaviour
        )

    @property
    def missed(self) -> dict[str, Mapping[str, Any]]:
        return {name: target for name, target in self.report["targets"].items() if not target["met"]}

    @property
    def bend_lsb(self) -> float:
        linearity = self.report.get("linearity", {})
        return max(map(abs, (*linearity.get("inl_lsb", ()), *linearity.get("dnl_lsb", ()))), default=0.0)

    def shortfall(self) -> tuple[int, float, int, float, float]:
        """Less is better."""
        failed = sum(check["status"] == "fail" for check in self.report["checks"].values())
        # A bit of ENOB is a factor of two, like any other.
        misses = (
            target["wanted"] - (target["got"] or 0.0)
            if name in ("enob", "yield")
            else abs(np.log2(abs(target["got"] or np.inf) / target["wanted"]))
            for name, target in self.missed.items()
        )
        corners = (
            self.report["corners"] if self.report["checks"].get("corners", {}).get("status") == "fail" else {}
        )
        slowness = corners.get("failing", 0) - corners.get("highest_safe_rate_hz", 0.0)
        return failed, slowness, len(self.missed), float(sum(misses)), self.bend_lsb

    def summary(self) -> dict[str, Any]:
        report = self.report
        return {
            "change": self.change,
            **self.design.core.sizes(),
            **({"measured": report["measured"]} if "measured" in report else {}),
            **{key: report.get("linearity", {}).get(key) for key in ("inl_lsb", "dnl_lsb")},
            "enob": report.get("dynamic", {}).get("enob"),
            **{key: report.get(key) for key in ("area_um2", "power_w")},
            "failed": [name for name, check in report["checks"].items() if check["status"] == "fail"],
            "missed": list(self.missed),
        }


def corrections(latest: Round) -> list[Correction]:
    """What to try next, the most pressing first."""
    if latest.parasitics is None:
        return []
    if latest.report["checks"]["drc"]["status"] != "pass":
        # Rarely, a patch over a slit at a cell's pin comes too near the next wire.
        tuning = latest.design.tuning
        return [(replace(tuning, placement=tuning.placement + 1), "the logic placed anew, for a design rule")]
    core = latest.design.core
    if not isinstance(design := core.converter, Converter):
        return [*_protect_gate(latest, core), *core.corrections(latest.report)]
    return [
        *core.corrections(latest.report),
        *_protect_gate(latest, design),
        *_wait(latest, design),
        *_hurry(latest),
        *_hold(latest),
        *_trim(latest, design, latest.parasitics),
        *_resize(latest, design),
    ]


def _protect_gate(latest: Round, design: Design) -> list[Correction]:
    """A long wire, or a large top plate, can collect more charge in the etch than a small gate bears."""
    messages = " ".join(finding["message"] for finding in latest.report["checks"]["antenna"]["findings"])
    nets = set(map(latest.design.own_net, re.findall(r"of net (\S+)", messages)))
    tuning = latest.design.tuning
    if not nets:
        return []
    if "vdd" in nets and isinstance(latest.design, Tile) and latest.design.plates:
        # The decoupling's feeds are most of the supply's top metal.
        return [
            (
                replace(tuning, decoupling_plates=latest.design.plates * 2 // 3),
                "less decoupling, for an antenna rule",
            )
        ]
    tops = {net for net in nets if net.startswith(("top_", "sub_"))}
    if tops and isinstance(design, Converter):
        tuning = replace(tuning, least_gate_um2=1.5 * gate_um2(design.plan.comparator))
    tuning = replace(tuning, exposed_nets=tuple(sorted({*tuning.exposed_nets, *nets - tops})))
    return [(tuning, f"antenna protection for {', '.join(sorted(nets))}")]


def _timing_findings(latest: Round) -> list[Mapping[str, Any]]:
    checks = latest.report["checks"]
    return [each for name in ("timing", "corners") for each in checks.get(name, {}).get("findings", ())]


def _wait(latest: Round, design: Converter) -> list[Correction]:
    """No switch hastens a reference behind a pad, so a self-timed loop has to wait for it."""
    short_ns = [
        float(each["message"].split()[0]) for each in _timing_findings(latest) if each["rule"] == "settling"
    ]
    if not (short_ns and latest.parasitics and latest.parasitics.pads):
        return []
    # A cell is quickest at the highest supply, where it may take 0.6 of its tabulated time.
    cells = math.ceil(max(short_ns) * 1e-9 / (delay_cell_s(design.process, design.spec.supply)[0] * 0.6))
    tuning = latest.design.tuning
    return [(replace(tuning, spare_cells=tuning.spare_cells + cells), "a longer delay line, for the pads")]


def _hurry(latest: Round) -> list[Correction]:
    findings = _timing_findings(latest)
    if not any(
        each["rule"] == "settling" or (each["rule"] == "period" and "logic" not in each["message"])
        for each in findings
    ):
        return []
    tuning = latest.design.tuning
    return [
        (replace(tuning, haste=tuning.haste * factor), "quicker switches and comparator")
        for factor in (1.6, 3, 10, 1.2)
    ]


def _hold(latest: Round) -> list[Correction]:
    """More capacitance leaks by less. The samplers grow with it, so a large excess is not worth chasing."""
    if latest.report["checks"].get("corners", {}).get("status") != "fail":
        return []
    excess = max(each["droop_lsb"] or 0.0 for each in latest.report["corners"]["each"]) / DROOP_LSB
    if not 1 < excess <= _MOST_DROOP_MENDED:
        return []
    tuning = latest.design.tuning
    larger = replace(tuning, unit_scale=tuning.unit_scale * excess * 1.2, trims_f={})
    return [(larger, "a larger unit, to hold its sample when hot")]


def _trim(latest: Round, design: Converter, parasitics: Parasitics) -> list[Correction]:
    plan, tuning, targets = design.plan, design.tuning, design.spec.targets
    straight_lsb = min(_STRAIGHT_LSB, (targets.inl or 1) / 2, (targets.dnl or 1) / 2)
    if latest.bend_lsb <= straight_lsb:
        return []
    converter = nominal_converter(plan, design.process, parasitics)
    # Trimmed units break an array's regularity, so the bridge alone is tried first.
    trim = best_trim(converter, plan.trims_f, 0.0)
    if trim.peak_lsb > straight_lsb:
        whole = best_trim(converter, plan.trims_f, largest_trim_f(plan.unit, design.process))
        trim = whole if whole.remaining < _WORTHWHILE * trim.remaining else trim
    if trim.remaining > _WORTHWHILE:
        return []
    parts = [f"the bridge by {trim.bridge_f * 1e15:+.3f} fF"] * bool(trim.bridge_f)
    parts += [f"{len(trim.plates_f)} of the capacitors"] * (trim.plates_f != plan.trims_f)
    scale = tuning.bridge_scale * (1 + trim.bridge_f / plan.bridge_f) if plan.bridge_f else 1.0
    return [(replace(tuning, bridge_scale=scale, trims_f=trim.plates_f), f"trimmed {' and '.join(parts)}")]


def _resize(latest: Round, design: Converter) -> list[Correction]:
    """Accuracy and cost pull opposite ways, so nothing helps once both are missed."""
    missed = latest.missed
    accuracy, cost = ([name for name in names if name in missed] for names in (_ACCURACY, _COST))
    if bool(accuracy) == bool(cost):
        return []
    tuning, why = replace(design.tuning, trims_f={}), f"for {' and '.join(accuracy + cost)}"
    if cost:
        factor = float(
            np.clip(min(missed[name]["wanted"] / missed[name]["got"] for name in cost) ** 2, 0.4, 0.9)
        )
    else:
        factor = float(np.clip(max(_growth(name, latest.report) for name in accuracy), 1.25, 4.0))
    # The comparator is small beside the arrays, and a larger one bends the top plates' charge more.
    noise_scale = tuning.noise_scale / (1 if missed.keys() <= {"area", "inl"} else factor**0.5)
    resized = replace(tuning, unit_scale=tuning.unit_scale * factor, noise_scale=noise_scale)
    options = [(resized, f"{'larger' if accuracy else 'smaller'} sizes, {why}")]
    spec, plan = design.spec, design.plan
    if (
        accuracy
        and plan.dac.bridges
        and spec.dac.msb_bits == "auto"
        and plan.msb_bits + 1 in msb_choices(spec)
    ):
        split = (
            replace(tuning, msb_bits=plan.msb_bits + 1, bridge_scale=1.0),
            f"one more bit ahead of the bridge, {why}",
        )
        cannot_grow = spec.dac.unit != "auto" or plan.unit.capacitance(
            design.process
        ) * 1.25 > largest_unit_f(plan.dac)
        options.insert(0 if cannot_grow else 1, split)
    return options


def _growth(name: str, report: Mapping[str, Any]) -> float:
    """By how much random error power must fall to meet a target."""
    target = report["targets"][name]
    if name == "yield":
        return 1.6
    if name != "enob":
        return float(1.1 * (target["got"] / target["wanted"]) ** 2)
    allowed, found = (4 ** (report["spec"]["resolution"] - target[key]) - 1 for key in ("wanted", "got"))
    return float(1.1 * found / max(allowed, 1e-3))
