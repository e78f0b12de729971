"""From a file or a mapping to a `Spec`, or to an error that names the line, the cause and the remedy."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adcsmith.errors import InputError
from adcsmith.spec.choices import either, nearest
from adcsmith.spec.document import Origin, SpecError, plain_key, read_document
from adcsmith.spec.model import PROCESS, RESOLUTION, SWITCHING, Corners, DacSpec, Spec, Tapeout, Targets
from adcsmith.spec.names import legal_name

SpecSource = str | os.PathLike[str] | Mapping[str, Any] | Spec

_KEYS = {
    "": Spec.spelt(),
    "dac": DacSpec.spelt(),
    "targets": Targets.spelt(),
    "corners": Corners.spelt(),
    "tapeout": Tapeout.spelt(),
}
_REQUIRED = {
    "process": either(PROCESS.available),
    "resolution": " to ".join(RESOLUTION.limits),
    "switching": either(SWITCHING.available),
}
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


def load_spec(source: SpecSource) -> Spec:
    """The spec in a YAML or JSON file, or in a mapping. Raises `InputError` if it cannot be built."""
    if isinstance(source, Spec):
        return source
    if isinstance(source, Mapping):
        return _validate(_plain_keys(source), Origin())
    file = Path(source)
    values, origin = read_document(file)
    if values.get("name") is None:
        values["name"] = legal_name(file.stem)
    return _validate(values, origin)


@contextmanager
def located(spec: Spec) -> Iterator[None]:
    """Give the spec's file and line to any `InputError` raised inside with a `key`."""
    try:
        yield
    except InputError as error:
        if isinstance(error, SpecError) or error.key is None:
            raise
        raise spec._origin.error(str(error).removeprefix(f"{error.key}: "), error.key) from None


def _plain_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    values = {plain_key(k): _plain_keys(v) if isinstance(v, Mapping) else v for k, v in given.items()}
    if len(values) < len(given):
        raise InputError(f"two of the keys {', '.join(map(str, given))} are the same key; keep one")
    return values


def _validate(values: dict[str, Any], origin: Origin) -> Spec:
    try:
        spec = Spec.model_validate(values)
    except InputError as error:
        raise origin.error(str(error), error.key) from None
    except ValidationError as refusal:
        problems = [p for p in refusal.errors() if p["type"] != "default_factory_not_called"]
        # A missing key is usually the misspelt one, or follows from a kind that was refused.
        problems = [p for p in problems if p["type"] != "missing"] or problems
        errors = [origin.error(_cause(p), ".".join(map(str, p["loc"]))) for p in problems]
        first, *_ = errors = sorted(errors, key=lambda error: error.line or 0)
        raise SpecError("\n".join(map(str, errors)), first.key, first.file, first.line) from None
    spec._origin = origin
    return spec


def _cause(problem: Mapping[str, Any]) -> str:
    *section, key = map(str, problem["loc"])
    match problem["type"]:
        case "value_error":
            return str(problem["ctx"]["error"])
        case "missing":
            return f"this key needs a value; give {_REQUIRED[key]}"
        case "extra_forbidden":
            return f"unknown key; {_key_remedy(''.join(section), key)}"
        case "model_type":
            return f"expected 'key: value' pairs, of {either(_KEYS[key])}"
    return str(problem["msg"])


def _key_remedy(section: str, key: str) -> str:
    for home, keys in _KEYS.items():
        if key in keys:
            return (
                f"indent it under '{home}:'" if home else "it belongs at the top level, without indentation"
            )
    if ":" in key:
        return "put a space after the colon"
    meanings = {} if section else {word: ours for ours, words in _OTHER_WORDS.items() for word in words}
    meanings |= {ours: ours for ours in _KEYS[section]}
    if guess := nearest(key, meanings):
        return f"did you mean '{meanings[guess]}'?"
    return f"choose {either(_KEYS[section])}"
