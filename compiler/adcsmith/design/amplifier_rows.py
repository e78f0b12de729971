"""The report rows and columns that all amplifying kinds share."""

from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS
from adcsmith.core.wording import in_decibels, in_degrees, si
from adcsmith.design.parts import Columns, FigureRow

GAIN_ROW = FigureRow(
    "Gain", "measured.gain_db", in_decibels, AMPLIFIER_GOALS["gain"], headline=True, quoted=True
)
BAND_ROWS = (
    FigureRow("Lower corner", "measured.high_pass_hz", si("Hz"), quoted=True),
    FigureRow("Upper corner", "measured.low_pass_hz", si("Hz"), quoted=True),
)
NOISE_ROW = FigureRow(
    "Input noise", "measured.noise_v", si("V rms"), AMPLIFIER_GOALS["noise"], headline=True, quoted=True
)
REJECTION_ROWS = (
    FigureRow("CMRR", "measured.cmrr_db", in_decibels, AMPLIFIER_GOALS["cmrr"]),
    FigureRow("PSRR", "measured.psrr_db", in_decibels, AMPLIFIER_GOALS["psrr"]),
)
AMPLIFIER_COLUMNS: Columns = {
    "gain_db": ("Gain", in_decibels),
    "bandwidth_hz": ("Bandwidth", si("Hz")),
    "phase_margin_deg": ("Margin", in_degrees),
    "high_pass_hz": ("Lower corner", si("Hz")),
    "low_pass_hz": ("Upper corner", si("Hz")),
    "noise_v": ("Noise", si("V")),
}
