"""One design among many: its prediction, cut down to the figures by which designs are compared."""

import math
from collections.abc import Mapping
from typing import Any

from adcsmith.design.base import converter_figures
from adcsmith.flow.designs import design_of
from adcsmith.flow.document import document
from adcsmith.report.figures import lookup
from adcsmith.spec import AnySpec

_FIGURES = {
    "enob": "dynamic.enob",
    "energy_j": "energy_j.total",
    "area_um2": "area_um2",
    "power_w": "power_w",
    "walden_j": "walden_j",
    "sndr_db": "dynamic.sndr_db",
    "missing_codes": "linearity.missing_codes",
    "yield": "monte_carlo.yield",
}


def predicted(spec: AnySpec, *, with_area: bool = True) -> dict[str, Any]:
    """Its `summary`. Unlike in `predict`, the area is estimated, and held against its target."""
    design = design_of(spec)
    report = document(design, design.predict(None), {})
    found = summary(report)
    if with_area:
        from adcsmith_cells.layout.estimate import estimated_area_um2

        area_um2 = found["figures"]["area_um2"] = round(estimated_area_um2(design.circuit, design.process))
        if (wanted := spec.targets.area) is not None and area_um2 * 1e-12 > wanted:
            found["missed"]["area"] = {"wanted": wanted, "got": area_um2 * 1e-12}
    return found


def summary(report: Mapping[str, Any]) -> dict[str, Any]:
    """The `spec`, the `figures` and the targets `missed`, of a prediction or a build."""
    figures = {name: lookup(report, key) for name, key in _FIGURES.items()}
    judged = converter_figures(report)
    figures |= {"inl_lsb": judged["inl"].got, "dnl_lsb": judged["dnl"].got}
    for section in ("measured", "comparator"):
        figures |= {key: value for key, value in report.get(section, {}).items() if figures.get(key) is None}
    missed = {
        name: {"wanted": target["wanted"], "got": target["got"]}
        for name, target in report["targets"].items()
        if not target["met"]
    }
    if figures["missing_codes"]:  # whatever the targets, a build fails for it
        missed["missing_codes"] = {"wanted": 0, "got": figures["missing_codes"]}
    numbers = {k: float(v) for k, v in figures.items() if isinstance(v, int | float) and math.isfinite(v)}
    return {"spec": report["spec"], "figures": numbers, "missed": missed}
