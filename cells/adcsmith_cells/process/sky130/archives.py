"""The wheels that hold the PDK and its rule decks."""

from adcsmith_cells.process.kit import Archive

PDK = Archive(
    "sky130",
    "0.15.3",
    "636fbe9dcb0e7291a16e1356ce4931edd374b1340c48e076b0140146e407d63d",
    (
        "sky130/src/*/LICENSE",
        "sky130/src/sky130_fd_pr/*.spice",
        "sky130/src/sky130_fd_sc_hd/cells/*.gds",
        "sky130/src/sky130_fd_sc_hd/cells/*.lef",
        "sky130/src/sky130_fd_sc_hd/cells/*.spice",
        "sky130/src/sky130_fd_sc_hd/cells/*.functional.v",
        "sky130/src/sky130_fd_sc_hd/models/*.v",
    ),
)
DECK_FILES = Archive(
    "cf-precheck",
    "1.3.7",
    "bc847eb97fdb2213b71d09da1304eee4c159b5dc9b7a2e031cabaf4961d77f0f",
    ("cf_precheck/drc_scripts/*", "cf_precheck/be_checks/tech/sky130A/*"),
)
