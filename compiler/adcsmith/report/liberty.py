"""A Liberty view, so that a timing analyser sees the macro's digital pins."""

from collections.abc import Mapping
from typing import Any

from adcsmith.report.pins import pin_directions
from adcsmith.report.templating import render

_SHARES = {"delay": 1.0, "edge": 0.6}  # the report has whole edges, and Liberty 20 to 80 % of one
_LOADS_PF = (0.001, 0.02, 0.05, 0.1, 0.2)


def liberty(report: Mapping[str, Any]) -> str:
    interface, timing = report["interface"], report.get("digital_pins", {})
    directions = pin_directions(interface["pins"], report["spec"])
    groups: dict[str, list[dict[str, Any]]] = {}
    for pin, direction in directions.items():
        if direction not in ("power", "ground"):
            figures = timing.get(pin, {})
            tables = {key: _against_load(figures, key) for key in ("delay", "edge") if f"{key}_s" in figures}
            groups.setdefault(pin.partition("[")[0], []).append(
                {"name": pin, "direction": direction, **figures, **tables}
            )
    return render(
        "macro.lib.j2",
        report=report,
        interface=interface,
        groups=groups,
        loads=", ".join(map(str, _LOADS_PF)),
        supplies={
            pin: direction for pin, direction in directions.items() if direction in ("power", "ground")
        },
        digital_supply="dvdd" if "dvdd" in directions else "vdd",
    )


def _against_load(figures: Mapping[str, Any], key: str) -> str:
    """Nanoseconds. A lighter load than the simulated one is given no credit."""
    extra_f = (max(load * 1e-12 - figures["load_f"], 0.0) for load in _LOADS_PF)
    return ", ".join(
        f"{1e9 * _SHARES[key] * (figures[f'{key}_s'] + figures[f'{key}_ohm'] * farads):.4f}"
        for farads in extra_f
    )
