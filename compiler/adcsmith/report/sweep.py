"""A sweep's results as a table and as a page."""

import csv
import io
from collections.abc import Mapping
from typing import Any

from adcsmith.core.results import split_unit
from adcsmith.core.wording import with_prefix
from adcsmith.design.templating import render

Results = Mapping[str, Any]

# Label and unit, where the key's own words do not serve.
_FIGURES = {
    "enob": ("ENOB", "bits"),
    "energy_j": ("Energy", "J"),
    "area_um2": ("Area", "µm²"),
    "walden_j": ("Walden", "J/step"),
    "sndr_db": ("SNDR", "dB"),
    "inl_lsb": ("INL", "LSB"),
    "dnl_lsb": ("DNL", "LSB"),
    "cmrr_db": ("CMRR", "dB"),
    "psrr_db": ("PSRR", "dB"),
    "nef": ("NEF", ""),
    "thd": ("THD", ""),
}
_PREFIXED = ("J", "J/step", "V/√Hz", "V/s", "Hz", "V", "W", "s", "A", "F", "Ω")
_SPEC_UNITS = {"sample_rate": "S/s", "supply": "V", "unit": "F", "load": "F", "power": "W", "bandwidth": "Hz"}


def sweep_csv(results: Results) -> str:
    """The sweep's table as CSV, in SI units except for the area."""
    points, keys = results["points"], results["keys"]
    predicted, built = (_figure_keys(results, stage) for stage in ("predicted", "built"))
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    verdicts = ["status", "meets_targets", "pareto"]
    ends = ["built_passed", "datasheet", "reason"]
    table.writerow(["id", *keys, *verdicts, *predicted, "missed", *(f"built_{key}" for key in built), *ends])
    for point in points:
        before, after = (point[stage] or {"figures": {}} for stage in ("predicted", "built"))
        row = [
            point["id"],
            *point["values"].values(),
            *(point[key] for key in verdicts),
            *map(before["figures"].get, predicted),
            list(before.get("missed", ())),
            *map(after["figures"].get, built),
            *(after.get("passed"), after.get("datasheet"), point["reason"]),
        ]
        table.writerow(map(_cell, row))
    return text.getvalue()


def sweep_page(results: Results) -> str:
    figures = [describe(key) for key in _figure_keys(results, "predicted")]
    points = [
        {
            **{key: point[key] for key in ("id", "status", "pareto", "meets_targets", "reason", "values")},
            "words": value_words(point),
            "figures": (point["predicted"] or {}).get("figures"),
            "missed": list((point["predicted"] or {}).get("missed", ())),
            "built": point["built"]
            and {k: point["built"][k] for k in ("figures", "passed", "verdict", "datasheet")},
        }
        for point in results["points"]
    ]
    keys = [{"key": key, "unit": _SPEC_UNITS.get(key.rpartition(".")[2], "")} for key in results["keys"]]
    data = {"keys": keys, "figures": figures, "objectives": list(results["objectives"]), "points": points}
    built = [point for point in results["points"] if point["built"]]
    header, *rows = design_table(results, built)
    return render(
        __package__,
        "sweep.html.j2",
        results=results,
        data=data,
        counts=counts(results),
        header=header,
        built=list(zip(built, rows, strict=True)),
    )


def counts(results: Results) -> dict[str, int]:
    points = results["points"]
    return {
        "points": len(points),
        "predicted": sum(bool(point["predicted"]) for point in points),
        "meet the targets": sum(point["meets_targets"] for point in points),
        "on the front": sum(point["pareto"] for point in points),
        "built": sum(bool(point["built"]) for point in points),
        **{word: sum(point["status"] == word for point in points) for word in ("refused", "lost")},
    }


def design_table(results: Results, points: list[Mapping[str, Any]]) -> list[list[str]]:
    """Headers, then each point's id, swept values and objectives: as built, if it is."""
    aims = [describe(key) for key in results["objectives"]]
    rows = [["id", *results["keys"], *(aim["label"] for aim in aims)]]
    for point in points:
        figures = (point["built"] or point["predicted"])["figures"]
        words = [_worded(figures[aim["key"]], aim) if aim["key"] in figures else "" for aim in aims]
        rows.append([point["id"], *value_words(point).values(), *words])
    return rows


def describe(key: str) -> dict[str, Any]:
    name, unit = split_unit(key)
    label, unit = _FIGURES.get(key, (name.replace("_", " ").capitalize(), unit))
    return {"key": key, "label": label, "unit": unit, "prefixed": unit in _PREFIXED}


def value_words(point: Mapping[str, Any]) -> dict[str, str]:
    """A point's swept values in words. A quantity is spelt one way, however it was typed."""
    words = {}
    for key, value in point["values"].items():
        unit, given = _SPEC_UNITS.get(key.rpartition(".")[2]), point["given"][key]
        if isinstance(value, float):
            words[key] = (
                with_prefix(value, unit, 4) if unit else f"{value:g}" if given is None else str(given)
            )
        else:
            words[key] = _cell(value)
    return words


def _worded(value: float, figure: Mapping[str, Any]) -> str:
    if figure["prefixed"]:
        return with_prefix(value, figure["unit"])
    return f"{value:,.{0 if value >= 1000 else 2}f} {figure['unit']}".strip()


def _figure_keys(results: Results, stage: str) -> list[str]:
    found = (key for point in results["points"] if point[stage] for key in point[stage]["figures"])
    return list(dict.fromkeys([*results["objectives"], *found]))


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return " ".join(map(_cell, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and value.lstrip().startswith(("=", "@", "+", "-")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
