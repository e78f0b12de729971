"""GDS layer and datatype of each named layer."""

_METALS = {
    "Metal1": 8,
    "Metal2": 10,
    "Metal3": 30,
    "Metal4": 50,
    "Metal5": 67,
    "TopMetal1": 126,
    "TopMetal2": 134,
}

LAYERS: dict[str, tuple[int, int]] = {
    "Activ": (1, 0),
    "GatPoly": (5, 0),
    "Cont": (6, 0),
    "nSD": (7, 0),
    "pSD": (14, 0),
    "RES": (24, 0),
    "SalBlock": (28, 0),
    "NWell": (31, 0),
    "nBuLay": (32, 0),
    "MIM": (36, 0),
    "ThickGateOx": (44, 0),
    "HeatRes": (52, 0),
    "Recog.diode": (99, 31),
    "Recog.mom": (99, 39),
    "EXTBlock": (111, 0),
    "PolyRes": (128, 0),
    "Via1": (19, 0),
    "Via2": (29, 0),
    "Via3": (49, 0),
    "Via4": (66, 0),
    "TopVia1": (125, 0),
    "Vmim": (129, 0),
    "TopVia2": (133, 0),
    "prBoundary": (189, 4),
    **{name: (number, 0) for name, number in _METALS.items()},
    **{f"{name}.pin": (number, 2) for name, number in _METALS.items()},
    **{f"{name}.label": (number, 25) for name, number in _METALS.items()},
    **{f"{name}.nofill": (number, 23) for name, number in _METALS.items()},
    **{f"{name}.res": (number, 29) for name, number in _METALS.items()},
}

GRID = 5  # the manufacturing grid, in nanometres
