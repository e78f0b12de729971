"""From a file or a mapping to a checked spec, or to an error with its line, cause and remedy."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adcsmith.core.errors import InputError
from adcsmith.core.kinds import KINDS, default_kind, kind_part
from adcsmith.spec.choices import either, nearest
from adcsmith.spec.document import Origin, SpecError, plain_key, read_document
from adcsmith.spec.keys import parse_kind
from adcsmith.spec.model import Document
from adcsmith.spec.names import legal_name
from adcsmith.spec.sections import Section, section_in

SpecSource = str | os.PathLike[str] | Mapping[str, Any] | Document

_MOST_PROBLEMS = 20
# What other tools call our keys; spelling alone would not find these.
_OTHER_WORDS = {
    "process": ("pdk", "technology", "tech"),
    "resolution": ("bits", "nbits", "n_bits"),
    "sample_rate": ("fs", "rate", "speed", "frequency"),
    "supply": ("vdd", "voltage"),
    "switching": ("scheme",),
    "tracked_bits": ("k",),
    "kind": ("type", "architecture"),
}


def load_spec(source: SpecSource) -> Document:
    """The spec in a YAML or JSON file, or in a mapping. Raises `InputError` if it cannot be built."""
    if isinstance(source, Document):
        return source
    if isinstance(source, Mapping):
        return checked_spec(plain_keys(source), Origin())
    file = Path(source)
    values, origin = read_document(file)
    if values.get("name") is None:
        values["name"] = legal_name(file.stem)
    return checked_spec(values, origin)


@contextmanager
def located(spec: Document) -> Iterator[None]:
    """Give the spec's file and line to any `InputError` raised inside with a `key`."""
    try:
        yield
    except InputError as error:
        if isinstance(error, SpecError) or error.key is None:
            raise
        raise spec._origin.error(str(error).removeprefix(f"{error.key}: "), error.key) from None


def plain_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    values = {plain_key(k): plain_keys(v) if isinstance(v, Mapping) else v for k, v in given.items()}
    if len(values) < len(given):
        raise InputError(f"two of the keys {', '.join(map(str, given))} are the same key; keep one")
    return values


def checked_spec(values: dict[str, Any], origin: Origin) -> Document:
    model = model_for(values.get("kind"))
    values.pop("$schema", None)  # for editors
    try:
        spec = model.model_validate(values)
    except InputError as error:
        raise origin.error(str(error), error.key) from None
    except ValidationError as refusal:
        problems = [p for p in refusal.errors() if p["type"] != "default_factory_not_called"]
        # A missing key is usually the misspelt one, or follows from a kind that was refused.
        problems = [p for p in problems if p["type"] != "missing"][:_MOST_PROBLEMS] or problems
        errors = [origin.error(_cause(p, model), ".".join(map(str, p["loc"]))) for p in problems]
        first, *_ = errors = sorted(errors, key=lambda error: error.line or 0)
        raise SpecError("\n".join(map(str, errors)), first.key, first.file, first.line) from None
    spec._origin = origin
    return spec


def model_for(kind: object) -> type[Document]:
    """The class of a kind's specs. An unknown kind gets the default kind's class, which then refuses it."""
    try:
        entry = KINDS.load(parse_kind(kind))
    except ValueError:
        entry = default_kind()
    model: type[Document] = kind_part(entry, entry.spec)
    return model


def _expected(model: type[Section], path: Sequence[str]) -> str:
    """A description of the value that a required key takes."""
    field = model.model_fields[path[0]]
    if inner := section_in(field):
        return _expected(inner, path[1:])
    return field.description or "it one"


def _sections(model: type[Section], path: str = "") -> dict[str, list[str]]:
    """The keys of a spec and of each section in it."""
    sections = {path: model.spelt()}
    for name, field in model.model_fields.items():
        if inner := section_in(field):
            sections |= _sections(inner, f"{path}.{name}".lstrip("."))
    return sections


def _cause(problem: Mapping[str, Any], model: type[Section]) -> str:
    sections = _sections(model)
    *section, key = map(str, problem["loc"])
    match problem["type"]:
        case "value_error":
            return str(problem["ctx"]["error"])
        case "missing":
            return f"this key needs a value; give {_expected(model, problem['loc'])}"
        case "extra_forbidden":
            return f"unknown key; {_key_remedy('.'.join(section), key, sections)}"
        case "model_type":
            return f"expected 'key: value' pairs, of {either(sections['.'.join((*section, key))])}"
    return str(problem["msg"])


def _key_remedy(section: str, key: str, sections: Mapping[str, list[str]]) -> str:
    for home, keys in sections.items():
        if key in keys:
            return (
                f"indent it under '{home}:'" if home else "it belongs at the top level, without indentation"
            )
    if key[:1].isdigit():
        return "between braces a comma ends the value, so use a point for decimals"
    if ":" in key:
        return "put a space after the colon"
    meanings = (
        {}
        if section
        else {word: ours for ours, words in _OTHER_WORDS.items() for word in words if ours in sections[""]}
    )
    meanings |= {ours: ours for ours in sections[section]}
    if guess := nearest(key, meanings):
        return f"did you mean '{meanings[guess]}'?"
    return f"choose {either(sections[section])}"
