"""A JSON Schema for editors, made from the models.

pydantic's own would describe the values after parsing, and so refuse `1 MS/s` and `dac: binary`.
"""

from collections.abc import Callable, Iterable
from typing import Any, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from adcsmith.core.kinds import default_kind
from adcsmith.spec import Document
from adcsmith.spec.choices import Choice
from adcsmith.spec.keys import kind_choice, parse_kind
from adcsmith.spec.load import model_for
from adcsmith.spec.quantity import Quantity
from adcsmith.spec.sections import Section, section_in

Schema = dict[str, Any]

_QUANTITY_TEXT = r"^\s*(±|\+/-)?[+\-−]?\.?\d"
_PROBED = range(-1, 100)


def spec_schema() -> Schema:
    """The schema of keys, words and ranges. Units, and which keys go together, are left to `load_spec`."""
    models = {kind: model_for(kind) for kind in kind_choice().available}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "adcsmith spec",
        "type": "object",
        "properties": {"kind": {"enum": [*_words(kind_choice()), None], "default": default_kind().name}},
        "allOf": [{"if": _of_kind(kind), "then": _document(kind, model)} for kind, model in models.items()],
        "definitions": {model.__name__: _section(model) for model in _with_sections(models.values())},
    }


def _of_kind(kind: str) -> Schema:
    words = [kind, *(alias for alias, meant in kind_choice().aliases.items() if meant == kind)]
    if kind == default_kind().name:
        return {"properties": {"kind": {"enum": [*words, None]}}}
    return {"properties": {"kind": {"enum": words}}, "required": ["kind"]}


def _document(kind: str, model: type[Document]) -> Schema:
    return {"allOf": [_reference(model)], "required": model.required_keys(kind)}


def _reference(model: type[Section]) -> Schema:
    return {"$ref": f"#/definitions/{model.__name__}"}


def _with_sections(models: Iterable[type[Section]]) -> dict[type[Section], None]:
    found: dict[type[Section], None] = {}
    for model in models:
        inner = filter(None, map(section_in, model.model_fields.values()))
        found |= {model: None} | _with_sections(inner)
    return found


def _types(field: FieldInfo) -> tuple[Any, ...]:
    annotation = field.annotation
    return (tuple,) if get_origin(annotation) is tuple else get_args(annotation) or (annotation,)


def _section(model: type[Section]) -> Schema:
    keys = {field.alias or name: _key(field) for name, field in model.model_fields.items()}
    if "kind" in keys:
        keys["$schema"] = {"type": "string"}
    return {"type": ["object", "null"], "properties": keys, "additionalProperties": False}


def _key(field: FieldInfo) -> Schema:
    if section := section_in(field):
        whole = _reference(section)
        return {"anyOf": [whole, {"enum": _words(section.shorthand)}]} if section.shorthand else whole
    parse = next(each.func for each in field.metadata if isinstance(each, BeforeValidator))
    schema = _value(parse, _types(field))
    if field.is_required():
        return schema
    # A key without a value takes its default.
    schema |= {"enum": [*schema["enum"], None]} if "enum" in schema else {"type": [*schema["type"], "null"]}
    return schema if field.default_factory or field.default is None else schema | {"default": field.default}


def _value(parse: Callable[..., Any], types: tuple[Any, ...]) -> Schema:
    match kind_choice() if parse is parse_kind else getattr(parse, "__self__", None):
        case Choice() as choice:
            return {"enum": _words(choice)}
        case Quantity() as quantity:
            low, high = map(quantity.parse, quantity.limits)
            said = f"{quantity.noun}, from {' to '.join(quantity.limits)}"
            bounds = {"minimum": low, "maximum": high, "pattern": _QUANTITY_TEXT}
            return {"description": said, "type": ["number", "string"], **bounds}
    if bool in types:
        return {"enum": [True, False, "yes", "no"]}
    if tuple in types:
        return {"type": ["array", "string", "number"], "items": {"type": ["string", "number"]}}
    if int in types:
        taken = [number for number in _PROBED if _takes(parse, number)]
        bounds = {"minimum": taken[0]} | ({} if taken[-1] == _PROBED[-1] else {"maximum": taken[-1]})
        words = "|^auto" * _takes(parse, "auto")
        return {"type": ["integer", "string"], **bounds, "pattern": rf"^\d{words}"}
    return {"type": ["number", "string"] if float in types else ["string"]}


def _words(choice: Choice) -> list[str]:
    return [
        *choice.available,
        *(alias for alias, meant in choice.aliases.items() if meant in choice.available),
    ]


def _takes(parse: Callable[..., Any], value: object) -> bool:
    try:
        parse(value)
    except ValueError:
        return False
    return True
