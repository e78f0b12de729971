"""The range of designs on every process but the first, which `test_matrix.py` takes further."""

from itertools import product

import pytest
import yaml

import adcsmith
from adcsmith.design.base import design_of
from adcsmith.flow.examine import draw
from adcsmith_cells.process import PROCESS_NAMES
from support.reference_tools import magic_drc, netgen_lvs
from support.specs import SCHEMES, SPECS, built_clean, label, ota, spec

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("process", PROCESS_NAMES[1:])]

CONVERTERS = [
    spec(bits, scheme, topology)
    for bits, scheme, topology in product((8, 10), SCHEMES, ("binary", "bridge", "segmented"))
]
CONVERTERS += [spec(bits, scheme, "r2r") for bits in (8, 10) for scheme in ("conventional", "two-bit")]
CONVERTERS += [
    spec(12, "merged"),
    spec(8, "monotonic", {"capacitor": "mim"}),
    spec(
        8,
        "merged",
        input="single-ended",
        timing="asynchronous",
        clock="internal",
        channels=2,
        output="serial",
    ),
]
OTHERS = {
    "folded-cascode": yaml.safe_load((SPECS / "papers/ota.yaml").read_text()),
    "two-stage": ota("two-stage", "10 pF", 65, "100 kHz", supply=1.2, psrr=50),
    **{
        name: yaml.safe_load((SPECS / f"{name}.yaml").read_text())
        for name in ("papers/dual_slope8", "array8", "comparator")
    },
}


@pytest.mark.parametrize("keys", CONVERTERS, ids=label)
def test_a_converter_builds_clean(process, keys, tmp_path):
    report = built_clean(keys | {"process": process}, tmp_path)
    print(
        label(keys), report["dynamic"]["enob"], report["area_um2"], report["power_w"], len(report["rounds"])
    )
    assert report["dynamic"]["enob"] > keys["resolution"] - 1.5


@pytest.mark.parametrize("kind", OTHERS)
def test_another_kind_builds_clean_and_meets_its_targets(process, kind, tmp_path):
    report = built_clean(OTHERS[kind] | {"name": "block", "process": process}, tmp_path)
    assert report["passed"], report["targets"]


CROSS_CHECKED = {
    "mim": spec(6, "merged", {"capacitor": "mim"}),
    "bridge": spec(8, "conventional", "bridge"),
    "ladder": spec(8, "two-bit", "r2r"),
    **{kind: OTHERS[kind] for kind in ("folded-cascode", "two-stage", "papers/dual_slope8")},
}


@pytest.mark.parametrize("kind", CROSS_CHECKED)
def test_magic_and_netgen_agree(process, kind, tmp_path):
    draw(design_of(adcsmith.load_spec(CROSS_CHECKED[kind] | {"name": "block", "process": process})), tmp_path)
    gds, work = tmp_path / "block.gds", tmp_path / "magic"
    assert magic_drc(gds, "block", work, process) == {}
    verdict = netgen_lvs(gds, tmp_path / "block.spice", "block", work, process)
    assert verdict.matches, verdict.log[-2000:]
