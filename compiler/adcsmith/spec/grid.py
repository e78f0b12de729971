"""A sweep's file: a spec in which any value may be a list or a range. Its points are all combinations."""

import hashlib
import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from adcsmith.core.corner import EVEN_CORNERS
from adcsmith.core.errors import InputError
from adcsmith.spec import Document
from adcsmith.spec.document import Origin, read_document
from adcsmith.spec.load import checked_spec, plain_keys
from adcsmith.spec.names import legal_name
from adcsmith.spec.ranges import range_parts, range_values

MOST_POINTS = 10_000
ID_DIGITS = 12

GridSource = str | os.PathLike[str] | Mapping[str, Any]
# One value of these is itself a list or a range, so a sweep of them is a list of lists.
_LISTS = ("corners.process", "corners.temperature", "band")
_FREE_TEXT = ("name", "tapeout.author", "tapeout.title")

Settings = dict[str, Any]  # by dotted key


@dataclass(frozen=True)
class Point:
    """One point of a sweep.

    `id` comes from the spec, so it outlasts edits to the lists. `given` has the swept values as typed.
    """

    id: str
    given: Settings
    spec: Document | None
    refusal: InputError | None = None


@dataclass(frozen=True)
class Grid:
    name: str
    keys: list[str]
    points: list[Point]
    origin: Origin


def load_grid(source: GridSource) -> Grid:
    """A sweep's points. An invalid one is kept with its reason. Raises `InputError` if none is valid."""
    if isinstance(source, Mapping):
        values, origin = plain_keys(source), Origin()
    else:
        values, origin = read_document(Path(source), lists=True)
    if values.get("name") is None:
        values["name"] = legal_name(origin.file.stem) if origin.file else "sweep"
    combinations = _alternatives(values, "", origin)
    keys = [
        key
        for key in dict.fromkeys(key for settings in combinations for key in settings)
        if any(settings.get(key) != combinations[0].get(key) for settings in combinations)
    ]
    points: dict[str, Point] = {}
    for point in (_point(settings, keys) for settings in combinations):
        # Two spellings of one value make one point. Two specs that differ only in a later default do not.
        if point.spec and points.get(point.id, point).spec != point.spec:
            point = replace(point, id=_id(point.spec.as_dict()))
        points[point.id] = point
    if not any(point.spec for point in points.values()):
        checked_spec(_nested(combinations[0]), origin)
    name = values["name"] if isinstance(values["name"], str) else origin.file.stem if origin.file else "sweep"
    return Grid(legal_name(name), keys, list(points.values()), origin)


def _point(settings: Settings, keys: list[str]) -> Point:
    given = {key: settings.get(key) for key in keys}
    try:
        spec = checked_spec(_nested(settings), Origin())
    except InputError as refusal:
        return Point(_id(settings), given, None, refusal)
    with_process = settings.get("corners.process") is not None
    return Point(_id(_with_first_defaults(spec.as_dict(), with_process)), given, spec)


def _with_first_defaults(values: Mapping[str, Any], with_process: bool) -> dict[str, Any]:
    """A spec's values as format 1 filled them in, so that the points of a stored sweep keep their ids."""
    first = {
        key: _with_first_defaults(value, with_process) if isinstance(value, Mapping) else value
        for key, value in values.items()
        if (key, value) != ("environment", {})
    }
    if corners := first.get("corners"):
        corners["required"] = bool(corners["required"])
        corners["process"] = corners["process"] if with_process else list(EVEN_CORNERS)
    return first


def _id(values: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()[:ID_DIGITS]


def _alternatives(value: Any, key: str, origin: Origin) -> list[Settings]:
    own = key.removeprefix("adc.")
    if own not in (*_LISTS, *_FREE_TEXT) and key and (parts := range_parts(value)):
        try:
            return [{key: each} for each in range_values(parts, MOST_POINTS)]
        except ValueError as error:
            raise origin.error(str(error), key) from None
    if isinstance(value, Mapping):
        return _combinations(plain_keys(value), key, origin)
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [{f"{key}.topology" if own == "dac" and value is not None else key: value}]
    found: list[Settings] = []
    items = [item for item, _ in zip(value, range(MOST_POINTS + 1), strict=False)]
    if not items:
        raise origin.error("this list is empty; give it a value, or leave the key out", key)
    if own in _LISTS and not any(map(_is_whole, items)):
        return [{key: items}]
    for item in items:
        found += _alternatives(item, key, origin)
        if len(found) > MOST_POINTS:
            raise origin.error(f"a sweep has at most {MOST_POINTS:,} points; shorten this list", key)
    return found


def _is_whole(item: Any) -> bool:
    """Whether an item of a list is all of a band or of a span of temperatures, and not one end."""
    return isinstance(item, list | tuple) or range_parts(item) is not None


def _combinations(section: Mapping[str, Any], path: str, origin: Origin) -> list[Settings]:
    axes: dict[str, list[Settings]] = {}
    for name, value in section.items():
        key = f"{path}.{name}" if path else name
        if "." in name:
            raise origin.error("a key has no point in it; indent it under its section", key)
        axes[key] = _alternatives(value, key, origin)
        if math.prod(map(len, axes.values())) > MOST_POINTS:
            sizes = " × ".join(f"{len(each):,} of {key}" for key, each in axes.items() if len(each) > 1)
            raise origin.error(
                f"a sweep has at most {MOST_POINTS:,} points, and {sizes} are more; "
                "shorten the lists, or split the sweep",
                key,
            )
    return [
        {key: value for part in parts for key, value in part.items()} for parts in product(*axes.values())
    ]


def _nested(settings: Settings) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in settings.items():
        *sections, name = key.split(".")
        section = values
        for each in sections:
            section = section.setdefault(each, {})
        section[name] = value
    return values
