"""IHP's own decks. Its density deck is left out: it judges a whole chip, after the fill."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from adcsmith_cells.errors import KitError
from adcsmith_cells.process.deck import Deck, Decks
from adcsmith_cells.process.sg13g2.archives import DECK_FILES

_FOLDER = "ihp/klayout/tech/drc/"
_VALUES = dict.fromkeys(("drc_json", "drc_json_default"), _FOLDER + "rule_decks/sg13g2_tech_default.json")


def _deck(file: str, mode: str, last_words: str, last_rule: str) -> Deck:
    switches = {"run_mode": mode, "threads": "1", "thr": "1"}
    return Deck(
        "sg13g2",
        DECK_FILES,
        _FOLDER + file,
        "topcell",
        switches,
        last_words,
        files=_VALUES,
        last_rule=last_rule,
    )


_SIGNOFF = {
    "shuttle_drc": _deck("ihp-sg13g2.drc", "deep", "completed in", "forbidden.colwind"),
    "maximal_drc": _deck("rule_decks/sg13g2_maximal.drc", "deep", "completed in", "OffGrid.LBE"),
    "shuttle_antenna": replace(
        _deck("rule_decks/antenna.drc", "flat", "Executing rule Ant.i", "Ant.i"),
        prelude=Path(__file__).with_name("net_measures.rb"),
    ),
}


def _from_full_pdk(name: str) -> Path:
    path = Path(os.environ.get("ADCSMITH_IHP_PDK", ""), "ihp-sg13g2", "libs.tech", name).expanduser()
    if not (os.environ.get("ADCSMITH_IHP_PDK") and path.is_file()):
        raise KitError(f"the fetched kit has no {name}; set ADCSMITH_IHP_PDK to a checkout of IHP-Open-PDK")
    return path


DECKS = Decks(
    signoff=_SIGNOFF,
    notes=(
        "Density is not checked: IHP's rules for it judge a whole chip, after the fill that is added to it.",
    ),
    oldest_magic=(8, 3, 613),
    magic_technology=partial(_from_full_pdk, "magic/ihp-sg13g2.tech"),
    magic_start=("scalegrid 1 2",),  # or it rounds the rules up to 10 nm
    # Magic raises the first on the PDK's own capacitor, and IHP has withdrawn the second.
    magic_false_alarms=("MIM.e", "MIM.i"),
    netgen_setup=partial(_from_full_pdk, "netgen/ihp-sg13g2_setup.tcl"),
)
