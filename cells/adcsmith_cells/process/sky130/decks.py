"""The shuttle's own DRC deck, which the `klayout` program runs unchanged."""

from pathlib import Path

from adcsmith_cells.process.sky130 import DECKS


def shuttle_deck() -> Path:
    return DECKS.path("cf_precheck/drc_scripts/sky130A_mr.drc")


def shuttle_variables(gds: Path, top: str, report: Path) -> dict[str, str]:
    """Each rule group is off unless named. `seal` would allow the ring-shaped cuts of a die's edge."""
    groups = {"feol": "true", "beol": "true", "offgrid": "true", "seal": "false"}
    return {"input": str(gds), "top_cell": top, "report": str(report), "thr": "1", **groups}
