"""The plot of a recording's run through the monitor."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from adcsmith.runtime.plotting import as_png, styled
from adcsmith.signals.results import Curve


def breathing_plot(
    output_v: Curve, window_v: tuple[float, float], run: Mapping[str, Any], title: str
) -> bytes:
    """The amplifier's output between the comparator's thresholds, and the intervals, as PNG."""
    figure = Figure(figsize=(11, 5.5), layout="constrained")
    figure.suptitle(title, fontsize=11, parse_math=False)
    above, below = figure.subplots(2, sharex=True)
    times = np.linspace(0, run["duration_s"], len(output_v.low), endpoint=False)
    styled(above, "", "Amplifier, from rest (V)")
    above.fill_between(times, output_v.low, output_v.high, color="#0b62d6", linewidth=0.6)
    for volts in window_v:
        above.axhline(volts, color="#d1770a", linewidth=0.8)
    timed = [breath for breath in run["breaths"] if breath["interval_s"] is not None]
    styled(below, "Time", "Breath to breath (s)")
    below.plot(*([breath[key] for breath in timed] for key in ("time_s", "interval_s")), ".", color="#0b62d6")
    below.axhline(run["threshold_s"], color="#cf222e", linewidth=0.8)
    for event, axes in product(run["events"], (above, below)):
        axes.axvspan(
            event["flagged_s"], event["end_s"] or run["duration_s"], color="#cf222e", alpha=0.2, lw=0
        )
    below.set(xlim=(0, run["duration_s"]), ylim=(0, None))
    below.xaxis.set_major_formatter(EngFormatter("s"))
    return as_png(figure, 120)
