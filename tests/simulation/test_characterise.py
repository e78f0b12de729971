"""The shipped tables against fresh simulations, and the benches against plainer experiments."""

import numpy as np
import pytest

from adcsmith.simulation.bench_offset import with_mismatch
from adcsmith.simulation.characterise import TOPICS
from adcsmith.simulation.characterise_comparator import ComparatorBench
from adcsmith.simulation.characterise_deck import PRECISE, flat_copy
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.sizing.tables import comparator_sizes, look_up, read_table, supplies_of
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.circuits.comparator import comparator
from support.analog import SKY130, needs_ngspice

KIT = SKY130.data("simulation")


@pytest.mark.parametrize("topic", TOPICS)
def test_tables_cover_every_circuit_and_supply(topic):
    table = read_table(SKY130, topic)
    assert list(table) == list(TOPICS[topic][0](SKY130))
    for name, figures in table.items():
        supplies = supplies_of(SKY130, topic, name)
        assert all(len(rows) == len(supplies) and np.isfinite(rows).all() for rows in figures.values())


@needs_ngspice
@pytest.mark.parametrize(
    ("topic", "name", "supply_v"),
    [
        ("switches", "p", 1.6),
        ("samplers", "2", 1.8),
        ("samplers", "pump_4", 1.0),
        ("oscillators", "slow", 1.2),
        ("comparators", "n_3", 1.98),
        pytest.param("comparators", "p_steady_4", 1.8, marks=pytest.mark.slow),
    ],
)
def test_a_sample_of_each_table_can_be_simulated_again(topic, name, supply_v):
    shipped = look_up(SKY130, topic, name, supply_v)
    for figure, value in TOPICS[topic][1](SKY130, name, supply_v).items():
        assert np.allclose(value, shipped[figure], rtol=0, atol=0.03 * np.max(np.abs(value))), figure


@needs_ngspice
def test_a_supply_between_the_tabulated_ones_is_interpolated_well():
    bench = ComparatorBench(SKY130, comparator_sizes(SKY130)["p_steady_4"], 1.7, 0.85, corner="slow")
    shipped = look_up(SKY130, "comparators", "p_steady_4", 1.7)["slow_delay_s"][0]
    assert shipped / bench.timing()["delay_s"] == pytest.approx(1, abs=0.12)


@needs_ngspice
@pytest.mark.parametrize("flavour", KIT.ANALOG_FETS)
@pytest.mark.parametrize(("width", "length"), [(420, 350), (5000, 2000)])
def test_threshold_mismatch_is_that_of_the_kit_s_own_dies(flavour, width, length):
    model, count = SKY130.fets[flavour].name, 500
    dies = [
        f"x{n} 0 0 0 0 {model} w={width / 1e3} l={length / 1e3}\n.save @m.x{n}.m{model}[vth]"
        for n in range(count)
    ]
    waves = run_ngspice(with_mismatch("\n".join([*dies, "v1 a 0 1", ".op"]), SKY130, 1), SKY130)
    spread_v = np.std([values[0] for name, values in waves.vectors.items() if "vth" in name])
    assert spread_v == pytest.approx(KIT.threshold_sigma_v(flavour, width, length, 1), rel=0.1)


@needs_ngspice
def test_white_noise_is_near_that_of_an_integrator(monkeypatch):
    """An input pair of density 4kT·gm each, integrating until the loads take over, gives 4kT / ∫gm dt."""
    circuit = comparator(SKY130, comparator_sizes(SKY130)["n_3"])
    gm = f"@m.xinput_l_x.m{SKY130.fets['n'].name}[gm]"
    deck = flat_copy(circuit, SKY130, "x", {"vss": "0"}, expected_wires(circuit, SKY130))
    deck += ["vdd vdd_x 0 1.8", "vp inp_x 0 0.9001", "vn inn_x 0 0.9", "vc clk_x 0 pwl(0 0 .1n 1.8)"]
    waves = run_ngspice("\n".join([*deck, f".save all {gm}", PRECISE, ".tran 5p 3n"]), SKY130)
    loads_on = waves.crossings("latch_p_x", 1.8 - 0.6, rising=False)[0]
    closed_form = (4 * 4.14e-21 / waves.integral(gm, 0, loads_on)) ** 0.5
    monkeypatch.setattr("adcsmith.simulation.characterise_comparator._FLICKER_FROM_HZ", 1e8)
    white = ComparatorBench(SKY130, comparator_sizes(SKY130)["n_3"], 1.8, 0.9).figures()["noise_v"]
    # The latch, the reset and a short channel's excess noise can only add to it; so can flicker noise.
    assert closed_form < white < 1.4 * closed_form
    assert look_up(SKY130, "comparators", "n_3", 1.8)["noise_v"][-1] > 1.1 * white
