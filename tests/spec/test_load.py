import codecs
import json
import pickle

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from adcsmith.core.errors import InputError
from adcsmith.core.wording import with_prefix
from adcsmith.spec import load_spec, located

BASE = "process: sky130\nresolution: 10\nswitching: monotonic\n"
FULL = BASE + (
    "dac:\n  capacitor: mim\n  unit: 2.5 fF\n  mismatch: 1 %\nsample_rate: 1 MS/s\nseed: 7\n"
    "targets: {enob: 9.3, inl: 0.5, dnl: 0.5, yield: 99 %, area: 0.03 mm², power: 30 µW}\n"
)


@pytest.fixture
def load(tmp_path):
    def load(content, name="adc.yaml"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_spec(tmp_path / name)

    return load


def test_four_keys_make_a_converter(load):
    assert load(BASE + "dac: binary\n").as_dict() == {
        **{"process": "sky130", "kind": "sar", "name": "adc", "resolution": 10, "switching": "monotonic"},
        "dac": {
            "topology": "binary",
            "msb_bits": "auto",
            "bridge": "fractional",
            "capacitor": "mom",
            "unit": "auto",
        },
        **{"input": "differential", "timing": "synchronous", "sample_rate": 100e3, "supply": 1.8},
        **{"tracked_bits": 0, "redundancy": 0, "sampling": "bootstrapped", "channels": 1},
        **{"output": "parallel", "clock": "external", "targets": {}, "seed": 1},
        **{"fill": False, "tapeout": {"references": "pins", "tiles": "auto"}},
        "corners": {
            "process": ["slow", "typical", "fast", "slow-fast", "fast-slow"],
            "supply": 0.1,
            "temperature": [-40, 125],
            "required": None,
        },
        "environment": {},
    }


def test_a_comparator_needs_only_a_process(load):
    spec = load("process: sky130\nkind: comparator\n")
    assert (spec.resolution, spec.switching) == (10, "monotonic")


@pytest.mark.parametrize(
    ("key", "expected", "spellings"),
    [
        (
            "sample_rate",
            1e6,
            ["1e6", "1000000", "1_000_000", "1 MHz", "1MS/s", "1 MSPS", "1M", "1meg", "1000 KS/s"],
        ),
        ("supply", 1.62, ["1.62", "1.62V", "1,62 V", "1620 mV", "1.62 v", "'1.62 V'", "1.62\u00a0V"]),
        ("resolution", 10, ["10", "010", "10.0", "10 bits", "10-bit", "10b"]),
        (
            "switching",
            "monotonic",
            ["Monotonic", "ｍｏｎｏｔｏｎｉｃ", "set-and-down", "Set and Down", "set_and_down"],
        ),
        ("dac.unit", 2e-15, ["2 fF", "2f", "2ff", "2e-15", "0.002 pF", "0,002 pF", "2e-15 F"]),
        ("targets.power", 30e-6, ["30 uW", "30 µW", "30 μW", "30 UW", "0.03 mW", "3e-5"]),
        ("targets.area", 3e-8, ["0.03 mm2", "0.03 mm^2", "0.03mm²", "30000 um2", "30000 µm²", "3e-8"]),
        ("targets.yield", 0.99, ["99 %", "99%", "0.99"]),
        ("targets.inl", 0.5, ["0.5", ".5 LSB", "±0.5 lsb"]),
    ],
)
def test_values_as_people_type_them(load, key, expected, spellings):
    *section, name = key.split(".")
    others = "".join(line + "\n" for line in BASE.splitlines() if not line.startswith(key))
    for spelling in spellings:
        values = load(others + "".join(f"{s}:\n  " for s in section) + f"{name}: {spelling}\n").as_dict()
        assert (values[section[0]] if section else values)[name] == expected, spelling


@pytest.mark.parametrize(
    "content",
    [
        *(FULL.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")),
        codecs.BOM_UTF16_BE + FULL.encode("utf-16-be"),
        FULL.replace("\n", "\r\n"),
        FULL.replace("\n", "\r"),
        FULL.replace(": ", ":\t").replace("\n", "\t\n"),
        FULL.replace("sample_rate", "Sample-Rate"),
        f"---\n# a comment\n{FULL}...\n",
        f"```yaml\n{FULL}```\n",
        FULL.replace("inl: 0.5, dnl: 0.5", "inl: &bound 0.5, dnl: *bound"),
        "// a comment\n" + json.dumps({"$schema": "spec.schema.json"} | yaml.safe_load(FULL)),
        f"# Преобразователь\n{FULL}".replace("²", "2").encode("cp1251"),
    ],
    ids=range(15),
)
def test_files_as_editors_save_them(load, content, capsys):
    assert load(content) == load(FULL)
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("written", "author"),
    [("Jose\u0301", "Jos\u00e9"), (r'"\ud842\udfb7"', "\U00020bb7"), ("علی\u200cرضا", "علی\u200cرضا")],
)
def test_an_author_s_name_is_kept(load, written, author):
    assert load(f"{BASE}tapeout:\n  author: {written}\n").tapeout.author == author


def test_a_guessed_code_page_that_matters_is_named(load, capsys):
    assert load(f"{BASE}tapeout:\n  author: José\n".encode("cp1252")).tapeout.author == "José"
    assert "read as Windows-1252: 'author: José'" in capsys.readouterr().err


@pytest.mark.parametrize("dump", [json.dumps, lambda d: json.dumps(d, indent="\t"), yaml.safe_dump])
def test_a_reports_spec_loads_again(load, dump):
    spec = load(FULL)
    again = load(dump(spec.as_dict()), name="another_name.txt")
    assert again == spec == load_spec(spec.as_dict()) == pickle.loads(pickle.dumps(spec))
    assert hash(again) == hash(spec)


@pytest.mark.parametrize(
    ("text", "line", "remedy"),
    [
        (BASE.replace("resolution", "resolutoin"), 2, "did you mean 'resolution'"),
        (BASE.replace("resolution", "bits"), 2, "did you mean 'resolution'"),
        (BASE.replace("10", "15"), 2, "nearest valid value is 14 bits"),
        (BASE.replace("10", "9.6"), 2, "did you mean 10"),
        (BASE.replace("n: 10", "n:10"), 2, "a colon and a space"),
        (BASE.replace("monotonic", "monotnic"), 3, "did you mean 'monotonic'"),
        (BASE.replace("sky130", "gf180"), 1, "sky130"),
        (BASE + "dac:\n  unit: 2 fV\n", 5, "did you mean '2 fF'"),
        (BASE + "dac:\n  unit: 2\n", 5, "did you mean '2 fF'"),
        (BASE + "dac:\n  capacitr: mim\n", 5, "did you mean 'capacitor'"),
        (BASE + "dac:\ncapacitor: mim\n", 5, "indent it under 'dac:'"),
        (BASE + "dac:\n\tcapacitor: mim\n", 5, "indent with spaces"),
        (BASE + "sample_rate: 1 mS/s\n", 4, "did you mean '1 MS/s'"),
        (BASE + "sample_rate: 1 MV\n", 4, "not a unit of sample rate"),
        (BASE + "sample_rate: .nan\n", 4, "not a number"),
        (BASE + "sample_rate: [1, 2]\n", 4, "give one value"),
        (BASE + "supply: 1,800 V\n", 4, "use a point"),
        (BASE + "sample_rate: 1,000,000\n", 4, "no thousands separator"),
        (BASE + "targets: {enob: 9,3}\n", 4, "use a point"),
        (BASE + "sample_rate: 1000 msps\n", 4, "m is milli; write '1000 MS/s', or 1"),
        ("process: sky130\nkind: ota\ntargets:\n  bandwidth: 20 mhz\n", 4, "write '20 MHz', or 0.02"),
        (BASE + "targets: {power: 30 MW}\n", 4, "did you mean '30 mW'"),
        (BASE + "seed: " + "[" * 100_000, 4, "over 16 levels"),
        (BASE + "seed: [" + "1, " * 300_000, 4, "over 10,000 keys and values"),
        (BASE + "name: " + "x" * 1001, 4, "over 1,000 characters"),
        (BASE + "dac: &a {unit: *a}\n", 4, "holds it"),
        (
            BASE + "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(9)),
            8,
            "unfolded",
        ),
        (BASE + "supply: 0.9\n", 4, "nearest valid value is 1 V"),
        (BASE + "input: single-ended\n", 4, "needs both"),
        (BASE + "sampling: boosted\n", 4, "at most 1.1 V"),
        (BASE + "tracked_bits: 4\n", 4, "only 'switching: adaptive'"),
        (BASE.replace("monotonic", "adaptive") + "tracked_bits: 9\n", 4, "nearest valid value is 8"),
        (BASE.replace("monotonic", "conventional") + "redundancy: 1\n", 4, "'switching: split'"),
        (BASE + "corners:\n  temperature: [0, 150]\n", 5, "-40 to 125"),
        (BASE + "corners:\n  supply: 20 %\n", 5, "10 %"),
        (BASE + "corners:\n  process: [ss, hh]\n", 5, "slow-fast or fast-slow"),
        (BASE + "channels: 9\n", 4, "nearest valid value is 8"),
        (BASE + "channels: 2.5\n", 4, "whole number"),
        (BASE + "dac:\n  topology: bridge\n  msb_bits: 9\n", 6, "nearest valid value is 7"),
        (BASE + "dac:\n  msb_bits: 4\n", 5, "not divided"),
        (BASE + "dac:\n  bridge: unit\n", 5, "has no bridge"),
        (BASE + "supply: 3.3 V\n", 4, "nearest valid value is 1.98 V"),
        (BASE + "targets:\n  area: 0.03\n", 5, "did you mean '0.03 mm2'"),
        (BASE + "targets:\n  area: 0.03 mm\n", 5, "not a unit of area"),
        (BASE + "targets:\n  enob: 10.5\n", 5, "raise the resolution"),
        (BASE + "targets: 9\n", 4, "'key: value' pairs"),
        (BASE + "targets: {enob: 9\nseed: 1\n", 4, "not valid YAML"),
        (BASE + "Resolution: 8\n", 4, "first given on line 2"),
        (BASE + "name: my adc\n", 4, "did you mean 'my_adc'"),
        (BASE + "name: module\n", 4, "did you mean 'adc_module'"),
        (BASE + "seed: -1\n", 4, "whole number"),
        (BASE + "---\n" + BASE, 4, "second document"),
        ("- process\n", 1, "'key: value' lines"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_mistake_is_named_with_its_line_and_remedy(load, text, line, remedy):
    with pytest.raises(InputError) as refusal:
        load(text)
    assert f"adc.yaml:{line}: " in str(refusal.value)
    assert remedy in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no spec"),
        (b"\0\6\0\2\2X\0\0", "not a spec"),
        ("process: sky130\n", "resolution: this key needs"),
        (BASE + "#" * 2**20, "at most 1 MiB"),
        ("\r" * 2**18, "holds no spec"),
    ],
    ids=range(5),
)
def test_a_file_that_is_no_spec(load, content, cause):
    with pytest.raises(InputError, match=cause):
        load(content)


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        ("10-bit SAR (copy)", "adc_10_bit_SAR_copy"),
        ("µé.v2", "e_v2"),
        ("design", "adc_design"),
        ("変換", "adc"),
    ],
)
def test_an_awkward_file_name_gives_a_legal_cell_name(load, stem, name):
    assert load(BASE, f"{stem}.yaml").name == name


