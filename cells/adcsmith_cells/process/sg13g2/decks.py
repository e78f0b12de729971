"""IHP's own decks. Its density deck is left out: it judges a whole chip, after the foundry's fill."""

from adcsmith_cells.process.deck import Deck
from adcsmith_cells.process.sg13g2 import DECKS

_FOLDER = "ihp/klayout/tech/drc/"
_VALUES = dict.fromkeys(("drc_json", "drc_json_default"), _FOLDER + "rule_decks/sg13g2_tech_default.json")
_SWITCHES = {"run_mode": "deep", "threads": "1", "thr": "1"}


def _deck(file: str, last_words: str, last_rule: str) -> Deck:
    return Deck(DECKS, _FOLDER + file, "topcell", _SWITCHES, last_words, files=_VALUES, last_rule=last_rule)


SIGNOFF_DECKS = {
    "shuttle_drc": _deck("ihp-sg13g2.drc", "completed in", "forbidden.colwind"),
    "maximal_drc": _deck("rule_decks/sg13g2_maximal.drc", "completed in", "OffGrid.LBE"),
    "shuttle_antenna": _deck("rule_decks/antenna.drc", "Executing rule Ant.i", "Ant.i"),
}
SET_ASIDE = (
    "Density is not checked: IHP's rules for it judge a whole chip, after the fill that is added to it."
)
