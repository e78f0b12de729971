"""The threshold mismatch of the transistors, as the PDK's models give it."""

# Sigma of one transistor's threshold in volts, at 1 µm² of gate: the PDK's `*_delvto_mm` parameters.
_THRESHOLD_SIGMA_V_UM = {"n": 3.9e-3, "p": 2.2e-3}
# The PDK also gives each transistor, however wide, a sigma of 2 nm in length. By length, this is the gate
# voltage that is worth as much, just above the threshold.
_LENGTHS = (130, 150, 180, 200, 250, 300, 500)
_LENGTH_SIGMA_MV = {
    "n": (2.3, 2.1, 1.4, 1.1, 0.57, 0.32, 0.04),
    "p": (0.85, 0.36, 0.17, 0.14, 0.11, 0.1, 0.1),
}


def threshold_sigma_v(flavour: str, width: int, length: int, fingers: int) -> float:
    import numpy as np  # slow to import, and loading a process does not need it

    polarity = flavour[0]
    by_area = _THRESHOLD_SIGMA_V_UM[polarity] / (width * length * fingers * 1e-6) ** 0.5
    return float(np.hypot(by_area, 1e-3 * np.interp(length, _LENGTHS, _LENGTH_SIGMA_MV[polarity])))
