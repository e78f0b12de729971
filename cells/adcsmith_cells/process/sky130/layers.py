"""GDS layer and datatype of each named layer."""

_METALS = {"li1": 67, "met1": 68, "met2": 69, "met3": 70, "met4": 71, "met5": 72}
# The PDK's cmm5.waffleDrop. Magic reads such a mark as an obstruction: on the metals of an array, it then
# extracts a fourteenth of a MOM unit's capacitance.
NO_FILL = {"met5": (117, 4)}

LAYERS: dict[str, tuple[int, int]] = {
    "nwell": (64, 20),
    "diff": (65, 20),
    "tap": (65, 44),
    "poly": (66, 20),
    "poly.short": (66, 15),
    "poly.res": (66, 13),
    "poly.pin": (66, 16),
    "poly.label": (66, 5),
    "nwell.pin": (64, 16),
    "nwell.label": (64, 5),
    "substrate.pin": (122, 16),
    "substrate.label": (64, 59),
    "rpm": (86, 20),
    "urpm": (79, 20),
    "licon": (66, 44),
    "mcon": (67, 44),
    "via": (68, 44),
    "via2": (69, 44),
    "via3": (70, 44),
    "via4": (71, 44),
    "hvtp": (78, 44),
    "areaid.sc": (81, 4),
    "areaid.diode": (81, 23),
    "capacitor": (82, 64),
    "capm": (89, 44),
    "nsdm": (93, 44),
    "psdm": (94, 20),
    "npc": (95, 20),
    "lvtn": (125, 44),
    "prBoundary": (235, 4),
    **{name: (number, 20) for name, number in _METALS.items()},
    **{f"{name}.pin": (number, 16) for name, number in _METALS.items()},
    **{f"{name}.label": (number, 5) for name, number in _METALS.items()},
    **{f"{name}.res": (number, 13) for name, number in _METALS.items()},
    **{f"{name}.nofill": layer for name, layer in NO_FILL.items()},
}

GRID = 5  # the manufacturing grid, in nanometres
