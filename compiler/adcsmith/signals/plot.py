"""The plot of a recording's run through a converter."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from adcsmith.runtime.plotting import as_png, styled
from adcsmith.signals.results import Results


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
        styled(axes, "Time" * (axes is rows[-1]), label)
        axes.fill_between(times, curve.low, curve.high, color="#8db8f0", linewidth=0.6)
        axes.plot(times, curve.mean, color="#0b62d6", linewidth=0.8, marker="." * (len(times) < 100))
        axes.margins(x=0.005)
    for end in results.behaviour.input_range_v if results.clipped else ():
        rows[0].axhline(end, color="#cf222e", linewidth=0.8)
    rows[-1].xaxis.set_major_formatter(EngFormatter("s"))
    rows[-1].yaxis.set_major_formatter(EngFormatter("J"))
    return as_png(figure, 120)
