"""The shipped tables against fresh simulations, and the benches against plainer experiments."""

from dataclasses import replace

import numpy as np
import pytest

from adcsmith.blocks.comparator.characterise import ComparatorBench
from adcsmith.blocks.comparator.latched import tabulated_comparator
from adcsmith.core.corner import Corner
from adcsmith.core.registries import TABLES
from adcsmith.simulation.characterise import topics
from adcsmith.simulation.characterise_deck import PRECISE, flat_copy
from adcsmith.simulation.mismatch import with_mismatch
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.sizing.tables import look_up, read_table, supplies_of
from adcsmith.sizing.transistors import transistors
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.spice import spice_sizes
from support.analog import SG13G2, SKY130, needs_ngspice, needs_ngspice_for, on


@pytest.mark.parametrize("topic", topics())
@pytest.mark.parametrize("process", [SKY130, SG13G2], ids=lambda process: process.name)
def test_tables_cover_every_circuit_and_supply(process, topic):
    table = read_table(process, topic)
    assert list(table) == list(TABLES.load(topic).names(process))
    for name, figures in table.items():
        supplies = supplies_of(process, topic, name)
        assert all(len(rows) == len(supplies) and np.isfinite(rows).all() for rows in figures.values())


@pytest.mark.parametrize(
    ("process", "topic", "name", "supply_v"),
    [
        on(SKY130, "switches", "p", 1.6),
        on(SKY130, "samplers", "2", 1.8),
        on(SKY130, "samplers", "pump_4", 1.0),
        on(SG13G2, "samplers", "stacked_1", 1.0),
        on(SKY130, "comparators", "p_gain_7", 1.8, slow=True),
        on(SKY130, "oscillators", "slow", 1.2),
        on(SKY130, "comparators", "n_3", 1.98),
        on(SKY130, "comparators", "p_steady_4", 1.8, slow=True),
        on(SG13G2, "switches", "n_low", 1.0),
        on(SG13G2, "samplers", "2", 1.2),
        on(SG13G2, "oscillators", "slow", 1.2),
        on(SG13G2, "corners", "switch:p", 0.9),
        on(SG13G2, "comparators", "n_3", 1.32, slow=True),
        on(SG13G2, "comparators", "p_3", 1.2, slow=True),
    ],
)
def test_a_sample_of_each_table_can_be_simulated_again(process, topic, name, supply_v):
    shipped = look_up(process, topic, name, supply_v)
    for figure, value in TABLES.load(topic).measure(process, name, supply_v).items():
        assert np.allclose(value, shipped[figure], rtol=0, atol=0.03 * np.max(np.abs(value))), figure


@pytest.mark.parametrize(
    ("process", "name", "supply_v"), [on(SKY130, "p_steady_4", 1.7), on(SG13G2, "p_3", 1.1)]
)
def test_a_supply_between_the_tabulated_ones_is_interpolated_well(process, name, supply_v):
    bench = ComparatorBench(tabulated_comparator(process, name, supply_v), supply_v / 2, corner="slow")
    shipped = look_up(process, "comparators", name, supply_v)["slow_delay_s"][0]
    assert shipped / bench.timing()["delay_s"] == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize(
    ("process", "name", "supply_v"),
    [
        on(SKY130, "n_3", 1.8),
        on(SKY130, "p_gain_7", 1.8),
        *(
            on(SKY130, name, 1.8, slow=True)
            for name in ("n_1", "p_steady_4", "p_quick_5", "p_cold_3", "n_calm_2")
        ),
        *(on(SKY130, name, 1.2, slow=True) for name in ("n_low_2", "p_low_6")),
        *(on(SG13G2, name, 1.2, slow=True) for name in ("n_3", "p_3")),
    ],
)
def test_a_comparator_half_way_between_two_rows_is_interpolated_well(process, name, supply_v):
    between = replace(tabulated_comparator(process, name, supply_v), growth=0.5)
    found = ComparatorBench(between, supply_v / 2).figures()
    for figure in ("delay_s", "energy_j", "noise_v", "input_sigma_v"):
        assert between.table[figure][-1] / found[figure] == pytest.approx(1, abs=0.12), figure


@pytest.mark.parametrize(
    ("process", "flavour", "width", "length"),
    [
        *(
            on(SKY130, flavour, *size)
            for flavour in SKY130.analog.analog_fets
            for size in ((420, 350), (5000, 2000))
        ),
        *(on(SG13G2, flavour, *size) for flavour in "np" for size in ((420, 350), (5000, 2000))),
        on(SG13G2, "n", 10_000, 150),  # where the spread in length counts for much
    ],
)
def test_threshold_mismatch_is_that_of_the_pdk_s_own_dies(process, flavour, width, length):
    spice, model = process.spice, process.fets[flavour].name
    sizes = spice_sizes(process, {"w": width / 1e3, "l": length / 1e3})
    dies = [f"x{n} 0 0 0 0 {model} {sizes}\n.save {spice.probe(f'x{n}', model, 'vth')}" for n in range(500)]
    waves = run_ngspice(with_mismatch("\n".join([*dies, "v1 a 0 1", ".op"]), process, 1), process)
    spread_v = np.std([values[0] for name, values in waves.vectors.items() if "vth" in name])
    assert spread_v == pytest.approx(process.analog.threshold_sigma_v(flavour, width, length, 1), rel=0.1)


