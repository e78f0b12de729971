"""One self-contained page about a build."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import yaml
from klayout.db import DBox

from adcsmith.core.ports import Port, bus_of, buses
from adcsmith.core.wording import with_prefix
from adcsmith.design.assessment import Assessment
from adcsmith.design.outcome import Outcome
from adcsmith.design.parts import Report, parts_of
from adcsmith.design.templating import render
from adcsmith.report.figures import (
    bias_text,
    corner_table,
    drive_table,
    figures,
    range_table,
    range_text,
    round_table,
)
from adcsmith.report.picture import Picture
from adcsmith.report.plots import error_plot, noise_plot, response_plot, spectrum_plot, unit_map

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
    """The layout picture's geometry, and the positions of each capacitor's units."""

    picture: Picture
    units: Mapping[str, Sequence[DBox]]


def write_datasheet(outcome: Outcome, report: Report, png: Path, path: Path, artwork: Artwork) -> None:
    """Write the datasheet, without the sections that the design lacks, as a block built alone does."""
    found, spec, interface = outcome.assessment, outcome.design.spec, report["interface"]
    parts = parts_of(spec)
    rows = figures(report, parts.figures)
    plots = {name: _data_url("image/svg+xml", svg) for name, svg in _plots(found).items()}
    if artwork.units:
        plots["units"] = _data_url("image/png", unit_map(artwork.units))
    conditions = [
        (label, _span(interface[key], unit)) for label, key, unit in _CONDITIONS if key in interface
    ]
    page = render(
        __package__,
        "datasheet.html.j2",
        report=report,
        description=spec.description,
        limits=report["limits"],
        figures=rows,
        rounds=round_table(report, parts.columns),
        corners=corner_table(report, parts.columns),
        operating_range=range_text(report["operating_range"]) if "operating_range" in report else None,
        ranges=range_table(report, parts.ranged or parts.columns),
        drive=drive_table(report),
        headlines=[figure for figure in rows if figure.row.headline],
        layout=_data_url("image/png", png.read_bytes()),
        picture=artwork.picture,
        plots=plots,
        diagrams={title: draw(report) for title, draw in parts.diagrams.items()},
        input_hz=found.prediction.dynamic.input_hz if found.prediction else None,
        pins=_pins(outcome.design.macro_ports, report),
        conditions=conditions + [(pin, bias_text(bias)) for pin, bias in interface.get("bias", {}).items()],
        spec_text=yaml.safe_dump(
            report["spec"], sort_keys=False, default_flow_style=None, allow_unicode=True, width=56
        ),
        si=with_prefix,
    )
    path.write_text(page, encoding="utf-8")


def _pins(ports: Mapping[str, Port], report: Report) -> list[tuple[str, str, str]]:
    """Each bus with its direction; in a tile, each pin with the tile's pin."""
    if "tapeout" in report:
        firsts = {bus_of(pin): pin for pin in reversed(list(ports))}.values()
        return [
            (pin, net, ports[pin].purpose * (pin in firsts)) for pin, net in report["tapeout"]["pins"].items()
        ]
    types = {bus_of(pin): port for pin, port in ports.items()}
    return [(name + bits, types[name].direction, types[name].purpose) for name, bits in buses(ports).items()]


def _plots(found: Assessment) -> dict[str, bytes]:
    if found.response:
        return {"response": response_plot(found.response), "noise": noise_plot(found.response)}
    if (linearity := found.linearity) is None:
        return {}
    before = found.linearity_before_layout
    bands = found.prediction.monte_carlo.bands if found.prediction else {}
    plots = {
        "INL": error_plot("INL", linearity.inl_lsb, before.inl_lsb if before else None, bands.get("INL")),
        "DNL": error_plot("DNL", linearity.dnl_lsb, before.dnl_lsb if before else None, bands.get("DNL")),
    }
    return plots | ({"spectrum": spectrum_plot(found.prediction.dynamic)} if found.prediction else {})


def _span(value: float | list[float], unit: str) -> str:
    return " to ".join(
        with_prefix(end, unit, 4) for end in (value if isinstance(value, list | tuple) else [value])
    )


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
