"""The one writer of report.json."""

from collections.abc import Mapping
from dataclasses import asdict
from importlib import metadata
from typing import Any

from adcsmith.core.checks import Check
from adcsmith.core.version import VERSION
from adcsmith.design.outcome import Outcome
from adcsmith.design.stored import REPORT_FORMAT
from adcsmith.report.verdict import judge, limits
from adcsmith_cells.process import Process

FINDINGS_SHOWN = 20


def document(outcome: Outcome, seconds: Mapping[str, float]) -> dict[str, Any]:
    design, found, verdict = outcome.design, outcome.assessment, judge(outcome)
    report: dict[str, Any] = {
        "format": REPORT_FORMAT,
        "spec": design.spec.as_dict(),
        "versions": _versions(design.process),
        "interface": {
            "top": design.circuit.name,
            "pins": list(design.circuit.pins),
            **outcome.conditions.section(),
        },
    }
    sections, notes = dict(found.sections), [*design.notes, *found.notes]
    sources = dict(sections.get("sources", {}))
    if outcome.checks is not None:
        checks = {name: check_section(check) for name, check in outcome.checks.items()}
        report |= {"area_um2": outcome.area_um2, "checks": checks, "signoff": outcome.signed_off}
        sources["area_um2"] = "extracted"
    elif outcome.judged and "area" in design.spec.wanted:
        notes.append("The area target is judged by `adcsmith build`: it needs the layout.")
    if found.contributors is not None:
        sections["culprits"] = [asdict(each) | {"nets": list(each.nets)} for each in found.contributors]
        sources["culprits"] = "extracted"
    if coverage := outcome.coverage:
        ranged = {
            "operating_range": coverage.section(design.spec.supply),
            "worst_case": dict(coverage.worst_case),
            "over_range": {
                name: dict(zip(("min", "typ", "max"), values, strict=True))
                for name, values in coverage.ranges.items()
            },
            **coverage.sections,
        }
        sections, sources = sections | ranged, sources | dict.fromkeys(ranged, sources["corners"])
    report |= sections | {"sources": sources} | dict(outcome.sections)
    if outcome.rounds:
        report["rounds"] = [
            _round(each) | {"chosen": n == outcome.chosen} for n, each in enumerate(outcome.rounds)
        ]
    return report | {
        "notes": [*notes, *outcome.notes],
        "targets": {name: _target(name, outcome) for name in outcome.targets},
        "limits": limits(outcome),
        "verdict": verdict.sentence,
        "passed": verdict.status == 0,
        "unreserved": verdict.status == 0 and not verdict.reserved,
        "exit_status": verdict.status,
        "seconds": seconds,
    }


def check_section(check: Check) -> dict[str, Any]:
    shown = check.findings[:FINDINGS_SHOWN]
    return {
        "status": check.status,
        "violations": len(check.findings),
        "reason": check.reason,
        "findings": [{"rule": each.rule, "message": each.message, "at_um": each.at_um} for each in shown],
        **({"optional": True} if check.optional else {}),
    }


def _versions(process: Process) -> dict[str, str]:
    archives = {role: f"{archive.package} {archive.version}" for role, archive in process.archives.items()}
    return {"adcsmith": VERSION, "klayout": metadata.version("klayout"), **archives}


def _target(name: str, outcome: Outcome) -> dict[str, Any]:
    target = outcome.targets[name]
    entry = {"wanted": target.wanted, "got": target.got, "met": target.met}
    return entry if target.met else entry | {"limited_by": outcome.limit(name)}


def _round(outcome: Outcome) -> dict[str, Any]:
    found, values = outcome.assessment, outcome.assessment.values
    linearity = found.linearity.section() if found.linearity else {}
    return {
        "change": outcome.change,
        **outcome.design.sizes(),
        **({"measured": found.sections["measured"]} if "measured" in found.sections else {}),
        **{key: linearity.get(key) for key in ("inl_lsb", "dnl_lsb")},
        "enob": values.get("enob"),
        "area_um2": outcome.area_um2,
        "power_w": values.get("power_w"),
        "failed": outcome.failed,
        "missed": list(outcome.missed),
    }
