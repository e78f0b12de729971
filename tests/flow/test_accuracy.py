"""The prediction against ngspice and Magic. `-s` prints the errors."""

from dataclasses import replace

import numpy as np
import pytest

from adcsmith.model import nominal_converter
from adcsmith.model.linearity import inl
from adcsmith.parasitics import Parasitics
from adcsmith.sizing.tuning import Tuning
from support.analog import needs_ngspice
from support.referees import magic_capacitance
from support.specs import SCHEMES, spec
from support.spice_referee import BLOCKS, compare, first_round

pytestmark = [pytest.mark.slow, needs_ngspice]


def curve(built, parasitics):
    model = nominal_converter(built.design.plan, built.design.process, parasitics)
    return inl(model.transitions(model.nominal)[0])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_energy_and_major_carries_at_ten_bits(scheme, tmp_path):
    result = compare(
        first_round(spec(10, scheme, sample_rate="1 MS/s"), tmp_path), (256, 512, 768), (-0.25, 0.25)
    )
    errors = " | ".join(f"{100 * result.error(block):+.0f} %" for block in (*BLOCKS, "total"))
    print(f"\n| `{scheme}` | {result.spice_j['total'] * 1e12:.1f} pJ | {errors} | {result.above}")
    assert list(result.above.values()) == [[False, True]] * 3
    assert abs(result.error("total")) < 0.1
    assert all(abs(result.error(block)) < 0.2 for block in BLOCKS)


def test_an_untrimmed_bridge_has_the_same_sawtooth_in_ngspice(tmp_path):
    keys = spec(8, "merged", {"topology": "bridge", "msb_bits": 4, "capacitor": "mim"}, sample_rate="1 MS/s")
    built = first_round(keys, tmp_path, Tuning(bridge_scale=0.6))
    errors = curve(built, built.parasitics)
    peak, trough = (int(code) + 1 for code in (np.argmax(errors), np.argmin(errors)))
    print(f"\nINL {errors.max():+.2f} LSB at code {peak}, {errors.min():+.2f} LSB at code {trough}")
    assert np.ptp(errors) > 2
    assert list(compare(built, (peak, trough), (-0.15, 0.15)).above.values()) == [[False, True]] * 2


@pytest.mark.xfail(strict=True, reason="they are 3.4 and 10.9 LSB apart: see docs/extraction.md")
@pytest.mark.parametrize("bits", [10, 12])
def test_magic_s_extraction_gives_the_same_inl(bits, tmp_path):
    """Magic's capacitances on the top plates, scaled to our total, take the place of ours."""
    built = first_round(spec(bits, "monotonic"), tmp_path)
    ours, magic = (
        built.parasitics,
        Parasitics(magic_capacitance(tmp_path / "adc.gds", "adc", tmp_path / "magic")),
    )
    plates = built.design.plan.dac.plates
    scale = sum(ours.between(p.top, p.bottom) for p in plates) / sum(
        magic.between(p.top, p.bottom) for p in plates
    )
    shared = {net for pair in ours.farads for net in pair if "/" not in net}
    on_top = [(min(top, net), max(top, net)) for top in ("top_p", "top_n") for net in shared - {top}]
    mixed = replace(ours, farads={**ours.farads, **{pair: scale * magic.between(*pair) for pair in on_top}})
    apart = np.abs(curve(built, mixed) - curve(built, ours)).max()
    print(f"\n{bits} bits: {apart:.3f} LSB apart; Magic's units are {1 / scale:.2f} of ours")
    assert apart < 0.2
