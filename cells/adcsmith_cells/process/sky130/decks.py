"""The shuttle's own decks, which run unchanged, and the files that Magic and netgen need."""

from functools import partial
from pathlib import Path

from adcsmith_cells.process.deck import Deck
from adcsmith_cells.process.sky130 import DECKS, PROCESS

_SCRIPTS, _TECH = "cf_precheck/drc_scripts/", "cf_precheck/be_checks/tech/sky130A/"
# Each rule group is off unless named. `seal` would allow the ring-shaped cuts of a die's edge.
_GROUPS = {"feol": "true", "beol": "true", "offgrid": "true", "seal": "false", "thr": "1"}
_deck = partial(Deck, PROCESS.name, DECKS)

SIGNOFF_DECKS = {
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
NOTES = ()
OLDEST_MAGIC = (8, 3, 411)
MAGIC_START = ()
MAGIC_FALSE_ALARMS = ()


def shuttle_deck() -> Path:
    return DECKS.path(SIGNOFF_DECKS["shuttle_drc"].file)


def magic_technology() -> Path:
    return DECKS.path(_TECH + "sky130A.tech")


def netgen_setup() -> Path:
    return DECKS.path(_TECH + "sky130A_setup.tcl")
