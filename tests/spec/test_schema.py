"""The JSON Schema, as the jsonschema library reads it."""

import json

import pytest
import yaml
from jsonschema import Draft7Validator

import adcsmith
from support.specs import OTAS, SPECS

SHIPPED = json.loads((SPECS / "spec.schema.json").read_text())
VALIDATOR = Draft7Validator(SHIPPED)
BASE = {"process": "sky130", "resolution": 10, "switching": "monotonic"}
FILES = [path for path in sorted(SPECS.rglob("*.yaml")) if "sweep" not in str(path.relative_to(SPECS))]


def test_the_shipped_schema_is_current():
    Draft7Validator.check_schema(SHIPPED)
    current = json.loads(json.dumps(adcsmith.schema()))
    assert current == SHIPPED, "run: adcsmith schema > specs/spec.schema.json"


@pytest.mark.parametrize("source", [*FILES, *OTAS], ids=lambda source: getattr(source, "stem", source))
def test_a_spec_is_valid_as_written_and_as_its_report_repeats_it(source):
    written = OTAS[source] if source in OTAS else yaml.safe_load(source.read_text(encoding="utf-8"))
    VALIDATOR.validate(written)
    VALIDATOR.validate(adcsmith.load_spec(written).as_dict())


@pytest.mark.parametrize(
    "keys",
    [
        {"switching": "set-and-down", "resolution": "10 bits", "sample_rate": 1e6},
        {"dac": {"topology": "bridge", "msb_bits": "auto", "unit": "auto"}},
        {"dac": None, "supply": None, "kind": None, "targets": {"inl": "±0.5", "yield": 0.99}},
        {"corners": {"process": "slow", "supply": 0, "temperature": "0 to 85", "required": "yes"}},
        {"$schema": "spec.schema.json"},
    ],
)
def test_both_take(keys):
    adcsmith.load_spec(BASE | keys)
    VALIDATOR.validate(BASE | keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"resolutoin": 10},
        {"resolution": 15},
        {"resolution": None},
        {"switching": "monotnic"},
        {"kind": "flash"},
        {"kind": "ota"},
        {"dac": "binry"},
        {"dac": {"capacitr": "mim"}},
        {"channels": 9},
        {"sample_rate": "fast"},
        {"targets": {"yield": 99}},
        {"targets": {"gain": 60}},
        {"fill": "maybe"},
    ],
)
def test_both_refuse(keys):
    with pytest.raises(adcsmith.InputError):
        adcsmith.load_spec(BASE | keys)
    assert not VALIDATOR.is_valid(BASE | keys)


def test_only_a_comparator_goes_without_a_resolution():
    assert VALIDATOR.is_valid({"process": "sky130", "kind": "comparator"})
    assert not VALIDATOR.is_valid({"process": "sky130", "switching": "merged"})
