"""A converter's block diagram and timing diagram, as SVG."""

from collections.abc import Mapping
from typing import Any

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.design.templating import render

_WIDTH, _LEFT, _SWING = 960, 110, 20


def block_diagram(report: Mapping[str, Any]) -> str:
    spec = report["spec"]
    dac = SCHEMES[spec["switching"]](spec["resolution"])
    pins = report.get("tapeout", report["interface"])["pins"]
    return render(
        __package__,
        "blocks.html.j2",
        spec=spec,
        on_bottom=dac.samples_on_bottom,
        rests={"p": dac.top_rest.value, "n": dac.top_rest.value if dac.samples_on_bottom else "vcm"},
        references=[pin for pin in ("vrefp", "vrefn", "vcm") if pin in pins],
        units=sum(
            each["units"]
            for each in report.get("dac", {}).get("capacitors", [])
            if each["top"].endswith("_p")
        ),
    )


def timing_diagram(report: Mapping[str, Any]) -> str:
    """The timing diagram, from the clock before a conversion to the second clock of the next."""
    spec, each = report["spec"], report["interface"]["clocks_per_conversion"]
    asynchronous, decisions = spec["timing"] == "asynchronous", spec["resolution"] + spec["redundancy"]
    burst = not asynchronous and report.get("timing", {}).get("self_timed", False)
    decisions //= 2 if spec["switching"] == "two-bit" else 1
    total, sampling = each + 3, 1 if asynchronous else each - decisions
    early = 0.5 * (not asynchronous and SCHEMES[spec["switching"]](spec["resolution"]).samples_on_bottom)
    step = 0.7 * (each - 1) / decisions if asynchronous else 2 / decisions if burst else 1.0
    instant = sampling - early
    opening, deciding = (instant - 0.5, instant) if burst else (0, sampling)

    def x(clocks: float) -> float:
        return round(_LEFT + (_WIDTH - _LEFT) * min(clocks, total) / total, 1)

    def wave(highs: list[tuple[float, float]]) -> str:
        pulses = (
            f"H{x(rise)}V0H{x(fall)}" + f"V{_SWING}" * (fall < total) for rise, fall in highs if rise < total
        )
        return f"M{_LEFT} {_SWING}{''.join(pulses)}H{_WIDTH}"

    starts = (1, 1 + each)
    waves = {
        "clk": wave([(n, n + 0.5) for n in range(total)]),
        "en": wave([(0.4, total)]),
        "sampling": wave([(start + opening, start + instant) for start in starts]),
        "comparing": wave(
            [
                (start + deciding + (n + 0.5) * step, start + deciding + (n + 1) * step)
                for start in starts
                for n in range(decisions)
            ]
        ),
        "valid": wave([(1 + each, 2 + each)]),
    }
    return render(
        __package__,
        "timing.html.j2",
        waves=waves,
        ticks=[x(n) for n in range(total + 1)],
        change=x(1 + each),
        swing=_SWING,
    )
