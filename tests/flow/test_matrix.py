"""The whole design space through to a clean layout, checked by the shuttle's deck, Magic and netgen."""

from itertools import product

import pytest
from hypothesis import HealthCheck, Phase, assume, given, seed, settings
from hypothesis import strategies as st

import adcsmith
from adcsmith.design.base import design_of
from adcsmith_cells.process import PROCESS_NAMES
from support.layouts import drawn_clean
from support.reference_tools import magic_drc, netgen_lvs
from support.specs import DIFFERENTIAL_ONLY, SCHEMES, SPECS, built_clean, label, spec

slow = pytest.mark.slow
FIRST_TWO = ("monotonic", "conventional")
COMBINATIONS = [
    spec(bits, scheme, topology, input=sides)
    for bits, scheme, topology, sides in product(
        (8, 10), SCHEMES, ("binary", "bridge", "segmented"), ("differential", "single-ended")
    )
    if sides == "differential" or scheme not in DIFFERENTIAL_ONLY
]
RESOLUTIONS = [spec(bits, scheme) for bits in (6, 7, 9, 11) for scheme in FIRST_TWO]
RESOLUTIONS += [spec(bits, scheme, {"capacitor": "mim"}) for bits in range(6, 11) for scheme in FIRST_TWO]
SPREAD = [
    spec(11, "energy-saving", "bridge", timing="asynchronous"),
    spec(12, "merged", "segmented", redundancy=2),
    spec(14, "merged", "bridge"),
]
CROSS_CHECKED = [spec(bits, scheme, sample_rate="1 MS/s") for bits in (8, 10, 12) for scheme in FIRST_TWO]
CROSS_CHECKED += [
    spec(8, "merged", {"capacitor": "mim"}, timing="asynchronous", clock="internal"),
    spec(8, "split", "bridge", supply=1.0, sampling="boosted", channels=2, output="serial", sample_rate=2e4),
]


@slow
@pytest.mark.parametrize("keys", COMBINATIONS + RESOLUTIONS + SPREAD, ids=label)
def test_it_builds_clean(keys, tmp_path):
    report = built_clean(keys, tmp_path)
    assert report["dynamic"]["enob"] > keys["resolution"] - 1.5


@slow
@pytest.mark.parametrize(
    "keys",
    [
        spec(13, "split", {"topology": "bridge", "capacitor": "mim"}),  # its plates cannot be trimmed
        spec(14, "monotonic", "segmented"),  # its early decisions are an LSB off
    ],
    ids=label,
)
def test_what_loses_codes_is_drawn_clean_but_does_not_pass(keys, tmp_path):
    report = adcsmith.build(keys, tmp_path)
    assert [name for name, check in report["checks"].items() if check["status"] == "fail"] == ["codes"]


@slow
@pytest.mark.parametrize("keys", CROSS_CHECKED, ids=label)
def test_magic_and_netgen_agree(keys, tmp_path):
    built_clean(keys, tmp_path)
    assert magic_drc(tmp_path / "adc.gds", "adc", tmp_path / "magic") == {}
    verdict = netgen_lvs(tmp_path / "adc.gds", tmp_path / "adc.spice", "adc", tmp_path / "magic")
    assert verdict.matches, verdict.log[-2000:]


@slow
@pytest.mark.parametrize(
    "path", sorted(set(SPECS.rglob("*.yaml")) - set(SPECS.glob("sweeps/*"))), ids=lambda path: path.stem
)
def test_every_shipped_spec_meets_its_targets(path, tmp_path):
    report = built_clean(path, tmp_path)
    assert report["passed"], report["targets"]
    assert len(path.read_text().splitlines()) <= 25
    linearity = report.get("linearity", {})
    if path.stem == "sar10":
        assert max(map(abs, linearity["inl_lsb"] + linearity["dnl_lsb"])) <= 0.3
        assert report["walden_j"] <= 40e-15
    if path.stem == "sar10_low_energy":
        assert report["walden_j"] <= 15e-15
    if path.stem == "sar12_bridge":
        assert max(map(abs, linearity["inl_lsb"])) <= 0.5 < max(report["rounds"][0]["inl_lsb"])


random_specs = st.builds(
    spec,
    st.integers(6, 8),
    st.sampled_from(SCHEMES),
    st.fixed_dictionaries(
        {
            "topology": st.sampled_from(["bridge", "segmented", "binary"]),
            "capacitor": st.sampled_from(["mom", "mim"]),
        }
    ),
    input=st.sampled_from(["differential", "single-ended"]),
    timing=st.sampled_from(["asynchronous", "synchronous"]),
    redundancy=st.sampled_from([0, 0, 1, 3]),
    sampling=st.sampled_from(["bootstrapped"] * 3 + ["boosted"]),
    channels=st.integers(1, 8),
    output=st.sampled_from(["serial", "parallel"]),
    clock=st.sampled_from(["internal", "external"]),
    supply=st.sampled_from([1.0, 1.1, 1.25, 1.5, 1.8, 1.98]),
    sample_rate=st.sampled_from([5e3, 5e4, 5e5]),
)


@pytest.mark.parametrize(
    ("process", "count"), [("sky130", 4), *(pytest.param(name, 30, marks=slow) for name in PROCESS_NAMES)]
)
def test_random_specs_are_refused_or_laid_out_clean(process, count, tmp_path):
    @seed(count)
    @settings(
        max_examples=count,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(random_specs)
    def check(keys):
        keys = keys | {"process": process}
        try:
            design = design_of(adcsmith.load_spec(keys))
        except adcsmith.InputError as refusal:
            assert refusal.key
            assume(False)
        drawn_clean(design.circuit, tmp_path, design.process)

    check()


def test_a_small_switch_matrix_finds_room_for_five_straps(tmp_path):
    keys = spec(6, "merged", {"capacitor": "mim"}, timing="asynchronous", supply=1.1, sample_rate=5e3)
    drawn_clean(design_of(adcsmith.load_spec(keys)).circuit, tmp_path)


def test_a_patch_between_a_net_s_own_corners_keeps_clear_of_the_next_wire(tmp_path):
    design = design_of(adcsmith.load_spec(spec(8, "monotonic", process="sg13g2")))
    drawn_clean(design.circuit, tmp_path, design.process)


@pytest.mark.parametrize("topology", ["binary", "bridge", "segmented"])
def test_kickback_costs_a_single_ended_converter_on_vcm_no_code(topology):
    linearity = adcsmith.predict(spec(10, "merged", topology, input="single-ended"))["linearity"]
    assert linearity["missing_codes"] == 0
    assert max(map(abs, linearity["dnl_lsb"])) < 0.75
