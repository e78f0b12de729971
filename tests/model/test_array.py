"""A lone array's weights and linearity."""

import pytest

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.blocks.cdac.weights import predict_array
from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics


@pytest.mark.parametrize(("scheme", "bits"), [("conventional", 8), ("monotonic", 7)])
def test_exact_array(scheme, bits):
    dac = SCHEMES[scheme](8)
    result = predict_array(dac, exact_parasitics(dac, 2.2), unit_f=2.0)
    assert result.weights_f == pytest.approx([2.2 * 2**bit for bit in reversed(range(bits))])
    section = result.sections()["linearity"]
    assert section["inl_lsb"] + section["dnl_lsb"] == pytest.approx([0] * 4, abs=1e-9)
    assert section["gain_error"] == pytest.approx(2.0 / 2.2 - 1)


@pytest.mark.parametrize("bit", [3, 7])
def test_one_bit_in_error(bit):
    dac = SCHEMES["conventional"](8)
    farads = dict(exact_parasitics(dac, 1.0).farads)
    farads[f"bot_p{bit}", "top_p"] += 0.3
    result = predict_array(dac, Parasitics(farads), 1.0).linearity
    assert result.dnl_lsb[2**bit - 1] == pytest.approx(0.3, abs=0.003)
    assert result.inl_lsb[2**bit] - result.inl_lsb[2**bit - 1] == pytest.approx(0.3, abs=0.003)
    if bit == 7:
        assert [result.inl_lsb.min(), result.inl_lsb.max()] == pytest.approx([-0.15, 0.15], abs=0.002)


def test_a_plate_without_capacitance_is_named():
    dac = SCHEMES["monotonic"](6)
    farads = {
        pair: value for pair, value in exact_parasitics(dac, 1.0).farads.items() if "bot_p3" not in pair
    }
    with pytest.raises(InputError, match="top_p and bot_p3"):
        predict_array(dac, Parasitics(farads), 1.0)
