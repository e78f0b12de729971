"""A report's figures in words, for the terminal, the datasheet and a submission."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adcsmith.core.corner import PROCESS_CORNERS
from adcsmith.core.goals import AREA_GOAL
from adcsmith.core.wording import area_text, in_decibels, si, volt_range, with_prefix
from adcsmith.design.parts import Columns, FigureRow, Report


@dataclass(frozen=True)
class Figure:
    """One figure in words.

    `judged` is the value compared with the target, where that differs from `value`: a die with mismatch.
    """

    row: FigureRow
    value: str
    source: str = ""
    target: str = ""
    judged: str = ""
    met: bool | None = None

    @property
    def label(self) -> str:
        return self.row.label


def _area(um2: float) -> str:
    return area_text(um2 * 1e-12)


# The rows and columns that follow any kind's own.
_LAST_ROWS = (
    FigureRow("Tile", "tapeout.tiles", str),
    FigureRow("Analog pins", "tapeout.analog_pins", str),
    FigureRow("Decoupling", "tapeout.decoupling_f", si("F")),
    FigureRow("Area", "area_um2", _area, AREA_GOAL, headline=True),
)
_LAST_COLUMNS: Columns = {"area_um2": ("Area", _area), "power_w": ("Power", si("W"))}


def figures(report: Report, rows: Sequence[FigureRow]) -> list[Figure]:
    """Each row whose figure the report holds, or that has a target."""
    sources, found = report.get("sources", {}), []
    for row in (*rows, *_LAST_ROWS):
        value, goal = lookup(report, row.key), row.goal
        text = "unknown" if value is None else row.wording(value)
        source = sources.get(row.key) or sources.get(row.key.partition(".")[0], "")
        if goal and (target := report.get("targets", {}).get(goal.name)):
            got = "unknown" if target["got"] is None else goal.wording(target["got"])
            wanted = f"{'≥' if goal.at_least else '≤'} {goal.wording(target['wanted'])}"
            found.append(Figure(row, text, source, wanted, "" if got == text else f"at {got}", target["met"]))
        elif value is not None:
            found.append(Figure(row, text, source))
    return found


def lookup(values: Any, key: str) -> Any:
    """The value at a dotted key, or None if it is not there."""
    for name in key.split("."):
        values = values.get(name) if isinstance(values, Mapping) else None
    return values


def round_table(report: Report, columns: Columns) -> list[list[str]]:
    """The table of rounds: headers, then rows. It is empty if the first layout needed no correction."""
    rounds = report.get("rounds", [])
    if len(rounds) < 2:
        return []
    starts = [
        [f"{number}{' (kept)' * each['chosen']}", each["change"]] for number, each in enumerate(rounds, 1)
    ]
    return _with_columns([["Round", "Change"], *starts], rounds, columns)


def corner_table(report: Report, columns: Columns) -> list[list[str]]:
    corners = report.get("corners", {}).get("each", [])
    starts = [
        [each["process"], with_prefix(each["supply_v"], "V"), f"{each['temperature_c']:g} °C"]
        for each in corners
    ]
    return _with_columns([["Process", "Supply", "Temperature"], *starts], corners, columns)


def _with_columns(table: list[list[str]], entries: list[dict[str, Any]], columns: Columns) -> list[list[str]]:
    for key, (header, wording) in {**columns, **_LAST_COLUMNS}.items():
        values = [(each | each.get("measured", {})).get(key) for each in entries]
        if any(value is not None for value in values):
            for row, text in zip(
                table, [header, *("unknown" if v is None else wording(v) for v in values)], strict=True
            ):
                row.append(text)
    return table


def bias_text(bias: Mapping[str, Any]) -> str:
    """One entry of `interface.bias` in words."""
    if "current_a" in bias:
        return f"{with_prefix(bias['current_a'], 'A', 4)} {bias['direction']}"
    return with_prefix(bias["voltage_v"], "V")


def range_text(found: Mapping[str, Any]) -> str:
    """The report's `operating_range` in words."""
    if not found["process"]:
        return "none"
    every = len(found["process"]) == len(PROCESS_CORNERS)
    parts = [
        "all five process corners" if every else f"process {', '.join(found['process'])}",
        f"supply {volt_range(found['supply_v'])}",
        "{:g} to {:g} °C".format(*found["temperature_c"]),
    ]
    low_v, high_v = found["common_mode_v"] or (0, 0)
    return "; ".join(parts + [f"common mode {volt_range((low_v, high_v))}"] * (low_v != high_v))


def range_table(report: Report, columns: Columns) -> list[list[str]]:
    """The label and the least, typical and greatest value of each figure over the operating range."""
    ranges = report.get("over_range", {})
    return [
        [label, *map(wording, ranges[key].values())]
        for key, (label, wording) in {**columns, **_LAST_COLUMNS}.items()
        if key in ranges
    ]


def drive_table(report: Report) -> list[tuple[str, str]]:
    """What the surroundings must deliver, in words."""
    if not (drive := report.get("drive")):
        return []
    rows = [
        ("Sampled capacitance, each input", with_prefix(drive["input_capacitance_f"], "F")),
        ("Source resistance, at most", with_prefix(drive["max_source_ohm"], "Ω", 2)),
        ("Mean reference current", with_prefix(drive["reference_current_a"], "A")),
    ]
    if ohms := drive.get("input_series_ohm"):
        rows.insert(1, ("ESD resistor inside each input", with_prefix(ohms, "Ω", 2)))
    rows += [
        (
            f"Least decoupling behind {each['source_ohm']:g} Ω",
            with_prefix(each["least_decoupling_f"], "F"),
        )
        for each in drive["reference_networks"]
    ]
    if share := drive.get("feedthrough"):
        rows.append(("Feedthrough of an input that moves", in_decibels(20 * math.log10(share))))
    if duty := drive.get("duty_cycle"):
        rows.append(("Clock's duty cycle", f"{math.ceil(100 * duty[0])} to {math.floor(100 * duty[1])} %"))
    return rows
