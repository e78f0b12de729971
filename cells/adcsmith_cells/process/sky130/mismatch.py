"""The threshold mismatch of the transistors, as the PDK's models give it."""

# Sigma of one transistor's threshold in volts, at 1 µm² of gate: the PDK's `sw_mm_vth0_*` parameters.
_THRESHOLD_SIGMA_V_UM = {"n": 3.356e-3, "p": 5.856e-3, "n_low": 5.456e-3, "p_low": 1.089e-2}


def threshold_sigma_v(flavour: str, width: int, length: int, fingers: int) -> float:
    """The PDK scales the regular n transistor's mismatch up for a short or narrow finger."""
    width_um, length_um = width / 1e3, length / 1e3
    area_um2 = width_um * length_um
    small = (0.064 / length_um + 0.992) * (0.245 / width_um + 0.965) * (0.056 / area_um2 + 0.999)
    return float(
        _THRESHOLD_SIGMA_V_UM[flavour] * (small if flavour == "n" else 1) / (area_um2 * fingers) ** 0.5
    )
