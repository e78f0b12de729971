"""Assembling report.json: figures first, then the verdict on them."""

from collections.abc import Mapping
from dataclasses import asdict
from importlib import metadata
from typing import Any

from adcsmith import __version__
from adcsmith.checks import Check
from adcsmith.flow.designs import Design, Figures
from adcsmith.flow.limits import limit

FORMAT = 1
FINDINGS_SHOWN = 20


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
    report["notes"] = list(design.plan.notes)
    report["targets"] = _targets(report) if judged else {}
    for name, target in report["targets"].items():
        if not target["met"]:
            target["limited_by"] = limit(name, report, design)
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
    }


def _targets(report: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """A target whose figure could not be had is not met."""
    dies, area_um2 = report.get("monte_carlo", {}), report.get("area_um2")

    def worst(key: str) -> float | None:
        """Of the nominal die and the median one."""
        if "linearity" not in report:
            return None
        return float(max(*map(abs, report["linearity"][key]), dies.get(key, {}).get("p50", 0.0)))

    floors = {"enob": report.get("dynamic", {}).get("enob"), "yield": dies.get("yield")}
    ceilings = {"inl": worst("inl_lsb"), "dnl": worst("dnl_lsb"), "power": report.get("power_w")}
    if area_um2 is not None:
        ceilings["area"] = area_um2 * 1e-12
    targets = {}
    for name, got in (floors | ceilings).items():
        if (wanted := report["spec"]["targets"].get(name)) is not None:
            met = got is not None and (got >= wanted if name in floors else got <= wanted)
            targets[name] = {"wanted": wanted, "got": got, "met": bool(met)}
    return targets
