"""The datasheet's plots, as SVG, and that of a recording."""

import io
from collections.abc import Mapping, Sequence
from itertools import chain, cycle, product
from typing import Any

import numpy as np
from klayout.db import DBox
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter
from numpy.typing import NDArray

from adcsmith.blocks.amplifier.duty import Response
from adcsmith.model.prediction import BAND, Dynamic, Floats
from adcsmith.signals.results import Curve, Results

_GREY = "#57606a"
_SMALLEST_SCALE_LSB = 0.01  # or rounding error would fill the plot and look like a fault


def error_plot(name: str, lsb: Floats, before: Floats | None = None, band: Floats | None = None) -> bytes:
    """INL or DNL against code, as extracted, `before` layout, and over the dies; curves start at code 1."""
    figure, axes = _axes("Code", f"{name} (LSB)", (4.8, 3.0))
    steps = np.arange(1, len(lsb) + 1)
    if band is not None:
        axes.fill_between(
            steps,
            band[0],
            band[1],
            color="#c5daf7",
            linewidth=0.5,
            step="mid",
            label=f"{BAND[0]} to {BAND[1]} % of dies",
        )
    axes.plot(steps, lsb, color="#0b62d6", linewidth=0.8, drawstyle="steps-mid", label="Extracted")
    if before is not None:
        axes.plot(steps, before, color="#d1770a", linewidth=0.8, label="Before layout")
        figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=8)
    codes = 1 << len(lsb).bit_length()
    reach = 1.15 * max(
        _SMALLEST_SCALE_LSB, *(float(np.abs(each).max()) for each in (lsb, before, band) if each is not None)
    )
    axes.set(xlim=(0, codes), ylim=(-reach, reach), xticks=np.linspace(0, codes, 5))
    return _svg(figure)


def unit_map(units: Mapping[str, Sequence[DBox]]) -> bytes:
    """Each unit where the layout has it, coloured by its capacitor, as PNG."""
    whole = sum((box for boxes in units.values() for box in boxes), DBox())
    figure, axes = _axes(
        "µm", "µm", (5.2, float(np.clip(3.6 * whole.height() / whole.width() + 0.6, 3.0, 5.6)))
    )
    ranked = sorted(units, key=lambda net: (-len(units[net]), net))
    # The two largest are three quarters of the array, so they recede.
    colours = chain(("#dfe5ec", "#aebbcb"), cycle(colormaps["tab10"](range(10))))
    for net, colour in zip(ranked, colours, strict=False):
        shapes = [
            [(b.left, b.bottom), (b.right, b.bottom), (b.right, b.top), (b.left, b.top)] for b in units[net]
        ]
        axes.add_collection(PolyCollection(shapes, facecolor=colour, linewidth=0))
        axes.plot([], [], "s", color=colour, label=f"{net} × {len(shapes)}")
    axes.set(xlim=(whole.left, whole.right), ylim=(whole.bottom, whole.top), aspect="equal")
    axes.grid(False)
    figure.legend(
        loc="outside right center",
        frameon=False,
        fontsize=7 if len(units) > 16 else 8,
        ncols=1 + len(units) // 25,
    )
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=170)
    return stream.getvalue()


def spectrum_plot(dynamic: Dynamic) -> bytes:
    figure, axes = _axes("Frequency", "Amplitude (dBFS)", (9.8, 3.0))
    floor = float(np.floor(np.median(dynamic.spectrum_dbfs) / 10) * 10 - 20)
    axes.plot(
        dynamic.frequencies_hz, np.maximum(dynamic.spectrum_dbfs, floor), color="#0b62d6", linewidth=0.6
    )
    axes.set(xlim=(0, dynamic.frequencies_hz[-1]), ylim=(floor, 5))
    axes.xaxis.set_major_formatter(EngFormatter("Hz"))
    return _svg(figure)


def response_plot(response: Response) -> bytes:
    figure, axes = _axes("Frequency", "Gain (dB)", (4.8, 3.0))
    shown = _worth_showing(response)
    axes.semilogx(response.hertz[shown], 20 * np.log10(np.abs(response.gain[shown])), color="#0b62d6")
    phases = axes.twinx()
    phases.semilogx(
        response.hertz[shown],
        np.degrees(np.unwrap(np.angle(response.gain)))[shown],
        color="#d1770a",
        linewidth=0.9,
    )
    _styled(phases, "", "Phase (°), in orange").grid(False)
    axes.xaxis.set_major_formatter(EngFormatter("Hz"))
    return _svg(figure)


