"""Width and length of the transistors that the ladder converters do not size."""

# The flavour and one finger of the switches to each reference. The low thresholds leak when hot.
LADDER_SWITCHES = {
    "regular": (("n", (2000, 150)), ("p", (4000, 200))),
    "low": (("n_low", (2000, 150)), ("p_low", (4000, 350))),
}
SMALL_N, SMALL_P, WEAK, FOOTER = (840, 150), (1500, 350), (420, 2000), (840, 3000)
