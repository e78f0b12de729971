"""The solver against circuits that can be worked by hand."""

import numpy as np
import pytest

from adcsmith.core.parasitics import Parasitics
from adcsmith.model.network import Network


def test_divider_voltage_and_charge():
    network = Network.of(
        Parasitics({("a", "top"): 3.0, ("top", "vss"): 1.0, ("a", "vss"): 0.5}), ["top"], ["a"]
    )
    step = np.array([[2.0]])
    assert network.voltages(step)[0, 0] == pytest.approx([1.5, 2.0])
    assert network.charges(step)[0, 0, 0] == pytest.approx(2.0 * (3 * 1 / (3 + 1) + 0.5))


@pytest.mark.parametrize(("msb_stray", "lsb_stray"), [(0.0, 0.0), (5.0, 0.0), (0.0, 2.0)])
def test_bridged_array(msb_stray, lsb_stray):
    """Two floating nets, 3 + 3 bits. Only stray on the LSB side upsets the ratio of the weights."""
    bridge = 8 / 7
    farads = {("lsb", "msb"): bridge, ("lsb", "vss"): 1 + lsb_stray, ("msb", "vss"): msb_stray}
    farads |= {(f"b{bit}", "lsb" if bit < 3 else "msb"): 2.0 ** (bit % 3) for bit in range(6)}
    network = Network.of(Parasitics(farads), ["msb", "lsb"], [f"b{bit}" for bit in range(6)])
    weights = network.transfer()[0, 0]
    attenuation = bridge / (8 + lsb_stray + bridge)
    assert weights / weights[3] == pytest.approx([attenuation, 2 * attenuation, 4 * attenuation, 1, 2, 4])
    assert weights[3] == pytest.approx(1 / (7 + msb_stray + attenuation * (8 + lsb_stray)))


def test_each_die_has_its_own_capacitors():
    network = Network.of(Parasitics({("a", "top"): 1.0, ("top", "vss"): 1.0}), ["top"], ["a"])
    dies = network.with_dies({("top", "a"): np.array([0.0, 2.0]), ("top", "vss"): np.array([3.0, 0.0])})
    assert dies.transfer()[:, 0, 0] == pytest.approx([1 / 5, 3 / 4])
