"""The prediction against ngspice and Magic. `-s` prints the errors."""

from dataclasses import replace

import numpy as np
import pytest
from klayout.db import Box, Layout, Region

from adcsmith.blocks.cdac.needs import DacKnobs
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.model.linearity import inl
from adcsmith_cells.layout.cell import frame
from evidence.builds import built as built_subject
from evidence.subjects import SCHEME_SUBJECTS, SUBJECTS
from support.analog import SG13G2, needs_ngspice, needs_ngspice_for
from support.fastcap import UNIFORM, fastcap
from support.reference_tools import magic_capacitance
from support.specs import SCHEMES, spec
from support.spice_reference import compare, first_round
from support.structures import PROCESS, ROW, bare, coupled, mom_array, traced_of

pytestmark = [pytest.mark.slow, needs_ngspice]


def curve(built, parasitics):
    model = nominal_converter(built.design.plan, built.design.process, parasitics)
    return inl(model.transitions(model.nominal)[0])


def assert_carries_agree(subject, folder):
    """The check behind that row of docs/results.md. With the store, the two share one run of ngspice."""
    check, build = subject.checks["carries"], built_subject(subject.keys, folder / subject.name)
    figures = check.judge(build, check.run(build))
    print(f"\n{subject.name}: {figures}")
    assert figures["failures"] == []


@pytest.mark.parametrize("scheme", SCHEMES)
def test_energy_and_major_carries_at_ten_bits(scheme, tmp_path):
    assert_carries_agree(SCHEME_SUBJECTS[scheme], tmp_path)


def test_an_untrimmed_bridge_has_the_same_sawtooth_in_ngspice(tmp_path):
    keys = spec(8, "merged", {"topology": "bridge", "msb_bits": 4, "capacitor": "mim"}, sample_rate="1 MS/s")
    built = first_round(keys, tmp_path, SarKnobs(dac=DacKnobs(bridge_scale=0.6)))
    errors = curve(built, built.layout.parasitics)
    peak, trough = (int(code) + 1 for code in (np.argmax(errors), np.argmin(errors)))
    print(f"\nINL {errors.max():+.2f} LSB at code {peak}, {errors.min():+.2f} LSB at code {trough}")
    assert np.ptp(errors) > 2
    assert list(compare(built, (peak, trough), (-0.15, 0.15)).values()) == [[False, True]] * 2


def track_couplings(folder):
    """From a track under the slot between two floors to the top plate: by Magic, by FastCap, and by us."""
    shapes = bare(mom_array(1, 2, lambda column, row: "unit", length=2000), 2900, 2 * ROW)
    apron = frame(Box(-2000, -2000, 4900, 4460), Box(-140, -140, 3040, 2600))
    shapes += [("vss", "met2", box.left, box.bottom, box.right, box.top) for box in apron]
    shapes += [("track", "met1", 1380, -600, 1520, 3060)]
    traced_of(shapes, folder)
    magic = magic_capacitance(folder / "sample.gds", "sample", folder / "magic")["top", "track"]
    coarse, fine = (fastcap(shapes, panel)["top", "track"] for panel in (400, 250))
    return magic, coarse, fine, coupled(shapes, UNIFORM).between("top", "track")


def without_feeds(gds, target):
    """The vias from the tracks up to the units are gone, so a bottom plate's net is its wiring alone."""
    layout = Layout()
    layout.read(str(gds))
    via, marker = (layout.layer(*PROCESS.layers[name]) for name in (PROCESS.cuts[1].name, PROCESS.mom.marker))
    for array in layout.cells("*_array"):
        kept = Region(array.shapes(via)) - Region(array.begin_shapes_rec(marker))
        array.shapes(via).clear()
        array.shapes(via).insert(kept)
    layout.write(str(target))
    return target


@pytest.mark.parametrize("bits", [10, 12])
def test_magic_differs_only_in_a_coupling_that_the_field_solver_denies(bits, tmp_path):
    """Magic's capacitances on the top plates, scaled to our total, take the place of ours."""
    by_magic, coarse, solved, by_us = track_couplings(tmp_path)
    print(f"\nOne track, aF: {np.array([by_magic, coarse, solved, by_us]) * 1e18}")
    assert max(abs(coarse - solved), abs(by_us - solved)) < 0.01 * by_magic

    built = first_round(spec(bits, "monotonic"), tmp_path)
    ours, plates = built.layout.parasitics, built.design.plan.dac.plates
    whole, wiring = (
        Parasitics(magic_capacitance(gds, "adc", tmp_path / "magic"))
        for gds in (tmp_path / "adc.gds", without_feeds(tmp_path / "adc.gds", tmp_path / "cut.gds"))
    )
    # Magic's netlist drops the substrate under one top plate, though its records of the two are the same.
    shared = {net for pair in ours.farads for net in pair if "/" not in net} - {"vss"}
    on_top = [tuple(sorted((top, net))) for top in ("top_p", "top_n") for net in shared - {top}]
    fed = {tuple(sorted((plate.top, plate.bottom))) for plate in plates}

    def apart(share_of_tracks):
        magic = {
            p: whole.between(*p) - (p in fed) * (1 - share_of_tracks) * wiring.between(*p) for p in on_top
        }
        scale = sum(ours.between(*pair) for pair in fed) / sum(magic[pair] for pair in fed)
        mixed = replace(ours, farads={**ours.farads, **{pair: scale * magic[pair] for pair in on_top}})
        return np.abs(curve(built, mixed) - curve(built, ours)).max()

    print(f"{bits} bits: {apart(1):.2f} LSB apart, {apart(solved / by_magic):.3f} with FastCap's tracks")
    assert apart(solved / by_magic) < 0.2


@needs_ngspice_for(SG13G2)
def test_the_example_on_the_second_process_gives_the_model_s_codes_and_energy(tmp_path):
    assert_carries_agree(SUBJECTS["sg13g2_sar10"], tmp_path)
