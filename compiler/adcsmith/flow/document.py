"""Assembling report.json: figures first, then the verdict on them."""

from collections.abc import Mapping
from dataclasses import asdict
from importlib import metadata
from typing import Any

from adcsmith import __version__
from adcsmith.core.checks import Check
from adcsmith.design.base import Achieved
from adcsmith.flow.designs import Design, Figures

FORMAT = 1
FINDINGS_SHOWN = 20
_NO_FIGURE = "nothing: this design has no such figure"


def document(
    design: Design,
    figures: Figures,
    seconds: Mapping[str, float],
    *,
    checks: Mapping[str, Check] | None = None,
    area_um2: float | None = None,
    judged: bool = True,
) -> dict[str, Any]:
    """`checks` and `area_um2` exist once there is a layout; targets are left out unless `judged`."""
    sections = dict(figures.sections)
    report: dict[str, Any] = {
        "format": FORMAT,
        "spec": design.spec.as_dict(),
        "versions": _versions(design),
        "interface": design.interface() | sections.pop("interface", {}),
    }
    if checks is not None:
        report |= {
            "area_um2": area_um2,
            "checks": {name: check_section(check) for name, check in checks.items()},
        }
        sections["sources"] = {**sections.get("sources", {}), "area_um2": "extracted"}
    report |= sections
    report["notes"] = [*design.notes, *figures.notes]
    report["targets"] = _targets(report, design) if judged else {}
    for name, target in report["targets"].items():
        if not target["met"]:
            target["limited_by"] = _NO_FIGURE if target["got"] is None else design.limit(name, report)
    if judged and checks is None and design.spec.targets.area is not None:
        report["notes"].append("The area target is judged by `adcsmith build`: it needs the layout.")
    statuses = [check.status for check in (checks or {}).values()]
    report["passed"] = "fail" not in statuses and all(target["met"] for target in report["targets"].values())
    report["seconds"] = seconds
    return report


def _versions(design: Design) -> dict[str, str]:
    archives = {
        role: f"{archive.package} {archive.version}" for role, archive in design.process.archives.items()
    }
    return {"adcsmith": __version__, "klayout": metadata.version("klayout"), **archives}


def check_section(check: Check) -> dict[str, Any]:
    findings = [asdict(finding) for finding in check.findings[:FINDINGS_SHOWN]]
    return {
        "status": check.status,
        "violations": len(check.findings),
        "reason": check.reason,
        "findings": findings,
        **({"optional": True} if check.optional else {}),
    }


def _targets(report: Mapping[str, Any], design: Design) -> dict[str, dict[str, Any]]:
    """A target whose figure could not be had is not met."""
    achieved = design.achieved(report)
    if (area_um2 := report.get("area_um2")) is not None:
        achieved["area"] = Achieved(area_um2 * 1e-12, at_least=False)
    nested = report["spec"].get("adc", {}).get("targets", {})
    wishes = {name: value for name, value in nested.items() if name not in ("area", "power")} | report[
        "spec"
    ]["targets"]
    targets = {}
    for name, (got, at_least) in achieved.items():
        if (wanted := wishes.get(name)) is not None:
            met = got is not None and (got >= wanted if at_least else got <= wanted)
            targets[name] = {"wanted": wanted, "got": got, "met": bool(met)}
    return targets
