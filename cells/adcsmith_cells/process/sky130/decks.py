"""The shuttle's own decks, which run unchanged, and the files that Magic and netgen need."""

from functools import partial

from adcsmith_cells.process.deck import Deck, Decks
from adcsmith_cells.process.sky130.archives import DECK_FILES

_SCRIPTS, _TECH = "cf_precheck/drc_scripts/", "cf_precheck/be_checks/tech/sky130A/"
# Each rule group is off unless named. `seal` would allow the ring-shaped cuts of a die's edge.
_GROUPS = {"feol": "true", "beol": "true", "offgrid": "true", "seal": "false", "thr": "1"}
_deck = partial(Deck, "sky130", DECK_FILES)

_SIGNOFF = {
    "shuttle_drc": _deck(_SCRIPTS + "sky130A_mr.drc", "top_cell", _GROUPS),
    "pin_label": _deck(
        _SCRIPTS + "pin_label_purposes_overlapping_drawing.rb.drc",
        "top_cell_name",
        {"threads": "1"},
        last_words=" checks",
        counts=True,
    ),
    "zero_area": _deck(
        _SCRIPTS + "zeroarea.rb.drc",
        "top_cell_name",
        last_words="total zero-area objects",
        counts=True,
    ),
    "density": _deck(_SCRIPTS + "met_min_ca_density.lydrc", "top_cell", last_words="m5_ca_density is"),
}

DECKS = Decks(
    signoff=_SIGNOFF,
    oldest_magic=(8, 3, 411),
    magic_technology=partial(DECK_FILES.path, _TECH + "sky130A.tech"),
    # As the PDK's own start-up file does. On a coarser grid, the verdict depends on the order of the cells.
    magic_start=("scalegrid 1 2",),
    netgen_setup=partial(DECK_FILES.path, _TECH + "sky130A_setup.tcl"),
)
