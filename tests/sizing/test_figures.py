from dataclasses import fields

import pytest

from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.analog import AnalogFigures, analog_figures
from adcsmith.sizing.wires import expected_wires
from support.analog import SKY130, plan


def _wired(sized, scale):
    wires = expected_wires(sized.comparator.schematic("comparator"), SKY130)
    signal, other = SKY130.fits.comparator_signal_wires, SKY130.fits.comparator_other_wires
    usual = {net: f * (signal if net.startswith(("drain", "latch")) else other) for net, f in wires.items()}
    return Parasitics({(f"comparator/{net}", "vss"): scale * farads for net, farads in usual.items()})


def test_ten_bits_at_one_megasample_are_quiet_quick_and_low_in_energy():
    sized = plan(corners={"required": False})
    figures = analog_figures(sized, SKY130)
    assert len(figures.comparator_noise_v) == 10
    assert max(figures.comparator_noise_v) < 0.2 * 3.6 / 1024
    assert figures.comparator_delay_s < 0.5 / sized.clock_hz
    assert sum(figures.comparator_energy_j) + figures.switches_energy_j < 5.5e-12
    assert set(figures.bottom_capacitance_f) == {plate.bottom for plate in sized.dac.plates if plate.switched}
    assert set(figures.sources) == {field.name for field in fields(AnalogFigures)} - {"sources"}


@pytest.mark.parametrize("switching", ["monotonic", "conventional"])
def test_heavier_wires_cost_time_and_energy_and_lower_the_noise(switching):
    sized = plan(10, switching, corners={"required": False})
    before, same, heavy = (
        analog_figures(sized, SKY130, p) for p in (None, _wired(sized, 1), _wired(sized, 3))
    )
    assert same.comparator_noise_v == pytest.approx(before.comparator_noise_v)
    assert sum(heavy.comparator_energy_j) > 1.3 * sum(before.comparator_energy_j)
    assert heavy.comparator_delay_s > 1.2 * before.comparator_delay_s
    assert heavy.comparator_noise_v[0] < before.comparator_noise_v[0]
    assert set(heavy.comparator_offset_v) == {0.0}


def test_a_wire_on_the_boosted_gate_costs_its_charge_and_the_bootstrap_capacitor_does_not():
    sized = plan()

    def energy(boost_f, bootstrap_f):
        farads = {("sampler_p/boost", "vss"): boost_f, ("sampler_p/high", "sampler_p/low"): bootstrap_f}
        return analog_figures(sized, SKY130, Parasitics(farads)).switches_energy_j * 1e15

    assert energy(15e-15, 2e-13) - energy(5e-15, 1e-13) == pytest.approx(10 * 1.8**2)
