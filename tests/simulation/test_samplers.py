"""The samplers' stress, leakage and run-down, against plain runs of ngspice."""

from dataclasses import replace
from itertools import combinations

import pytest

from adcsmith.blocks.sampler.role import RUN_DOWN, tabulated_sampler
from adcsmith.core.corner import Corner
from adcsmith.simulation.characterise_deck import flat_copy
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith_cells.netlist import Fet
from support.analog import SG13G2, SKY130, on


def sampling(circuit, process, supply_v, stop_s, corner):
    """The waveforms of one sample of an input at the supply, which starts at a fiftieth of the time."""
    deck = flat_copy(circuit, process, "x", {"vss": "0", "in": "vdd_x"}, {"out": 1e-12})
    deck += [
        f"vdd vdd_x 0 {supply_v}",
        f"vs sample_x 0 pwl(0 0 {stop_s / 50} 0 {stop_s / 50 + 1e-9} {supply_v})",
    ]
    deck += [".option method=gear chgtol=1e-16 gmin=1e-16", f".tran {stop_s / 200} {stop_s}"]
    return run_ngspice("\n".join(deck), process, corner=corner.process, celsius=corner.celsius)


def highest_v(circuit, process, supply_v):
    waves = sampling(circuit, process, supply_v, 1e-7, Corner("slow", 1, -40))
    volts = {net: waves[f"{net}_x"][-1] for net in circuit.nets() - {"vss", "in"}} | {
        "vss": 0,
        "in": supply_v,
    }
    fets = (each for each in circuit.devices if isinstance(each, Fet))
    return max(
        abs(volts[a] - volts[b]) for each in fets for a, b in combinations((each.d, each.g, each.s), 2)
    )


@pytest.mark.parametrize(("process", "supply_v"), [on(SKY130, 1.98), on(SG13G2, 1.32)])
def test_no_transistor_of_a_bootstrap_has_more_than_the_supply_across_it(process, supply_v):
    circuit = tabulated_sampler(process, "4", supply_v).schematic("sampler")
    assert highest_v(circuit, process, supply_v) <= supply_v + 1e-3
    unrelieved = replace(circuit, devices=[each for each in circuit.devices if each.name != "relieve"])
    assert highest_v(unrelieved, process, supply_v) > 1.1 * supply_v


@pytest.mark.parametrize(("process", "row", "supply_v"), [on(SKY130, "tight_1", 1.8), on(SG13G2, "16", 1.2)])
def test_a_bootstrap_lasts_as_long_as_predicted(process, row, supply_v):
    hot = Corner("fast", 1, 125)
    sampler = replace(tabulated_sampler(process, row, supply_v), least_side=25_000)
    lasts_s = sampler.longest_sample_s(hot)
    waves = sampling(sampler.schematic("sampler"), process, supply_v, lasts_s * 50 / 49, hot)
    lost = (waves["boost_x"].max() - waves["boost_x"][-1]) / supply_v
    assert 0.5 * RUN_DOWN < lost < 1.15 * RUN_DOWN


@pytest.mark.parametrize(
    ("process", "plain", "tight"), [(SKY130, "1", "tight_1"), (SG13G2, "1", "stacked_04")]
)
def test_the_low_leakage_switch_leaks_a_fraction_when_hot(process, plain, tight):
    plain_a, tight_a = (
        tabulated_sampler(process, row, process.supply_v).evaluate(Corner("fast", 1.1, 125), None)["leak_a"]
        for row in (plain, tight)
    )
    assert tight_a < plain_a / 3