def noise_plot(response: Response) -> bytes:
    figure, axes = _axes("Frequency", "Input noise (V/√Hz)", (4.8, 3.0))
    shown = _worth_showing(response)
    axes.loglog(response.hertz[shown], response.noise[shown], color="#0b62d6")
    axes.xaxis.set_major_formatter(EngFormatter("Hz"))
    return _svg(figure)


def _worth_showing(response: Response) -> NDArray[np.bool_]:
    """From well below the first corner until the gain is small."""
    size = np.abs(response.gain)
    last_hz = response.hertz[np.argmax((size < 0.1) & (np.arange(len(size)) > np.argmax(size)))]
    return (response.hertz >= min(response.falls_to(size.max() / 2) / 1e4, 1.0)) & (
        response.hertz <= max(last_hz, 1e3)
    )


def signal_plot(results: Results, title: str) -> bytes:
    """Input, error and energy over time, as PNG. Where many samples share a pixel, a band spans them."""
    figure = Figure(figsize=(11, 7), layout="constrained")
    figure.suptitle(title, fontsize=11, parse_math=False)
    curves = {
        "Input (V)": results.input_v,
        "Error (LSB)": results.error_lsb,
        "Energy per conversion": results.energy_j,
    }
    duration_s = results.samples / results.behaviour.sample_rate_hz
    rows = figure.subplots(len(curves), sharex=True)
    for axes, (label, curve) in zip(rows, curves.items(), strict=True):
        times = np.linspace(0, duration_s, len(curve.low), endpoint=False)
        _styled(axes, "Time" * (axes is rows[-1]), label)
        axes.fill_between(times, curve.low, curve.high, color="#8db8f0", linewidth=0.6)
        axes.plot(times, curve.mean, color="#0b62d6", linewidth=0.8, marker="." * (len(times) < 100))
        axes.margins(x=0.005)
    for end in results.behaviour.input_range_v if results.clipped else ():
        rows[0].axhline(end, color="#cf222e", linewidth=0.8)
    rows[-1].xaxis.set_major_formatter(EngFormatter("s"))
    rows[-1].yaxis.set_major_formatter(EngFormatter("J"))
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=120)
    return stream.getvalue()


def breathing_plot(
    output_v: Curve, window_v: tuple[float, float], run: Mapping[str, Any], title: str
) -> bytes:
    """The amplifier's output between the comparator's thresholds, and the intervals, as PNG."""
    figure = Figure(figsize=(11, 5.5), layout="constrained")
    figure.suptitle(title, fontsize=11, parse_math=False)
    above, below = figure.subplots(2, sharex=True)
    times = np.linspace(0, run["duration_s"], len(output_v.low), endpoint=False)
    _styled(above, "", "Amplifier, from rest (V)")
    above.fill_between(times, output_v.low, output_v.high, color="#0b62d6", linewidth=0.6)
    for volts in window_v:
        above.axhline(volts, color="#d1770a", linewidth=0.8)
    timed = [breath for breath in run["breaths"] if breath["interval_s"] is not None]
    _styled(below, "Time", "Breath to breath (s)")
    below.plot(*([breath[key] for breath in timed] for key in ("time_s", "interval_s")), ".", color="#0b62d6")
    below.axhline(run["threshold_s"], color="#cf222e", linewidth=0.8)
    for event, axes in product(run["events"], (above, below)):
        axes.axvspan(
            event["flagged_s"], event["end_s"] or run["duration_s"], color="#cf222e", alpha=0.2, lw=0
        )
    below.set(xlim=(0, run["duration_s"]), ylim=(0, None))
    below.xaxis.set_major_formatter(EngFormatter("s"))
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=120)
    return stream.getvalue()


def _axes(x_label: str, y_label: str, inches: tuple[float, float]) -> tuple[Figure, Axes]:
    # A bare Figure, not pyplot: no backend is chosen and the caller's own plots are left alone.
    figure = Figure(figsize=inches, layout="constrained")
    return figure, _styled(figure.subplots(), x_label, y_label)


def _styled(axes: Axes, x_label: str, y_label: str) -> Axes:
    axes.set_xlabel(x_label, color=_GREY, fontsize=9)
    axes.set_ylabel(y_label, color=_GREY, fontsize=9)
    axes.tick_params(colors=_GREY, labelsize=8, length=0)
    axes.grid(color="#e4e8ec", linewidth=0.6)
    for spine in axes.spines.values():
        spine.set_color("#d0d7de")
    return axes


def _svg(figure: Figure) -> bytes:
    stream = io.BytesIO()
    with rc_context({"svg.hashsalt": "adcsmith"}):  # the same plot gives the same bytes
        figure.savefig(stream, format="svg", metadata={"Date": None})
    return stream.getvalue()
