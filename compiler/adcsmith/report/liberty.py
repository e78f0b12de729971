"""A Liberty view, so that a timing analyser sees the macro's digital pins."""

from collections.abc import Mapping
from typing import Any

from adcsmith.core.ports import Port, Signal, bus_of
from adcsmith.design.templating import render

_SHARES = {"delay": 1.0, "edge": 0.6}  # the report has whole edges, and Liberty 20 to 80 % of one
_LOADS_PF = (0.001, 0.02, 0.05, 0.1, 0.2)


def liberty(report: Mapping[str, Any], ports: Mapping[str, Port]) -> str:
    interface, timing = report["interface"], report.get("digital_pins", {})
    directions = {pin: port.direction for pin, port in ports.items()}
    rails = {port.signal: pin for pin, port in ports.items() if port.is_rail}
    groups: dict[str, list[dict[str, Any]]] = {}
    for pin, direction in directions.items():
        if direction not in ("power", "ground"):
            figures = timing.get(pin, {})
            tables = {key: _against_load(figures, key) for key in ("delay", "edge") if f"{key}_s" in figures}
            groups.setdefault(bus_of(pin), []).append(
                {"name": pin, "direction": direction, **figures, **tables}
            )
    return render(
        __package__,
        "macro.lib.j2",
        report=report,
        interface=interface,
        groups=groups,
        loads=", ".join(map(str, _LOADS_PF)),
        supplies={
            pin: direction for pin, direction in directions.items() if direction in ("power", "ground")
        },
        digital_supply=rails.get(Signal.DIGITAL_SUPPLY) or rails.get(Signal.SUPPLY),
    )


def _against_load(figures: Mapping[str, Any], key: str) -> str:
    """A Liberty row of times by load, in nanoseconds. A load below the simulated one gets the same time."""
    extra_f = (max(load * 1e-12 - figures["load_f"], 0.0) for load in _LOADS_PF)
    return ", ".join(
        f"{1e9 * _SHARES[key] * (figures[f'{key}_s'] + figures[f'{key}_ohm'] * farads):.4f}"
        for farads in extra_f
    )
