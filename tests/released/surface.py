"""The public interface as plain data, and the comparison of a release's record with the present code."""

import importlib
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import adcsmith

RECORD = Path(__file__).with_name("api.json")
STORED = Path(__file__).with_name("format1.tar.xz")
# The keys below these are names of steps and nets, which may change.
OPEN_SECTIONS = ("seconds", "reused", "resistance_ohm")


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def resolve(name):
    """The object of a name such as `package.module:Class.method`."""
    module, _, attributes = name.partition(":")
    found = importlib.import_module(module)
    for attribute in attributes.split("."):
        found = getattr(found, attribute)
    return found


def parameters(function):
    """A signature as a list. A default that is not a literal is written `...`."""

    def text(parameter):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            return str(parameter.replace(annotation=parameter.empty))
        if parameter.default is parameter.empty:
            return parameter.name
        literal = isinstance(parameter.default, str | int | float | tuple | None)
        return f"{parameter.name}={repr(parameter.default) if literal else '...'}"

    listed = []
    for parameter in inspect.signature(function).parameters.values():
        starred = any(each.startswith("*") for each in listed)
        if parameter.kind is parameter.KEYWORD_ONLY and not starred:
            listed.append("*")
        listed.append(text(parameter))
        if parameter.kind is parameter.POSITIONAL_ONLY:
            listed[-1] += "/"
    return listed


def broken_parameters(released, present):
    """The parameters that make a call of the released signature fail, or mean something else."""

    def positional(listed):
        return listed[: next((n for n, each in enumerate(listed) if each.startswith("*")), None)]

    def keeps(old, new):
        name, equals, default = old.partition("=")
        any_default = not equals or default == "..."
        return new == old or (any_default and new.startswith(f"{name}="))

    in_order, broken = positional(present), []
    for index, old in enumerate(released):
        candidates = in_order[index : index + 1] if old in positional(released) else present
        if old != "*" and not any(keeps(old, new) for new in candidates):
            broken.append(old)
    names = {old.partition("=")[0] for old in released}
    return broken + [new for new in present if not re.search(r"[*=]", new) and new not in names]


def command_line(command):
    """The arguments and options in the `--help` of `python -m <command>`, with each option's choices."""
    asked = [sys.executable, "-m", *command.split(), "--help"]
    text = subprocess.run(asked, capture_output=True, text=True, check=True).stdout
    options, required = {}, []
    for entry in re.findall(r"^  (-.*(?:\n {3,}.*)*)", text, re.MULTILINE):
        words = re.split(r" {2,}|\n", entry)[0].replace(", ", " ").split()
        flags = [word for word in words if word.startswith("-")]
        value = next((word for word in words if word not in flags), "")
        choices = re.findall(r"[\w-]+", value) if re.search(r"[|{]", value) else []
        options |= {flag: {"takes_value": bool(value), "choices": choices} for flag in flags}
        required += flags[-1:] if "[required]" in entry else []
    usage = re.search(r"\[OPTIONS\](.*)", text)
    arguments = [word for word in usage[1].split() if not word.startswith("[")] if usage else []
    return {"required": [*["argument"] * len(arguments), *required], "options": options}


def spec_keys():
    """Each kind's dotted keys in the JSON Schema, with the words that each accepts."""
    schema = adcsmith.schema()

    def collect(node, key, found):
        found.setdefault(key, set()).update(word for word in node.get("enum", ()) if isinstance(word, str))
        referred = [schema["definitions"][node["$ref"].rpartition("/")[2]]] if "$ref" in node else []
        items = [node["items"]] if isinstance(node.get("items"), dict) else []
        for other in (*referred, *items, *node.get("allOf", ()), *node.get("anyOf", ())):
            collect(other, key, found)
        for name, child in node.get("properties", {}).items():
            collect(child, f"{key}.{name}".removeprefix("."), found)
        return found

    return {
        case["if"]["properties"]["kind"]["enum"][0]: {
            key: sorted(words) for key, words in collect(case["then"], "", {}).items() if key
        }
        for case in schema["allOf"]
    }


def key_types(document):
    """The JSON type of each dotted key of a report. `[]` stands for the items of a list."""
    names = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
    found = {}

    def collect(value, key):
        if value is not None or key not in found:
            found[key] = names.get(type(value), "null")
        if isinstance(value, list):
            for item in value:
                collect(item, f"{key}[]")
        elif isinstance(value, dict) and key.rpartition(".")[2] not in OPEN_SECTIONS:
            for name, child in value.items():
                collect(child, f"{key}.{name}")

    for name, value in json.loads(json.dumps(document)).items():
        collect(value, name)
    return found


def lost_keys(released, present):
    """The keys that are gone or have another type, given two results of `key_types`."""

    def in_empty_list(key):
        lists = [key[: found.start()] for found in re.finditer(r"\[\]", key)]
        return any(present.get(each) == "array" and f"{each}[]" not in present for each in lists)

    return [
        key
        for key, kind in released.items()
        if not (key in present and kind in ("null", present[key])) and not in_empty_list(key)
    ]


def lost_values(released, present, key=""):
    """The dotted keys whose values are gone or changed. A mapping or a list may have gained entries."""
    if isinstance(released, dict) and isinstance(present, dict):
        return [
            lost
            for name, value in released.items()
            for lost in lost_values(value, present.get(name, ...), f"{key}.{name}".removeprefix("."))
        ]
    if isinstance(released, list) and isinstance(present, list):
        return [f"{key}[{item}]" for item in released if item not in present]
    return [] if released == present else [key]
