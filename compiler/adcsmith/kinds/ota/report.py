"""An amplifier's parts of the reports."""

from collections.abc import Mapping

from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS
from adcsmith.core.wording import si, with_prefix
from adcsmith.design.amplifier_rows import AMPLIFIER_COLUMNS, GAIN_ROW, NOISE_ROW, REJECTION_ROWS
from adcsmith.design.parts import LESS, MORE, POWER_ROW, WORST_CORNER_ROW, FigureRow, Report, ReportParts


def _row(label: str, goal_name: str, leading: bool = False) -> FigureRow:
    goal = AMPLIFIER_GOALS[goal_name]
    return FigureRow(label, f"measured.{goal.metric}", goal.wording, goal, headline=leading, quoted=leading)


def _test_step(at: Mapping[str, str], report: Report) -> str:
    middle = with_prefix(report["interface"]["common_mode_v"], "V")
    return (
        f"Join `{at['vout']}` to `{at['vinn']}`, and put a small sine about {middle} on `{at['vinp']}`. "
        "The output follows it up to the bandwidth."
    )


PARTS = ReportParts(
    figures=(
        GAIN_ROW,
        _row("Bandwidth", "bandwidth", leading=True),
        _row("Phase margin", "phase_margin", leading=True),
        _row("Slew rate", "slew_rate"),
        NOISE_ROW,
        _row("Noise at 1 kHz", "noise_density"),
        FigureRow("Offset from the design", "measured.offset_v", si("V")),
        _row("Offset from mismatch", "offset"),
        *REJECTION_ROWS,
        POWER_ROW,
        WORST_CORNER_ROW,
    ),
    objectives={"gain_db": MORE, "bandwidth_hz": MORE, "power_w": LESS, "area_um2": LESS},
    columns=AMPLIFIER_COLUMNS,
    how_it_works="Its output is a current, in proportion to the difference of its inputs; "
    "it drives a capacitive load.",
    test_step=_test_step,
)
