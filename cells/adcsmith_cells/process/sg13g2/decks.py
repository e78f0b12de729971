"""IHP's own decks. Its density deck is left out: it judges a whole chip, after the fill."""

import os
from dataclasses import replace
from pathlib import Path

from adcsmith_cells.errors import KitError
from adcsmith_cells.process.deck import Deck
from adcsmith_cells.process.sg13g2 import DECKS, PROCESS

_FOLDER = "ihp/klayout/tech/drc/"
_VALUES = dict.fromkeys(("drc_json", "drc_json_default"), _FOLDER + "rule_decks/sg13g2_tech_default.json")


def _deck(file: str, mode: str, last_words: str, last_rule: str) -> Deck:
    switches = {"run_mode": mode, "threads": "1", "thr": "1"}
    return Deck(
        PROCESS.name,
        DECKS,
        _FOLDER + file,
        "topcell",
        switches,
        last_words,
        files=_VALUES,
        last_rule=last_rule,
    )


SIGNOFF_DECKS = {
    "shuttle_drc": _deck("ihp-sg13g2.drc", "deep", "completed in", "forbidden.colwind"),
    "maximal_drc": _deck("rule_decks/sg13g2_maximal.drc", "deep", "completed in", "OffGrid.LBE"),
    "shuttle_antenna": replace(
        _deck("rule_decks/antenna.drc", "flat", "Executing rule Ant.i", "Ant.i"),
        prelude=Path(__file__).with_name("net_measures.rb"),
    ),
}
NOTES = (
    "Density is not checked: IHP's rules for it judge a whole chip, after the fill that is added to it.",
)
OLDEST_MAGIC = (8, 3, 613)
MAGIC_START = ("scalegrid 1 2",)  # or it rounds the rules up to 10 nm
# Magic raises the first on the kit's own capacitor, and IHP has withdrawn the second.
MAGIC_FALSE_ALARMS = ("MIM.e", "MIM.i")


def magic_technology() -> Path:
    return _from_full_kit("magic/ihp-sg13g2.tech")


def netgen_setup() -> Path:
    return _from_full_kit("netgen/ihp-sg13g2_setup.tcl")


def _from_full_kit(name: str) -> Path:
    path = Path(os.environ.get("ADCSMITH_IHP_PDK", ""), "ihp-sg13g2", "libs.tech", name).expanduser()
    if not (os.environ.get("ADCSMITH_IHP_PDK") and path.is_file()):
        raise KitError(f"the fetched kit has no {name}; set ADCSMITH_IHP_PDK to a checkout of IHP-Open-PDK")
    return path
