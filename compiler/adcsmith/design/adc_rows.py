"""The targets of any ADC, and how its figures are shown."""

from adcsmith.core.goals import POWER_GOAL, Goal
from adcsmith.core.wording import in_decibels, in_lsb, lsb_range, si, signed, volt_range
from adcsmith.design.parts import LESS, MORE, POWER_ROW, WORST_CORNER_ROW, FigureRow, ReportParts


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %"


_bits = "{:.2f} bits".format
ENOB_GOAL = Goal("enob", "enob", True, _bits, additive=True)
YIELD_GOAL = Goal("yield", "yield", True, _percent, additive=True)
INL_GOAL, DNL_GOAL = Goal("inl", "inl_lsb", False, in_lsb), Goal("dnl", "dnl_lsb", False, in_lsb)
GAIN_ERROR_GOAL = Goal("gain_error", "gain_error", False, lambda error: f"{100 * error:.2f} %")
OFFSET_GOAL = Goal("offset", "offset_sigma_v", False, si("V"))
# The goals that must hold at every corner. Power and area are the typical corner's.
ACCURACY_GOALS = (ENOB_GOAL, YIELD_GOAL, INL_GOAL, DNL_GOAL, GAIN_ERROR_GOAL, OFFSET_GOAL)
ADC_GOALS = (*ACCURACY_GOALS, POWER_GOAL)

ACCURACY_ROWS = (
    FigureRow("ENOB", "dynamic.enob", _bits, ENOB_GOAL, headline=True, quoted=True),
    FigureRow("SNDR", "dynamic.sndr_db", in_decibels),
    FigureRow("SFDR", "dynamic.sfdr_db", in_decibels),
    FigureRow("INL", "linearity.inl_lsb", lsb_range, INL_GOAL, headline=True, quoted=True),
    FigureRow("DNL", "linearity.dnl_lsb", lsb_range, DNL_GOAL, quoted=True),
    FigureRow("Missing codes", "linearity.missing_codes", str),
    FigureRow(
        "Gain error", "linearity.gain_error", lambda error: f"{signed(100 * error, 2)} %", GAIN_ERROR_GOAL
    ),
    FigureRow("Offset, 1σ", "monte_carlo.offset_sigma_v", si("V"), OFFSET_GOAL),
    FigureRow("Input range", "interface.input_range_v", volt_range, quoted=True),
)
YIELD_ROW = FigureRow("Yield", "monte_carlo.yield", _percent, YIELD_GOAL)
WORST_CASE_ROWS = (
    FigureRow("Dies with every code", "monte_carlo.all_codes_yield", _percent),
    FigureRow("ENOB, worst corner", "worst_case.enob", _bits, quoted=True),
    FigureRow("Every code, worst corner", "worst_case.all_codes_yield", _percent),
    FigureRow("Supply rejection, steady", "supply_rejection_db.steady", in_decibels),
    FigureRow("Supply rejection, ripple", "supply_rejection_db.ripple", in_decibels),
)
COST_ROWS = (
    FigureRow("DAC switching energy", "dac_energy_cv2", "{:.1f} C·Vref²".format),
    FigureRow("Energy per conversion", "energy_j.total", si("J")),
    POWER_ROW,
    FigureRow("Powered down", "power_down_w", si("W")),
    FigureRow("Highest rate, 27 °C", "timing.highest_rate_hz", si("S/s")),
    FigureRow("Highest rate, all corners", "corners.highest_safe_rate_hz", si("S/s"), quoted=True),
    WORST_CORNER_ROW,
    FigureRow("Walden figure of merit", "walden_j", si("J/step"), headline=True),
)
ADC_PARTS = ReportParts(
    figures=(*ACCURACY_ROWS, YIELD_ROW, *WORST_CASE_ROWS, *COST_ROWS),
    objectives={"enob": MORE, "energy_j": LESS, "area_um2": LESS},
    columns={
        "unit_f": ("Unit", si("F")),
        "inl_lsb": ("INL", lambda inl: lsb_range(inl) if isinstance(inl, list) else in_lsb(inl)),
        "enob": ("ENOB", "{:.2f}".format),
        "noise_v": ("Noise", si("V")),
        "offset_drift_lsb": ("Drift, 1σ", "{:.2f} LSB".format),
        "highest_rate_hz": ("Highest rate", si("S/s")),
        "limited_by": ("Limited by", str),
        "droop_lsb": ("Droop, at most", "{:.2f} LSB".format),
    },
    ranged={
        "enob": ("ENOB", _bits),
        "inl_lsb": ("Peak INL, median die", in_lsb),
        "dnl_lsb": ("Peak DNL, median die", in_lsb),
        "all_codes_yield": ("Dies with every code", _percent),
        "offset_sigma_v": ("Offset, 1σ", si("V")),
        "gain_error": ("Gain error", GAIN_ERROR_GOAL.wording),
        "input_span_v": ("Input span", si("V")),
        "power_w": ("Power", si("W")),
        "highest_rate_hz": ("Highest rate", si("S/s")),
    },
)
