"""One self-contained page about a build."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from klayout.db import DBox

from adcsmith.blocks.amplifier.duty import Response
from adcsmith.kinds.sar.diagrams import block_diagram, timing_diagram
from adcsmith.model.array import ArrayPrediction
from adcsmith.model.prediction import Linearity, Prediction
from adcsmith.report.figures import corner_table, description, figures, limits, round_table
from adcsmith.report.picture import Picture
from adcsmith.report.pins import bias_text, buses, pin_role
from adcsmith.report.plots import error_plot, noise_plot, response_plot, spectrum_plot, unit_map
from adcsmith.report.templating import render
from adcsmith.report.verdict import judge
from adcsmith.spec.quantity import with_prefix

Curves = Prediction | ArrayPrediction | Response | None

_HEADLINES = (
    "Gain",
    "Hysteresis, each way",
    "Apnea threshold",
    "Bandwidth",
    "Phase margin",
    "ENOB",
    "INL",
    "Input noise",
    "Delay",
    "Power",
    "Energy per decision",
    "Walden figure of merit",
    "Area",
)
_CONDITIONS = (
    ("Supply", "supply_v", "V"),
    ("High reference", "vrefp_v", "V"),
    ("Low reference", "vrefn_v", "V"),
    ("Input common mode", "common_mode_v", "V"),
    ("Input range", "input_range_v", "V"),
    ("Load", "load_f", "F"),
    ("Clock", "clock_hz", "Hz"),
    ("Start-up, before rst_n rises", "start_up_s", "s"),
    ("Clocks per conversion", "clocks_per_conversion", ""),
)


@dataclass(frozen=True)
class Artwork:
    """What is known of the layout's picture, and where the units of each capacitor lie."""

    picture: Picture
    units: Mapping[str, Sequence[DBox]]


def write_datasheet(
    report: Mapping[str, Any],
    curves: Curves,
    png: Path,
    path: Path,
    artwork: Artwork,
    before_layout: Linearity | None = None,
) -> None:
    """Sections that the report or `curves` lack, as for a block built alone, are left out."""
    rows = figures(report)
    interface = report["interface"]
    plots = {name: _data_url("image/svg+xml", svg) for name, svg in _plots(curves, before_layout).items()}
    if artwork.units:
        plots["units"] = _data_url("image/png", unit_map(artwork.units))
    diagrams = (
        {"Block diagram": block_diagram, "Timing": timing_diagram} if report["spec"]["kind"] == "sar" else {}
    )
    page = render(
        "datasheet.html.j2",
        report=report,
        description=description(report["spec"]),
        limits=limits(report),
        verdict=judge(report),
        figures=rows,
        rounds=round_table(report),
        corners=corner_table(report),
        headlines=[figure for figure in rows if figure.label in _HEADLINES],
        layout=_data_url("image/png", png.read_bytes()),
        picture=artwork.picture,
        plots=plots,
        diagrams={title: draw(report) for title, draw in diagrams.items()},
        input_hz=curves.dynamic.input_hz if isinstance(curves, Prediction) else None,
        pins=_pins(report),
        conditions=[
            (label, _span(interface[key], unit))
            for label, key, unit in _CONDITIONS
            if interface.get(key) is not None
        ]
        + [(pin, bias_text(bias)) for pin, bias in interface.get("bias", {}).items()],
        spec_text=yaml.safe_dump(
            report["spec"], sort_keys=False, default_flow_style=None, allow_unicode=True, width=56
        ),
        si=with_prefix,
    )
    path.write_text(page, encoding="utf-8")


def _pins(report: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    spec = report["spec"]
    if "tapeout" in report:
        pins = report["tapeout"]["pins"]
        firsts = {pin.partition("[")[0]: pin for pin in reversed(pins)}.values()
        return [(pin, net, pin_role(pin, spec)[1] * (pin in firsts)) for pin, net in pins.items()]
    return [(name + bits, *pin_role(name, spec)) for name, bits in buses(report["interface"]["pins"]).items()]


def _plots(curves: Curves, before: Linearity | None) -> dict[str, bytes]:
    if curves is None:
        return {}
    if isinstance(curves, Response):
        return {"response": response_plot(curves), "noise": noise_plot(curves)}
    bands = curves.monte_carlo.bands if isinstance(curves, Prediction) else {}
    plots = {
        "INL": error_plot(
            "INL", curves.linearity.inl_lsb, before.inl_lsb if before else None, bands.get("INL")
        ),
        "DNL": error_plot(
            "DNL", curves.linearity.dnl_lsb, before.dnl_lsb if before else None, bands.get("DNL")
        ),
    }
    if isinstance(curves, Prediction):
        plots["spectrum"] = spectrum_plot(curves.dynamic)
    return plots


def _span(value: float | list[float], unit: str) -> str:
    return " to ".join(
        with_prefix(end, unit, 4) for end in (value if isinstance(value, list | tuple) else [value])
    )


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