@pytest.mark.parametrize(("process", "flavour"), [on(SKY130, "n_low"), on(SG13G2, "n"), on(SG13G2, "p")])
def test_the_transistor_table_gives_the_current_and_gains_of_a_finger_between_its_points(process, flavour):
    size, sign = FetSize(5000, 1000), 1 if flavour[0] == "n" else -1
    deck = [f"x d g 0 b {process.fets[flavour].name} {spice_sizes(process, {'w': 5, 'l': 1})}"]
    deck += [f"vb b 0 {-sign * 0.1}", "vg g 0 0", "vd d 0 0"]
    deck += [
        f".dc vg {sign * 0.52} {sign * 0.5215} {sign * 0.001} vd {sign * 0.55} {sign * 0.565} {sign * 0.01}"
    ]
    amperes, more_gate, more_drain, _ = abs(run_ngspice("\n".join(deck), process)["i(vd)"])
    table = transistors(process)
    bias = table.at(*(np.array([each]) for each in (table.row(flavour, size), 0.52, 0.55, 0.1)))
    expected = (amperes, (more_gate - amperes) / 0.001, (more_drain - amperes) / 0.01)
    assert (bias.amperes[0], bias.gm[0], bias.gds[0]) == pytest.approx(expected, rel=0.12)


@pytest.mark.parametrize(
    ("process", "flavour", "corner", "celsius"),
    [
        on(SKY130, "n_low", "fast", 125),
        on(SKY130, "p_low", "slow-fast", -40),
        on(SKY130, "n", "slow", 85),
        on(SG13G2, "n", "fast-slow", 125),
        on(SG13G2, "p", "slow", 0),
    ],
)
def test_the_transistor_table_follows_a_corner_at_and_between_its_temperatures(
    process, flavour, corner, celsius
):
    sign = 1 if flavour[0] == "n" else -1
    deck = [f"x d g 0 0 {process.fets[flavour].name} {spice_sizes(process, {'w': 5, 'l': 1})}"]
    deck += ["vg g 0 0", "vd d 0 0", ".option gmin=1e-15 abstol=1e-15 reltol=1e-6"]
    deck += [
        f".dc vg {sign * 0.5} {sign * 0.5015} {sign * 0.001} vd {sign * 0.45} {sign * 0.465} {sign * 0.01}"
    ]
    waves = run_ngspice("\n".join(deck), process, corner=corner, celsius=celsius)
    amperes, more_gate, more_drain, _ = abs(waves["i(vd)"])
    table = transistors(process, Corner(corner, celsius=celsius))
    bias = table.at(*(np.array([each]) for each in (table.row(flavour, FetSize(5000, 1000)), 0.5, 0.45, 0.0)))
    expected = (amperes, (more_gate - amperes) / 0.001, (more_drain - amperes) / 0.01)
    assert (bias.amperes[0], bias.gm[0], bias.gds[0]) == pytest.approx(expected, rel=0.1)


@needs_ngspice
def test_white_noise_is_near_that_of_an_integrator(monkeypatch):
    """An input pair of density 4kT·gm each, integrating until the loads take over, gives 4kT / ∫gm dt."""
    comparator = tabulated_comparator(SKY130, "n_3", 1.8)
    circuit = comparator.schematic("comparator")
    gm = f"@m.xinput_l_x.m{SKY130.fets['n'].name}[gm]"
    deck = flat_copy(circuit, SKY130, "x", {"vss": "0"}, expected_wires(circuit, SKY130))
    deck += ["vdd vdd_x 0 1.8", "vp inp_x 0 0.9001", "vn inn_x 0 0.9", "vc clk_x 0 pwl(0 0 .1n 1.8)"]
    waves = run_ngspice("\n".join([*deck, f".save all {gm}", PRECISE, ".tran 5p 3n"]), SKY130)
    loads_on = waves.crossings("latch_p_x", 1.8 - 0.6, rising=False)[0]
    closed_form = (4 * 4.14e-21 / waves.integral(gm, 0, loads_on)) ** 0.5
    monkeypatch.setattr("adcsmith.blocks.comparator.characterise._FLICKER_FROM_HZ", 1e8)
    white = ComparatorBench(comparator, 0.9).figures()["noise_v"]
    # The latch, the reset and a short channel's excess noise can only add to it; so can flicker noise.
    assert closed_form < white < 1.4 * closed_form
    assert look_up(SKY130, "comparators", "n_3", 1.8)["noise_v"][-1] > 1.1 * white


@needs_ngspice_for(SG13G2)
def test_two_stages_have_the_noise_of_the_first_one_s_integration():
    """∫S dt / (∫gm dt)², with the input's own noise density S, until the latch takes over."""
    circuit, spice = tabulated_comparator(SG13G2, "p_8", 1.2).schematic("comparator"), SG13G2.spice
    gm, density = (spice.probe("xinput_l_x", SG13G2.fets["p"].name, name) for name in ("gm", "sid"))
    deck = flat_copy(circuit, SG13G2, "x", {"vss": "0"}, expected_wires(circuit, SG13G2))
    deck += ["vdd vdd_x 0 1.2", "vp inp_x 0 0.3001", "vn inn_x 0 0.3", "vc clk_x 0 pwl(0 0 .1n 1.2)"]
    waves = run_ngspice("\n".join([*deck, f".save all {gm} {density}", PRECISE, ".tran 20p 6n"]), SG13G2)
    latch_on = waves.crossings("middle_p_x", 1.2 - 0.6, rising=False)[0]
    closed_form = waves.integral(density, 0, latch_on) ** 0.5 / waves.integral(gm, 0, latch_on)
    # The second stage, the reset and flicker noise can only add to it.
    assert closed_form < look_up(SG13G2, "comparators", "p_8", 1.2)["noise_v"][2] < 1.25 * closed_form
