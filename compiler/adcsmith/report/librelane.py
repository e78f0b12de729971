"""The macro's entry in a LibreLane configuration."""

from collections.abc import Mapping
from typing import Any


def macro_entry(report: Mapping[str, Any]) -> dict[str, Any]:
    """The macro's entry, with paths from the configuration's folder. One Liberty file serves all corners."""
    name = report["interface"]["top"]
    views = {view: [f"dir::{name}.{view}"] for view in ("gds", "lef", "vh", "spice")}
    instances = {f"{name}_0": {"location": [20, 20], "orientation": "N"}}
    return {"MACROS": {name: views | {"lib": {"*": [f"dir::{name}.lib"]}, "instances": instances}}}
