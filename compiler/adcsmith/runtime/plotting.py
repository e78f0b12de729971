"""The style that all plots share, and their bytes."""

import io

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_GREY = "#57606a"


def new_axes(x_label: str, y_label: str, inches: tuple[float, float]) -> tuple[Figure, Axes]:
    # A bare Figure, not pyplot: no backend is chosen and the caller's own plots are left alone.
    figure = Figure(figsize=inches, layout="constrained")
    return figure, styled(figure.subplots(), x_label, y_label)


def styled(axes: Axes, x_label: str, y_label: str) -> Axes:
    axes.set_xlabel(x_label, color=_GREY, fontsize=9)
    axes.set_ylabel(y_label, color=_GREY, fontsize=9)
    axes.tick_params(colors=_GREY, labelsize=8, length=0)
    axes.grid(color="#e4e8ec", linewidth=0.6)
    for spine in axes.spines.values():
        spine.set_color("#d0d7de")
    return axes


def as_svg(figure: Figure) -> bytes:
    stream = io.BytesIO()
    with rc_context({"svg.hashsalt": "adcsmith"}):  # the same plot gives the same bytes
        figure.savefig(stream, format="svg", metadata={"Date": None})
    return stream.getvalue()


def as_png(figure: Figure, dpi: int) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=dpi)
    return stream.getvalue()