def test_a_later_error_gets_the_line_of_its_key(load):
    spec = load(FULL)
    with pytest.raises(InputError, match=r"adc\.yaml:8: sample_rate: too fast") as refusal, located(spec):
        raise InputError("too fast", key="sample_rate")
    assert pickle.loads(pickle.dumps(refusal.value)).line == 8


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.integers(0, len(FULL)), st.integers(0, 6), st.text(" \t\n:-{}[]&*!|'\"#.,e0µ\x07?", max_size=4))
def test_no_slip_of_the_finger_crashes_the_reader(tmp_path_factory, start, cut, typed):
    file = tmp_path_factory.getbasetemp() / "slip.yaml"
    file.write_text(FULL[:start] + typed + FULL[start + cut :], encoding="utf-8")
    try:
        spec = load_spec(file)
    except InputError as error:
        assert str(error).startswith(str(file))
    else:
        assert load_spec(spec.as_dict()) == spec


@pytest.mark.parametrize(
    ("value", "text"),
    [(2.5e-15, "2.5 fF"), (999.6e-9, "1 µF"), (0, "0 F"), (-0.12, "-120 mF"), (1e5, "100 kF")],
)
def test_prefixes_are_chosen_after_rounding(value, text):
    assert with_prefix(value, "F") == text


@pytest.mark.parametrize(
    ("written", "key", "value"),
    [
        ({"slew_rate": "2 V/us"}, "slew_rate", 2e6),
        ({"slew_rate": "2 V/ms"}, "slew_rate", 2e3),
        ({"slew_rate": "2e6"}, "slew_rate", 2e6),
        ({"noise": "2.5 µVrms"}, "noise", 2.5e-6),
        ({"noise": "80 nV/√Hz"}, "noise_density", 80e-9),
        ({"noise": "80 nV/sqrt(Hz)"}, "noise_density", 80e-9),
        ({"phase_margin": "65°"}, "phase_margin", 65),
        ({"gain": "72dB"}, "gain", 72),
    ],
)
def test_an_amplifier_s_targets_are_read_as_people_write_them(written, key, value):
    spec = load_spec({"process": "sky130", "kind": "OTA", "targets": written})
    assert spec.as_dict()["targets"][key] == value
    assert load_spec(spec.as_dict()) == spec
