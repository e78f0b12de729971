"""A front end's targets, and its parts of the reports."""

from collections.abc import Mapping

from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS
from adcsmith.core.goals import POWER_GOAL, Goal
from adcsmith.core.wording import Wording
from adcsmith.design.adc_rows import ACCURACY_ROWS, ADC_PARTS, COST_ROWS, YIELD_ROW
from adcsmith.design.amplifier_rows import AMPLIFIER_COLUMNS, BAND_ROWS, GAIN_ROW, NOISE_ROW, REJECTION_ROWS
from adcsmith.design.parts import LESS, FigureRow, Report, ReportParts

_NEF = Goal("nef", "nef", False, "{:.2f}".format)
_THD = Goal("thd", "thd", False, lambda share: f"{100 * share:.2g} %")
FRONT_END_GOALS = (
    AMPLIFIER_GOALS["noise"],
    _NEF,
    AMPLIFIER_GOALS["cmrr"],
    AMPLIFIER_GOALS["psrr"],
    _THD,
    POWER_GOAL,
)


def _listed(decimals: int, unit: str) -> Wording:
    return lambda values: f"{', '.join(f'{value:.{decimals}f}' for value in values)} {unit}"


def _test_step(at: Mapping[str, str], report: Report) -> str:
    return (
        f"Put a sine of 500 µV at 20 Hz between `{at['vinp']}` and `{at['vinn']}`. Once it has settled, "
        f"which can take a minute, `{at['vout']}` shows it at the gain."
    )


PARTS = ReportParts(
    figures=(
        *ACCURACY_ROWS,
        GAIN_ROW,
        FigureRow("Gain settings", "gains_db", _listed(1, "dB")),
        *BAND_ROWS,
        FigureRow("Upper corner, by tune", "low_passes_hz", _listed(0, "Hz")),
        NOISE_ROW,
        FigureRow("NEF", "measured.nef", _NEF.wording, _NEF),
        FigureRow("THD", "measured.thd", _THD.wording, _THD),
        *REJECTION_ROWS,
        YIELD_ROW,
        *COST_ROWS,
    ),
    objectives={"noise_v": LESS, "power_w": LESS, "area_um2": LESS},
    columns={**ADC_PARTS.columns, **AMPLIFIER_COLUMNS},
    how_it_works="It amplifies the difference of two electrodes through capacitors, "
    "so their DC level does not matter.",
    test_step=_test_step,
)
