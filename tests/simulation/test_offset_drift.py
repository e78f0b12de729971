"""The offset's drift within a conversion, which decides whether a monotonic converter keeps its codes."""

import numpy as np
import pytest

from adcsmith import load_spec
from adcsmith.core.corner import Corner
from adcsmith.design.base import design_of, extracted_block
from adcsmith.simulation.bench_deck import POWER_UP_S, pulses, run_deck, source, supply, transient
from adcsmith.simulation.mismatch import with_mismatch
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import lay_out
from support.analog import SG13G2, needs_ngspice, needs_ngspice_for
from support.specs import spec

pytestmark = [pytest.mark.slow, needs_ngspice]

PERIOD_S, HALVINGS, WIDEST_V = 80e-9, 9, 0.032


def offsets_v(alone, process, corner, supply_v, modes_v, seed, count):
    """Each die's offset at each common mode, by bisection: the same seed gives the same dies."""

    def at(clocks):
        return 2 * POWER_UP_S + clocks * PERIOD_S

    def plate(name, levels_v):
        return source(name, [(at(n + phase), v) for n, v in enumerate(levels_v) for phase in (0.2, 1.1)])

    found = np.zeros((count, len(modes_v)))
    for step_v in WIDEST_V / 2 ** np.arange(1, HALVINGS + 1):
        deck = [with_mismatch(alone.netlist, process, seed), supply("vdd", supply_v)]
        for die, tried in enumerate(found):
            nodes = ({"vss": "0", "vdd": "vdd", "clk": "clk"}.get(pin, f"{pin}{die}") for pin in alone.pins)
            deck += [f"X{die} {' '.join(nodes)} {alone.top}", f".save v(outp{die})"]
            deck += [plate(f"inp{die}", modes_v + tried / 2), plate(f"inn{die}", modes_v - tried / 2)]
        deck.append(pulses("clk", supply_v, [(at(n + 0.5), at(n + 1)) for n in range(2)], PERIOD_S))
        waves = run_deck("\n".join([*deck, *transient(at(2), PERIOD_S)]), process, None, 1800, corner)
        high = [[waves.at(f"outp{die}", at(n + 1)) > supply_v / 2 for n in range(2)] for die in range(count)]
        found += np.where(high, -step_v, step_v)
    return found


def drift_v(process, dies, folder):
    """The sigma of a 10-bit converter's drift at its worst corner: in ngspice, and as predicted."""
    keys = spec(10, "monotonic", process=process, sample_rate=1e6, targets={"enob": 9.3})
    design = design_of(load_spec(keys))
    comparator, process = design.plan.comparator, design.process
    corner = max(
        (Corner(each.process, each.supply_share, each.celsius) for each in design.spec.corners.extremes()),
        key=lambda each: comparator.figures_at(each).drift_v / each.supply_share,
    )
    circuit = comparator.schematic("comparator")
    write_gds(lay_out(circuit, process), process, folder / "comparator.gds")
    alone = extracted_block(folder / "comparator.gds", circuit, process)

    supply_v, count = design.spec.supply * corner.supply_share, min(20, process.spice.dies_at_once)
    modes_v = supply_v * np.array(comparator.common_modes)[[0, -1]]
    batches = (
        offsets_v(alone, process, corner, supply_v, modes_v, 1 + n, count) for n in range(dies // count)
    )
    first, last = np.vstack(list(batches)).T
    found_v = np.std(last - first), comparator.figures_at(corner, parasitics=alone.parasitics).drift_v
    print(corner, *found_v, np.mean(last - first))
    return found_v


def test_the_predicted_drift_is_that_of_the_pdk_s_dies(tmp_path):
    simulated_v, predicted_v = drift_v("sky130", 100, tmp_path)
    assert predicted_v == pytest.approx(simulated_v, rel=0.2)


@needs_ngspice_for(SG13G2)
def test_on_sg13g2_the_drift_is_far_from_costing_a_code(tmp_path):
    """The model leaves out the PDK's mismatch in mobility, so only the margin is held."""
    simulated_v, _ = drift_v("sg13g2", 20, tmp_path)
    assert 5 * simulated_v < 0.85 * 2 * 1.08 / 1024
