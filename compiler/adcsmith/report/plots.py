"""The datasheet's plots."""

from collections.abc import Mapping, Sequence
from itertools import chain, cycle

import numpy as np
from klayout.db import DBox
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.ticker import EngFormatter
from numpy.typing import NDArray

from adcsmith.model.prediction import BAND, Dynamic, Floats
from adcsmith.model.response import Response
from adcsmith.runtime.plotting import as_png, as_svg, new_axes, styled

_SMALLEST_SCALE_LSB = 0.01  # or rounding error would fill the plot and look like a fault


def error_plot(name: str, lsb: Floats, before: Floats | None = None, band: Floats | None = None) -> bytes:
    """INL or DNL against code, as extracted, `before` layout, and over the dies; curves start at code 1."""
    figure, axes = new_axes("Code", f"{name} (LSB)", (4.8, 3.0))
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
    return as_svg(figure)


def unit_map(units: Mapping[str, Sequence[DBox]]) -> bytes:
    """Each unit where the layout has it, coloured by its capacitor, as PNG."""
    whole = sum((box for boxes in units.values() for box in boxes), DBox())
    figure, axes = new_axes(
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
    return as_png(figure, 170)


def spectrum_plot(dynamic: Dynamic) -> bytes:
    figure, axes = new_axes("Frequency", "Amplitude (dBFS)", (9.8, 3.0))
    floor = float(np.floor(np.median(dynamic.spectrum_dbfs) / 10) * 10 - 20)
    axes.plot(
        dynamic.frequencies_hz, np.maximum(dynamic.spectrum_dbfs, floor), color="#0b62d6", linewidth=0.6
    )
    axes.set(xlim=(0, dynamic.frequencies_hz[-1]), ylim=(floor, 5))
    axes.xaxis.set_major_formatter(EngFormatter("Hz"))
    return as_svg(figure)


def response_plot(response: Response) -> bytes:
    figure, axes = new_axes("Frequency", "Gain (dB)", (4.8, 3.0))
    shown = _worth_showing(response)
    axes.semilogx(response.hertz[shown], 20 * np.log10(np.abs(response.gain[shown])), color="#0b62d6")
    phases = axes.twinx()
    phases.semilogx(
        response.hertz[shown],
        np.degrees(np.unwrap(np.angle(response.gain)))[shown],
        color="#d1770a",
        linewidth=0.9,
    )
    styled(phases, "", "Phase (°), in orange").grid(False)
    axes.xaxis.set_major_formatter(EngFormatter("Hz"))
    return as_svg(figure)


def noise_plot(response: Response) -> bytes:
    figure, axes = new_axes("Frequency", "Input noise (V/√Hz)", (4.8, 3.0))
    shown = _worth_showing(response)
    axes.loglog(response.hertz[shown], response.noise[shown], color="#0b62d6")
    axes.xaxis.set_major_formatter(EngFormatter("Hz"))
    return as_svg(figure)


def _worth_showing(response: Response) -> NDArray[np.bool_]:
    """A mask of the frequencies to plot: from well below the first corner until the gain is small."""
    size = np.abs(response.gain)
    last_hz = response.hertz[np.argmax((size < 0.1) & (np.arange(len(size)) > np.argmax(size)))]
    return (response.hertz >= min(response.falls_to(size.max() / 2) / 1e4, 1.0)) & (
        response.hertz <= max(last_hz, 1e3)
    )
